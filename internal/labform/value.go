package labform

import (
	"regexp"
	"slices"
	"strings"

	"github.com/korelat/korelat/internal/labtoml"
)

// The units that a file has words of its own for.
const (
	angleUnit   = "angle"
	secondsUnit = "sec"
)

// units are those that the marker knows, as a file and as each language names them.
var units = []struct{ inFile, uk, en string }{
	{"mm", "мм", "mm"}, {"cm", "см", "cm"}, {"m", "м", "m"}, {"km", "км", "km"},
	{angleUnit, "кут", "angle"}, {secondsUnit, "″", "″"}, {"min", "′", "′"},
	{"mm²", "мм²", "mm²"}, {"cm²", "см²", "cm²"}, {"m²", "м²", "m²"}, {"sec²", "(″)²", "(″)²"}, {"yes-no", "так/ні", "yes/no"},
}

// unitSpellings are what a keyboard has for the marks of angles.
var unitSpellings = map[string]string{
	"°": angleUnit, `"`: secondsUnit, "''": secondsUnit, "”": secondsUnit, "сек": secondsUnit, "'": "min", "’": "min",
}

// Units lists the units to offer. Any other text is a unit too, and is only shown.
func Units(language string) (names []string) {
	for _, unit := range units {
		names = append(names, unitShown(unit.inFile, language))
	}
	return names
}

func unitShown(inFile, language string) string {
	for _, unit := range units {
		if unit.inFile == inFile {
			return labtoml.Text{UK: unit.uk, EN: unit.en}.In(language)
		}
	}
	return oneLine(inFile)
}

func unitInFile(typed string) string {
	for _, unit := range units {
		if lower := strings.ToLower(typed); lower == unit.uk || lower == unit.en || unitSpellings[lower] == unit.inFile {
			return unit.inFile
		}
	}
	return typed
}

// A comma parts cells only before a space, as it is otherwise a decimal one. A space alone is within an angle.
var betweenCells = regexp.MustCompile(`\s*[;\t]\s*|,\s+`)

func cellsOf(line string) (cells []string) {
	if line = strings.Trim(line, " \t;"); line == "" {
		return nil
	}
	return betweenCells.Split(line, -1)
}

// Example reads a datum's value as typed, or pasted from a spreadsheet. One row or one column is a list.
func (it *Item) Example() (value labtoml.Value) {
	for line := range strings.SplitSeq(it.Get("example"), "\n") {
		if cells := cellsOf(line); cells != nil {
			value.Rows = append(value.Rows, cells)
		}
	}
	switch cells := slices.Concat(value.Rows...); {
	case len(cells) <= 1:
	case len(value.Rows) == 1 || len(value.Rows) == len(cells):
		value = labtoml.Value{Rows: slices.Collect(slices.Chunk(cells, 1)), Depth: 1}
	default:
		value.Depth = 2
	}
	return value
}

func valueShown(value labtoml.Value) string {
	rows := value.Rows
	if value.Depth == 1 {
		rows = [][]string{slices.Concat(rows...)}
	}
	var lines []string
	for _, row := range rows {
		lines = append(lines, oneLine(strings.Join(row, "; ")))
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}
