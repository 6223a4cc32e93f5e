package grader

import (
	"encoding/json"
	"fmt"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// Key returns the exact answers under the handout's choices, in each step's shape.
func (w *Worksheet) Key() Sheet {
	return w.written(w.key, func(s *ws.Box, x float64) string { return s.Unit.FormatExact(x) })
}

// Solution returns the key rounded for people to read.
func (w *Worksheet) Solution() Sheet { return w.written(w.key, (*ws.Box).FormatSolution) }

// written lays values out as a sheet, with blanks where nothing is to be filled in.
func (w *Worksheet) written(values []formula.Matrix, format func(*ws.Box, float64) string) Sheet {
	sheet := make(Sheet, len(w.steps))
	for i := range w.steps {
		s, value := &w.steps[i], ws.WithoutNoise(values[i])
		applies := w.applies(i, values)
		rows := make(Value, value.Rows)
		for r := range rows {
			rows[r] = make([]string, value.Cols)
			for c := range rows[r] {
				if applies && s.Asks(r, c) {
					rows[r][c] = format(s, value.At(r, c))
				}
			}
		}
		sheet[s.ID] = rows
	}
	return sheet
}

// KeyJSON returns the key as one line of JSON, {"lab", "variant", "values"}, which ParseSheet reads as a full-marks sheet.
// Numbers are JSON numbers, angles are text, and a step that does not apply is null.
func (w *Worksheet) KeyJSON() []byte {
	quote := func(text string) []byte {
		quoted, _ := json.Marshal(text) // a string always encodes
		return quoted
	}
	out := fmt.Appendf(make([]byte, 0, 1024), `{"lab":%s,"variant":%s,"values":`, quote(w.lab.ID), quote(w.Variant().ID))
	values := ws.Mapped(w.key, ws.WithoutNoise)
	return append(w.appendSteps(out, func(out []byte, i, c int) []byte {
		unit := &w.steps[i].Unit
		if unit.Kind == ws.Angle {
			return append(append(append(out, '"'), unit.FormatExact(values[i].Cells[c])...), '"')
		}
		return append(out, unit.FormatExact(values[i].Cells[c])...)
	}), '}')
}

// appendSteps writes a JSON object with each step's cells in its shape, and null for what is not to be filled in.
func (w *Worksheet) appendSteps(out []byte, appendCell func(out []byte, step, cell int) []byte) []byte {
	out = append(out, '{')
	for i, value := range w.key {
		cell := func(out []byte, c int) []byte {
			if !w.steps[i].Asks(c/value.Cols, c%value.Cols) {
				return append(out, "null"...)
			}
			return appendCell(out, i, c)
		}
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, '"'), w.steps[i].ID...), '"', ':') // an id is letters and digits
		switch {
		case !w.applies(i, w.key):
			out = append(out, "null"...)
		case len(value.Cells) == 1:
			out = cell(out, 0)
		case value.Rows == 1 || value.Cols == 1:
			out = appendList(out, len(value.Cells), cell)
		default:
			out = appendList(out, value.Rows, func(out []byte, r int) []byte {
				return appendList(out, value.Cols, func(out []byte, c int) []byte { return cell(out, r*value.Cols+c) })
			})
		}
	}
	return append(out, '}')
}

func appendList(out []byte, count int, appendItem func([]byte, int) []byte) []byte {
	out = append(out, '[')
	for i := range count {
		if i > 0 {
			out = append(out, ',')
		}
		out = appendItem(out, i)
	}
	return append(out, ']')
}
