package netfile

import (
	"errors"
	"slices"
	"strings"

	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/tabular"
)

// heading is a table's header row.
type heading struct {
	cells []string
	at    map[column]int
}

func (h *heading) has(c column) bool {
	_, ok := h.at[c]
	return ok
}

// findHeading returns nil for a row that heads no table.
func findHeading(cells []string) (*heading, error) {
	for _, words := range []map[string]column{observationColumns, pointColumns} {
		h := &heading{cells: cells, at: map[column]int{}}
		var problem error
		for i, cell := range cells {
			name, units := splitHeading(cell)
			c, known := words[name]
			foreign := func(unit string) bool { return !slices.Contains(strings.Fields(c.units()), unit) }
			switch {
			case cell == "" || c == colNote:
			case !known || h.has(c):
				problem = tabular.Errorf("стовпець %.40q невідомий або повторюється; стовпець, який не треба читати, назвіть «примітка»",
					`the column %.40q is unknown or repeated; head a column "note" if it is not to be read`, cell)
			case slices.ContainsFunc(units, foreign):
				problem = tabular.Errorf("стовпець %.40q: координати й лінії задають у м, похибки в мм або ″, "+
					"довжини ходів у км, коваріації в мм² або м²",
					"column %.40q: coordinates and lines are in m, deviations in mm or ″, "+
						"levelling lengths in km, covariances in mm² or m²", cell)
			}
			if known {
				h.at[c] = i
			}
		}
		if h.has(colFrom) && h.has(colTo) || h.has(colPoint) && (h.has(colX) || h.has(colZ) || h.has(colStatus)) {
			return h, problem
		}
	}
	return nil, nil //nolint:nilnil // most rows are no heading
}

// row reads the cells under a heading, and keeps the first thing wrong with them.
type row struct {
	*heading
	values []string
	err    error
}

func (r *row) text(c column) string {
	if !r.has(c) {
		return ""
	}
	return r.values[r.at[c]]
}

func (r *row) fail(c column, uk, en string) {
	if r.err != nil {
		return
	}
	name := string(c)
	if r.has(c) {
		name = r.cells[r.at[c]]
	}
	r.err = tabular.Errorf("стовпець %.40q, %.40q: %[3]s", "column %.40q, %.40q: %[4]s", name, r.text(c), uk, en)
}

func (r *row) required(c column) string {
	if r.text(c) == "" {
		r.fail(c, "потрібне значення", "a value is needed")
	}
	return r.text(c)
}

func (r *row) checked(c column, value reading.Value, err error) float64 {
	if problem := (reading.Problem{}); errors.As(err, &problem) {
		r.fail(c, problem.UK, problem.EN)
	}
	return value.X
}

func (r *row) number(c column, unit reading.Unit) float64 {
	value, err := reading.Number(r.required(c), unit)
	return r.checked(c, value, err)
}

func (r *row) positive(c column, unit reading.Unit) float64 {
	x := r.number(c, unit)
	if x <= 0 {
		r.fail(c, "потрібне додатне число", "expected a positive number")
	}
	return x
}

// covariance reads a cell in mm², or in m² if its heading says so.
func (r *row) covariance(c column) float64 {
	if r.has(c) {
		if _, units := splitHeading(r.cells[r.at[c]]); len(units) > 0 && slices.Contains(strings.Fields(squareMetres), units[0]) {
			return r.number(c, reading.Metre.Squared()) / (millimetre * millimetre)
		}
	}
	return r.number(c, reading.Millimetre.Squared())
}

// refuse fails if any of the columns holds a value, which this row would not use.
func (r *row) refuse(uk, en string, columns ...column) {
	for _, c := range columns {
		if r.text(c) != "" {
			r.fail(c, uk, en)
		}
	}
}

func (r *row) angle(c column) (radians float64, inGon bool) {
	text := r.required(c)
	if bare := gonSuffix.ReplaceAllString(text, ""); bare != text {
		value, err := reading.Number(bare, reading.None)
		return r.checked(c, value, err) * gon, true
	}
	value, err := reading.Angle(text)
	return r.checked(c, value, err) * arcSecond, false
}
