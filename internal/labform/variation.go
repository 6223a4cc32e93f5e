package labform

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/korelat/korelat/internal/labtoml"
	"github.com/korelat/korelat/internal/reading"
)

// How a datum varies between variants. With none of these, every variant has the example's value.
const (
	varyKey     = "vary"
	inRange     = "range"
	nearExample = "near"
	byFormula   = "formula"
)

// readValue reads a number, or an angle in arc-seconds.
func readValue(text, unit string) (reading.Value, error) {
	if unit == angleUnit {
		return reading.Angle(text)
	}
	return reading.Number(text, typedUnits[unit])
}

var typedUnits = map[string]reading.Unit{
	"mm": reading.Millimetre, "cm": reading.Centimetre, "m": reading.Metre, "km": reading.Kilometre,
	secondsUnit: reading.ArcSecond, "min": reading.ArcMinute,
}

// value reads a field as one of the unit, or notes why it cannot.
func (it *Item) value(key, unit string) (value reading.Value, ok bool) {
	value, err := readValue(it.Get(key), unit)
	if problem, unreadable := errors.AsType[reading.Problem](err); it.Get(key) == "" {
		it.fail(key, "тут потрібне значення", "a value is needed here")
	} else if unreadable {
		it.fail(key, problem.UK, problem.EN)
	}
	return value, err == nil && it.Get(key) != ""
}

// literal writes a value as a formula has it.
func literal(x float64, unit string) string {
	if unit == angleUnit {
		text := strings.NewReplacer(" ", "", "−", "-").Replace(reading.FormatAngle(x, 5))
		return strings.TrimSuffix(strings.TrimRight(strings.TrimSuffix(text, "″"), "0"), ".") + "″"
	}
	tidy, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 14, 64), 64) // it reads what it wrote
	return strconv.FormatFloat(tidy, 'f', -1, 64)
}

// exampleLiteral is empty if the example cannot be read, which is then the datum's fault.
func exampleLiteral(d labtoml.Datum) string {
	var rows []string
	for _, row := range d.Example.Rows {
		var cells []string
		for _, cell := range row {
			value, err := readValue(cell, unitInFile(d.Unit))
			if err != nil {
				return ""
			}
			cells = append(cells, literal(value.X, d.Unit))
		}
		rows = append(rows, bracketedIf(d.Example.Depth == 2, cells))
	}
	return bracketedIf(d.Example.Depth > 0, rows)
}

func bracketedIf(isList bool, items []string) string {
	if isList {
		return "[" + strings.Join(items, ", ") + "]"
	}
	return strings.Join(items, "")
}

// uniformLike draws every cell of a value from a range.
func uniformLike(value labtoml.Value, from, to string) string {
	column := fmt.Sprintf("uniform(%s, %s, %d)", from, to, len(value.Rows))
	switch value.Depth {
	case 0:
		return fmt.Sprintf("uniform(%s, %s)", from, to)
	case 1:
		return column
	}
	return "columns(" + strings.Join(slices.Repeat([]string{column}, len(value.Rows[0])), ", ") + ")"
}

// unitOfError is the unit that a value's standard error is in, unless it is said.
func unitOfError(unit string) string {
	if unit == angleUnit {
		return secondsUnit
	}
	return unit
}

// variation is the simulate formula for what the fields say.
func (it *Item) variation(d labtoml.Datum) string {
	switch it.Get(varyKey) {
	case inRange:
		from, hasFrom := it.value("from", d.Unit)
		to, hasTo := it.value("to", d.Unit)
		if hasFrom && hasTo && from.X >= to.X {
			it.fail("to", "верхня межа має бути більшою за нижню", "the upper limit must be above the lower")
		} else if hasFrom && hasTo {
			return uniformLike(d.Example, literal(from.X, d.Unit), literal(to.X, d.Unit))
		}
	case nearExample:
		spread, ok := it.value("spread", unitOfError(d.Unit))
		if example := exampleLiteral(d); ok && spread.X <= 0 {
			it.fail("spread", "похибка має бути більшою за нуль", "the error must be above zero")
		} else if ok && example != "" {
			return fmt.Sprintf("normal(%s, %s)", example, literal(spread.X, ""))
		}
	case byFormula:
		if it.Get("simulate") == "" {
			it.fail("simulate", "тут потрібна формула", "a formula is needed here")
		}
		return it.Get("simulate")
	}
	return ""
}

const limitPattern = `(-?[\d.]+|-?\d+°[\d.′″]*|deg\(-?[\d.]+\))`

var (
	uniformCall = regexp.MustCompile(`uniform\(` + limitPattern + `, ` + limitPattern + `[,)]`)
	normalCall  = regexp.MustCompile(`^normal\((.+), ([\d.]+)\)$`)
)

// variationShown tells a simulate formula in the form's own terms, where it is one that the form would write.
func variationShown(d labtoml.Datum) texts {
	shown := texts{varyKey: "", "from": "", "to": "", "spread": "", "simulate": ""}
	if m := uniformCall.FindStringSubmatch(d.Simulate); m != nil && d.Simulate == uniformLike(d.Example, m[1], m[2]) {
		if from, to := limitShown(m[1], d.Unit), limitShown(m[2], d.Unit); from != "" && to != "" {
			shown[varyKey], shown["from"], shown["to"] = inRange, from, to
			return shown
		}
	}
	if m := normalCall.FindStringSubmatch(d.Simulate); m != nil && m[1] == exampleLiteral(d) {
		shown[varyKey], shown["spread"] = nearExample, m[2]
	} else if d.Simulate != "" {
		shown[varyKey], shown["simulate"] = byFormula, d.Simulate
	}
	return shown
}

// limitShown is empty for an angle as the limit of a number, or the other way round: a field would read it otherwise.
func limitShown(limit, unit string) string {
	if degrees, ok := strings.CutPrefix(limit, "deg("); ok {
		limit = strings.TrimSuffix(degrees, ")") + "°"
	}
	if strings.Contains(limit, "°") != (unit == angleUnit) {
		return ""
	}
	return limit
}
