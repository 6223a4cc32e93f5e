package grader

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"sync"

	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/variants"
)

// A Worksheet is a lab set on one variant's data, and solved. It never changes, so goroutines may share it.
type Worksheet struct {
	lab      *Lab
	variant  variants.Variant
	steps    []step
	key      []matrix
	controls []control
	// misclosures are what the audit weighs against their limits.
	misclosures []misclosure
	// borderline says that rounding could turn a yes-or-no step.
	borderline bool
	tables     []DataTable
	figure     Figure
	// solve adds the answers to a copy of the figure.
	solve func(*Figure)

	fingerprintOnce sync.Once
	fingerprint     *Fingerprint
}

// add appends a step, works out its key, and returns it for later formulas to read.
func (w *Worksheet) add(s step) expr {
	index := len(w.steps)
	s.routes = append([]expr{s.value}, s.alternatives...)
	s.ancestors = w.ancestorsOf(s.applies)
	for _, route := range s.routes {
		s.ancestors |= w.ancestorsOf(route)
	}
	w.steps = append(w.steps, s)
	w.key = append(w.key, w.exact(s.value))
	return expr{1 << index, func(values []matrix) matrix { return values[index] }}
}

// exact works a formula out on the key.
func (w *Worksheet) exact(e expr) matrix { return e.eval(w.key) }

func (w *Worksheet) ancestorsOf(e expr) stepSet {
	all := e.reads
	for i := range e.reads.all {
		all |= w.steps[i].ancestors
	}
	return all
}

func (w *Worksheet) ids(set stepSet) []string {
	ids := slices.Grow([]string(nil), bits.OnesCount64(uint64(set)))
	for i := range set.all {
		ids = append(ids, w.steps[i].id)
	}
	return ids
}

func (w *Worksheet) index(id string) int {
	for i := range w.steps {
		if w.steps[i].id == id {
			return i
		}
	}
	return -1
}

// Variant returns the data that the worksheet was set on.
func (w *Worksheet) Variant() variants.Variant { return w.variant }

// Data returns the variant's data as tables for the student.
func (w *Worksheet) Data() []DataTable { return slices.Clone(w.tables) }

// Figure returns what the drawing of the task needs. It holds no answer.
func (w *Worksheet) Figure() Figure { return w.figure }

// Solved returns the figure with the answers in it.
func (w *Worksheet) Solved() Figure {
	figure := w.figure
	if w.solve != nil {
		w.solve(&figure)
	}
	return figure
}

// StepIDs returns the steps' ids, in order.
func (w *Worksheet) StepIDs() []string { return w.ids(1<<len(w.steps) - 1) }

// Steps describes the steps, in order.
func (w *Worksheet) Steps() []Step {
	steps := make([]Step, len(w.steps))
	for i := range w.steps {
		s := &w.steps[i]
		steps[i] = Step{
			ID: s.id, Title: s.title, Symbol: s.symbol, Formula: s.formula, Hint: s.hint, Unit: s.unit.name, Kind: Number,
			Rows: w.key[i].rows, Cols: w.key[i].cols, RowLabels: slices.Clone(s.rows), ColLabels: slices.Clone(s.cols),
			Symmetric: s.symmetric, Upper: s.upper, ByObservation: s.byObservation, Optional: s.optional,
			Tolerance: s.precision.tolerance, Inputs: w.ids(s.value.reads),
		}
		if s.unit.kind != "" {
			steps[i].Kind = s.unit.kind
		}
		if s.choice != nil {
			steps[i].Choice = s.choice.kind()
		}
	}
	return steps
}

// A Reading says how the marker reads one cell.
type Reading struct {
	Blank bool `json:"blank,omitempty"`
	// Shown is the value in the step's unit, in standard form.
	Shown string `json:"shown,omitempty"`
	// Problem says why the cell cannot be read; it is zero if it can.
	Problem Text `json:"problem,omitzero"`
}

