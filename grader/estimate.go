package grader

import (
	"math"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
)

// An estimate is a formula worked out on a track, with how far the doubts about its inputs can move it.
type estimate struct {
	track   *track
	formula *formula.Node
	// step is the one that the formula is a way to, or noStep.
	step   int
	centre formula.Matrix
	// tolerance is set where the formula is a route to a step.
	tolerance cellTolerances
	shifts    []doubt
	// spans are what the doubts can give each cell, and untyped how far the rounding of untyped steps can move that.
	spans, untyped []interval
}

const noStep = -1

func (t *track) work(step int, n *formula.Node) *estimate {
	t.done += n.Work()
	return &estimate{track: t, formula: n, step: step, centre: t.evalStep(step, n, t.inputs(n.Reads))}
}

// effects returns each doubt's effect on the result, found by working the formula again with that doubt applied.
func (e *estimate) effects() []doubt {
	if e.spans != nil {
		return e.shifts
	}
	base := e.track.inputs(e.formula.Reads)
	moved, pending, count := slices.Clone(base), make([][]doubt, len(base)), 0
	for i := range e.formula.Reads.All {
		moved[i], pending[i] = base[i].Clone(), e.track.doubtsAbout(i)
		count += len(pending[i])
	}
	count += min(e.formula.Roundings(), maxDoubts)
	e.spans = make([]interval, len(e.centre.Cells))
	for c, x := range e.centre.Cells {
		e.spans[c] = point(x)
	}
	e.shifts = make([]doubt, 0, count)
	// Only a step's own formula passes its doubts on. Any other needs just their sum, and reuses one piece of memory.
	passesOn := e.step != noStep && e.formula == e.track.steps[e.step].Value()
	room := make([]float64, len(e.spans))
	if passesOn {
		room = make([]float64, count*len(e.spans))
	}
	nextShift := func() []float64 {
		shift := room[:len(e.spans):len(e.spans)]
		if passesOn {
			room = room[len(e.spans):]
		}
		return shift
	}
	run, undone := e.formula.Start(e.track.solved.Data, base), formula.Set(0)
	defer run.Close()
	for id, more := nextDoubt(pending, e.formula.Reads); more && !e.track.isSpent(); id, more = nextDoubt(pending, e.formula.Reads) {
		effect, touched := doubt{id: id}, formula.Set(0)
		effect.shift = nextShift()
		for i := range e.formula.Reads.All {
			if len(pending[i]) > 0 && pending[i][0].id == id {
				pending[i][0].applyTo(moved[i].Cells)
				effect.back, pending[i], touched = pending[i][0].back, pending[i][1:], touched|1<<i
			}
		}
		e.record(effect, e.track.inKeysTurn(e.step, run.Again(moved, touched|undone)))
		undone, e.track.done = touched, e.track.done+run.Done()
		for i := range touched.All {
			copy(moved[i].Cells, base[i].Cells)
		}
	}
	if e.formula.Roundings() > 0 && e.step != noStep {
		run.Again(base, undone)
		e.recordInnerRounding(run, base, nextShift)
	}
	return e.shifts
}

// recordInnerRounding adds the doubts that a sine or an increment inside the formula was rounded. Past the first few they are not passed on.
func (e *estimate) recordInnerRounding(run *formula.Run, inputs []formula.Matrix, nextShift func() []float64) {
	passedOn, count, unkept := maxDoubts, 0, []float64(nil)
	if e.track.isLarge() {
		passedOn = doubtBundles
	}
	run.EachRounding(inputs, func(result formula.Matrix) bool {
		// Their ids come after those of the steps before, and before those of this step's typed cells.
		effect := doubt{id: firstDoubt(e.step) - maxDoubts + count, back: 1}
		if count++; count <= passedOn {
			effect.shift = nextShift()
			e.record(effect, e.track.inKeysTurn(e.step, result.Clone()))
		} else {
			unkept = slices.Grow(unkept[:0], len(e.spans))
			effect.shift = unkept[:len(e.spans)]
			e.record(effect, e.track.inKeysTurn(e.step, result.Clone()))
			e.shifts = e.shifts[:len(e.shifts)-1]
		}
		e.track.done += run.Done()
		return !e.track.isSpent()
	})
}

func nextDoubt(pending [][]doubt, steps formula.Set) (id int, more bool) {
	id = math.MaxInt
	for i := range steps.All {
		if len(pending[i]) > 0 {
			id = min(id, pending[i][0].id)
		}
	}
	return id, id < math.MaxInt
}

func (e *estimate) record(effect doubt, result formula.Matrix) {
	for c, x := range result.Cells {
		// A nudge that makes a matrix singular or a variance negative is not one the student went on with.
		switch amount := x - e.centre.Cells[c]; {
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
	if len(e.untyped) == 0 {
		return e.spans[c]
	}
	return interval{e.spans[c].low + e.untyped[c].low, e.spans[c].high + e.untyped[c].high}
}
