package grader

import (
	"math"
	"math/bits"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// Where a track has no typed value for a step, the student may have gone on with it exact or rounded, and may have
// chosen anew at each such step. These choices exclude one another, so each is worked through whole and none is summed.

const (
	// So many blank steps are rounded independently, which doubles the work for each. The rest go all or none.
	freeBlanks, freeBlanksIfLarge = 8, 2
	// A value this near a half, in last digits, may go either way: by the rule for halves, or by digits that were not typed.
	leastLean, mostLean = 0.02, 0.15
)

// A rounding is one way to have gone on with the untyped steps.
type rounding struct {
	steps formula.Set
	// lean sends values near a half away from zero if it is 1, and towards it if it is −1.
	lean float64
	// fineWeights keeps two digits of a small weight.
	fineWeights bool
	// fullInputs starts from the values that the typed cells were rounded from.
	fullInputs bool
}

// A roundedStep is a step and a way to round, packed so that a map hashes it quickly.
type roundedStep [2]uint64

func (r rounding) at(step int) roundedStep {
	packed := uint64(step)<<4 | uint64(r.lean+1)<<2
	if r.fineWeights {
		packed |= 2
	}
	if r.fullInputs {
		packed |= 1
	}
	return roundedStep{uint64(r.steps), packed}
}

// untypedBehind returns the steps whose rounding reaches a formula with no typed step between.
func (t *track) untypedBehind(reads formula.Set) (untyped formula.Set) {
	for ; reads != 0; reads &^= 1 << (bits.Len64(uint64(reads)) - 1) {
		i := bits.Len64(uint64(reads)) - 1
		if t.trustsAll(i) {
			continue
		}
		if !t.steps[i].Precision.Whole {
			untyped |= 1 << i
		}
		if !t.steps[i].IsFree() {
			reads |= t.steps[i].Value().Reads
		}
	}
	return untyped
}

// untypedUpTo remembers that for one step, which has been judged by now.
func (t *track) untypedUpTo(i int) formula.Set {
	if t.untyped == nil {
		t.untyped = make([]formula.Set, len(t.steps))
	}
	if t.untypedKnown&(1<<i) == 0 {
		t.untyped[i], t.untypedKnown = t.untypedBehind(1<<i), t.untypedKnown|1<<i
	}
	return t.untyped[i]
}

// untypedReach returns how far the rounding of untyped steps can move each cell, or nothing if there are none.
func (e *estimate) untypedReach() []interval {
	ways := e.roundings()
	if len(ways) == 0 || e.track.isSpent() {
		return []interval{}
	}
	reach, inFull := make([]interval, len(e.centre.Cells)), formula.Matrix{}
	for _, way := range ways {
		from := e.centre
		// The doubts already allow for the inputs being in full.
		if way.fullInputs {
			if inFull.Cells == nil {
				inFull = e.track.workRounded(e.step, e.formula, rounding{fullInputs: true})
			}
			from = inFull
		}
		for c, x := range e.track.workRounded(e.step, e.formula, way).Cells {
			if amount := x - from.Cells[c]; !math.IsNaN(amount) && !math.IsInf(amount, 0) {
				reach[c] = reach[c].hull(point(amount))
			}
		}
	}
	return reach
}

// roundings lists the ways to round that can change a formula's value.
func (e *estimate) roundings() []rounding {
	t := e.track
	together, free, most := t.untypedBehind(e.formula.Reads), formula.Set(0), freeBlanks
	if together == 0 {
		return nil
	}
	if t.isLarge() {
		most = freeBlanksIfLarge
	}
	ways := []rounding{{}}
	for i := range together.All {
		if t.states[i].has(blank) && bits.OnesCount64(uint64(free)) < most {
			free |= 1 << i
			ways = withAlso(ways, func(r *rounding) bool { r.steps |= 1 << i; return true })
		}
	}
	ways = withAlso(ways, func(r *rounding) bool { r.steps |= together &^ free; return together != free })[1:]
	if free == 0 || t.isLarge() {
		return ways
	}
	for i := range free.All {
		ways = withAlso(ways, func(r *rounding) bool { r.fineWeights = true; return t.steps[i].Is(ws.Scale) && r.steps&(1<<i) != 0 })
	}
	ways = withAlso(ways, func(r *rounding) bool { r.fullInputs = true; return len(e.effects()) > 0 })
	ways = withAlso(ways, func(r *rounding) bool { r.lean = 1; return true })
	return withAlso(ways, func(r *rounding) bool { r.lean = -r.lean; return r.lean != 0 })
}

// withAlso adds a changed copy of each way that the change applies to.
func withAlso(ways []rounding, change func(*rounding) (applies bool)) []rounding {
	for _, way := range ways {
		if change(&way) {
			ways = append(ways, way)
		}
	}
	return ways
}

func (t *track) workRounded(step int, n *formula.Node, way rounding) formula.Matrix {
	var room [8]formula.Matrix
	inputs := room[:0]
	for i := range n.Reads.All {
		reaching := way
		reaching.steps &= t.untypedUpTo(i)
		inputs = append(inputs, t.roundedValue(i, reaching))
	}
	// The inputs are worked out on the same scratch list, so it is filled only now.
	if t.scratch == nil {
		t.scratch = make([]formula.Matrix, len(t.steps))
	}
	for i := range n.Reads.All {
		t.scratch[i], inputs = inputs[0], inputs[1:]
	}
	t.done += n.Work()
	return t.evalStep(step, n, t.scratch)
}

func (t *track) roundedValue(i int, way rounding) formula.Matrix {
	if t.sameAsProper(i) {
		return t.proper.roundedValue(i, way)
	}
	s, plain := &t.steps[i], t.inputs(1 << i)[i]
	if way.steps == 0 {
		if way = (rounding{fullInputs: way.fullInputs}); !way.fullInputs {
			return plain
		}
	}
	if value, known := t.rounded[way.at(i)]; known {
		return value
	}
	value := plain
	if !s.IsFree() && (way.fullInputs || !t.trustsAll(i)) {
		value = t.workRounded(i, s.Value(), way)
	} else if way.fullInputs {
		value = t.exact[i]
	}
	value = value.Clone()
	for c, x := range value.Cells {
		switch {
		case t.trusts(i, c) && way.fullInputs:
			value.Cells[c] = t.sourceOf(i, c, x)
		case t.trusts(i, c) || math.IsNaN(x) || math.IsInf(x, 0):
			value.Cells[c] = plain.Cells[c]
		case way.steps&(1<<i) != 0:
			value.Cells[c] = t.round(i, c, x, way)
		}
	}
	if t.rounded == nil {
		t.rounded = map[roundedStep]formula.Matrix{}
	}
	t.rounded[way.at(i)] = value
	return value
}

// sourceOf returns the value that a typed cell was rounded from: full if it can be, or else what the typed steps before it give.
func (t *track) sourceOf(i, c int, full float64) float64 {
	x, typed := t.values[i].Cells[c], t.states[i].cells[c]
	if t.steps[i].IsFree() {
		typed.rounding = typed.place
	}
	source := roundedFrom(x, typed.rounding)
	if source.holds(full) {
		return full
	}
	if !t.steps[i].IsFree() {
		if worked := t.estimate(i, 0).centre.Cells[c]; source.holds(worked) {
			return worked
		}
	}
	return x
}

func (t *track) round(i, c int, x float64, way rounding) float64 {
	s := &t.steps[i]
	place := s.Precision.WrittenPlace(x)
	if s.Is(ws.Scale) && way.fineWeights {
		place = min(place, ws.DigitPlace(x, 2))
	}
	lean := leastLean * place
	if way.lean != 0 && !s.IsFree() {
		worked := t.estimate(i, 0)
		worked.effects()
		lean = min(max(lean, worked.spans[c].high-worked.spans[c].low), mostLean*place)
	}
	rounded := ws.RoundTo(x+way.lean*math.Copysign(lean, x), place)
	// A weight that would round away to nothing must have been written with more digits.
	if s.Is(ws.Scale) && math.Abs(rounded-x) > weightRounding*x {
		return x
	}
	return rounded
}
