package grader

import (
	"math"
	"slices"
)

// An estimate is a formula worked out on a track, with how far the doubts about its inputs can move it.
type estimate struct {
	track   *track
	formula expr
	centre  matrix
	// tolerance is set where the formula is a route to a step.
	tolerance cellTolerances
	shifts    []doubt
	// spans are what the doubts can give each cell, and untyped how far the rounding of untyped steps can move that.
	spans, untyped []interval
}

func (t *track) work(formula expr) *estimate {
	return &estimate{track: t, formula: formula, centre: formula.eval(t.inputs(formula))}
}

// effects returns each doubt's effect on the result, found by working the formula again with that doubt applied.
func (e *estimate) effects() []doubt {
	if e.spans != nil {
		return e.shifts
	}
	base := e.track.inputs(e.formula)
	moved, pending, count := slices.Clone(base), make([][]doubt, len(base)), 0
	for i := range e.formula.reads.all {
		moved[i], pending[i] = base[i].clone(), e.track.doubtsAbout(i)
		count += len(pending[i])
	}
	e.spans = make([]interval, len(e.centre.cells))
	for c, x := range e.centre.cells {
		e.spans[c] = point(x)
	}
	e.shifts = make([]doubt, 0, count)
	room := make([]float64, count*len(e.spans))
	for id, more := nextDoubt(pending, e.formula.reads); more; id, more = nextDoubt(pending, e.formula.reads) {
		effect, touched := doubt{id: id}, stepSet(0)
		effect.shift, room = room[:len(e.spans):len(e.spans)], room[len(e.spans):]
		for i := range e.formula.reads.all {
			if len(pending[i]) > 0 && pending[i][0].id == id {
				pending[i][0].applyTo(moved[i].cells)
				effect.back, pending[i], touched = pending[i][0].back, pending[i][1:], touched|1<<i
			}
		}
		e.record(effect, e.formula.eval(moved))
		for i := range touched.all {
			copy(moved[i].cells, base[i].cells)
		}
	}
	return e.shifts
}

func nextDoubt(pending [][]doubt, steps stepSet) (id int, more bool) {
	id = math.MaxInt
	for i := range steps.all {
		if len(pending[i]) > 0 {
			id = min(id, pending[i][0].id)
		}
	}
	return id, id < math.MaxInt
}

func (e *estimate) record(effect doubt, result matrix) {
	for c, x := range result.cells {
		// A nudge that makes a matrix singular or a variance negative is not one the student went on with.
		switch amount := x - e.centre.cells[c]; {
		case math.IsInf(amount, 0):
		case amount > 0:
			effect.shift[c], e.spans[c] = amount, interval{e.spans[c].low - effect.back*amount, e.spans[c].high + amount}
		case amount < 0:
			effect.shift[c], e.spans[c] = amount, interval{e.spans[c].low + amount, e.spans[c].high - effect.back*amount}
		}
	}
	e.shifts = append(e.shifts, effect)
}

// span holds every value that the rounding of the inputs can give cell c.
func (e *estimate) span(c int) interval {
	e.effects()
	if e.untyped == nil {
		e.untyped = e.untypedReach()
	}
	return interval{e.spans[c].low + e.untyped[c].low, e.spans[c].high + e.untyped[c].high}
}