// Read reads a cell of the given step just as Mark will.
func (w *Worksheet) Read(stepID, typed string) Reading {
	i := w.index(stepID)
	switch {
	case reading.Blank(typed):
		return Reading{Blank: true}
	case i < 0:
		return Reading{Problem: Text{"у роботі немає такого кроку", "the lab has no such step"}}
	}
	unit := w.steps[i].unit
	value, err := unit.read(typed)
	if err != nil {
		return Reading{Problem: errorText(err)}
	}
	return Reading{Shown: unit.formatAsTyped(value)}
}

// errorText gives an error in both languages where it has them.
func errorText(err error) Text {
	var (
		problem reading.Problem
		table   *variants.TableError
		data    *dataError
	)
	switch {
	case errors.As(err, &problem):
		return Text(problem)
	case errors.As(err, &table):
		return Text{table.UK, table.EN}
	case errors.As(err, &data):
		return data.text
	}
	return plain(err.Error())
}

// Key returns the exact answers under the handout's choices, in each step's shape.
func (w *Worksheet) Key() Sheet {
	return w.written(w.key, func(s *step, x float64) string { return s.unit.formatExact(x) })
}

// Solution returns the key rounded for people to read.
func (w *Worksheet) Solution() Sheet { return w.written(w.key, (*step).formatSolution) }

// written lays values out as a sheet, with blanks where nothing is to be filled in.
func (w *Worksheet) written(values []matrix, format func(*step, float64) string) Sheet {
	sheet := make(Sheet, len(w.steps))
	for i := range w.steps {
		s, value := &w.steps[i], withoutNoise(values[i])
		applies := !s.applies.defined() || isYes(s.applies.eval(values))
		rows := make(Value, value.rows)
		for r := range rows {
			rows[r] = make([]string, value.cols)
			for c := range rows[r] {
				if applies && s.asks(r, c) {
					rows[r][c] = format(s, value.at(r, c))
				}
			}
		}
		sheet[s.id] = rows
	}
	return sheet
}

func (s *step) isWeights() bool { return s.choice != nil && s.choice.kind() == Scale }

func (s *step) asks(row, col int) bool { return !s.upper || col >= row }

// KeyJSON returns the key as one line of JSON, {"lab", "variant", "values"}, which ParseSheet reads as a full-marks sheet.
// Numbers are JSON numbers, angles are text, and a step that does not apply is null.
func (w *Worksheet) KeyJSON() []byte {
	quote := func(text string) []byte {
		quoted, _ := json.Marshal(text) // a string always encodes
		return quoted
	}
	out := fmt.Appendf(make([]byte, 0, 1024), `{"lab":%s,"variant":%s,"values":{`, quote(w.lab.ID), quote(w.variant.ID))
	for i := range w.steps {
		s, value := &w.steps[i], withoutNoise(w.key[i])
		cell := func(out []byte, c int) []byte {
			switch {
			case !s.asks(c/value.cols, c%value.cols):
				return append(out, "null"...)
			case s.unit.kind == Angle:
				return append(append(append(out, '"'), s.unit.formatExact(value.cells[c])...), '"')
			}
			return append(out, s.unit.formatExact(value.cells[c])...)
		}
		if i > 0 {
			out = append(out, ',')
		}
		out = append(strconv.AppendQuote(out, s.id), ':')
		switch {
		case s.applies.defined() && !isYes(w.exact(s.applies)):
			out = append(out, "null"...)
		case len(value.cells) == 1:
			out = cell(out, 0)
		case value.rows == 1 || value.cols == 1:
			out = appendList(out, len(value.cells), cell)
		default:
			out = appendList(out, value.rows, func(out []byte, r int) []byte {
				return appendList(out, value.cols, func(out []byte, c int) []byte { return cell(out, r*value.cols+c) })
			})
		}
	}
	return append(out, "}}"...)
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
