package netfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/tabular"
)

// tableReader reads tables of points and of observations, in any order and number.
type tableReader struct {
	*File
	sets map[string]int
	// weightings has, for each observation, the column that weights it.
	weightings []column
}

func readTables(sheets []tabular.Sheet) (*File, error) {
	t := &tableReader{File: newFile(1), sets: map[string]int{}}
	for _, sheet := range sheets {
		if err := t.readSheet(sheet.Rows); err != nil {
			if sheet.Name != "" && len(sheets) > 1 {
				err = within(fmt.Sprintf("аркуш %q", sheet.Name), fmt.Sprintf("sheet %q", sheet.Name), err)
			}
			return nil, err
		}
	}
	if len(t.listings) == 0 {
		t.listStation()
	}
	if len(t.listings) == 0 || len(t.Sources) == 0 {
		return nil, tabular.Errorf(
			"потрібні дві таблиці: пунктів із заголовком «пункт; x; y; z; статус» "+
				"і вимірів із заголовком «вид; від; задній; до; значення; скп; довжина», або XML gama-local",
			`expected two tables, points headed "point, x, y, z, status" `+
				`and observations headed "kind, from, back, to, value, sigma, length", or gama-local XML`)
	}
	t.assignRoles()
	return t.File, t.settleWeights()
}

func (t *tableReader) readSheet(rows [][]string) error {
	headings := make([]*heading, len(rows))
	for i, cells := range rows {
		var err error
		if headings[i], err = findHeading(cells); err != nil {
			return atLine(i+1, err)
		}
	}
	captions := findCaptions(rows, headings)
	var current *heading
	for i, cells := range rows {
		var err error
		switch filled := countFilled(cells); {
		case headings[i] != nil:
			current = headings[i]
		case filled == 0 || strings.HasPrefix(cells[0], "#"):
		case filled == 1 && (current == nil || captions[i]):
		case current == nil && slices.ContainsFunc(cells, isNumber) && filled > 2:
			err = tabular.Errorf("над цими даними немає заголовка таблиці пунктів або вимірів",
				"no heading of points or observations stands above this data")
		case current != nil:
			err = t.readRow(&row{heading: current, values: cells}, i+1)
		}
		if err != nil {
			return atLine(i+1, err)
		}
	}
	return nil
}

func countFilled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

func isNumber(cell string) bool {
	_, err := reading.Number(cell, reading.None)
	return err == nil
}

// findCaptions marks the lone cells that stand after a gap and above the next heading.
func findCaptions(rows [][]string, headings []*heading) []bool {
	captions := make([]bool, len(rows))
	for i, h := range headings {
		if h == nil {
			continue
		}
		gap := i
		for j := i - 1; j >= 0 && countFilled(rows[j]) <= 1; j-- {
			if countFilled(rows[j]) == 0 {
				gap = j
			}
		}
		for ; gap < i; gap++ {
			captions[gap] = true
		}
	}
	return captions
}

func (t *tableReader) readRow(r *row, line int) error {
	for i, cell := range r.values {
		if cell != "" && r.cells[i] == "" {
			return tabular.Errorf("значення %.40q стоїть у стовпці без заголовка", "the value %.40q is in a column with no heading", cell)
		}
	}
	switch {
	case r.has(colPoint):
		t.point(r, line)
	case r.text(colDX)+r.text(colDY)+r.text(colDZ) != "", r.has(colDX) && !r.has(colValue), vectorWords[plainWord(r.text(colKind))]:
		t.vector(r, line)
	default:
		t.observation(r, line)
	}
	return r.err
}
