package grader

import (
	"math"
	"math/bits"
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
	steps stepSet
	// lean sends values near a half away from zero if it is 1, and towards it if it is −1.
	lean float64
	// fineWeights keeps two digits of a small weight.
	fineWeights bool
	// fullInputs starts from the values that the typed cells were rounded from.
	fullInputs bool
}

type roundedStep struct {
	step int
	rounding
}

// untypedBehind returns the steps whose rounding reaches a formula with no typed step between.
func (t *track) untypedBehind(reads stepSet) (untyped stepSet) {
	for ; reads != 0; reads &^= 1 << (bits.Len64(uint64(reads)) - 1) {
		i := bits.Len64(uint64(reads)) - 1
		if t.trustsAll(i) {
			continue
		}
		if !t.steps[i].precision.whole {
			untyped |= 1 << i
		}
		if t.steps[i].choice == nil {
			reads |= t.steps[i].value.reads
		}
	}
	return untyped
}

// untypedReach returns how far the rounding of untyped steps can move each cell.
func (e *estimate) untypedReach() []interval {
	reach, inFull := make([]interval, len(e.centre.cells)), matrix{}
	for _, way := range e.roundings() {
		from := e.centre
		// The doubts already allow for the inputs being in full.
		if way.fullInputs {
			if inFull.cells == nil {
				inFull = e.track.workRounded(e.formula, rounding{fullInputs: true})
			}
			from = inFull
		}
		for c, x := range e.track.workRounded(e.formula, way).cells {
			if amount := x - from.cells[c]; !math.IsNaN(amount) && !math.IsInf(amount, 0) {
				reach[c] = reach[c].hull(point(amount))
			}
		}
	}
	return reach
}

// roundings lists the ways to round that can change a formula's value.
func (e *estimate) roundings() []rounding {
	t := e.track
	together, free, most := t.untypedBehind(e.formula.reads), stepSet(0), freeBlanks
	if together == 0 {
		return nil
	}
	if t.isLarge() {
		most = freeBlanksIfLarge
	}
	ways := []rounding{{}}
	for i := range together.all {
		if t.states[i].has(blank) && bits.OnesCount64(uint64(free)) < most {
			free |= 1 << i
			ways = withAlso(ways, func(r *rounding) bool { r.steps |= 1 << i; return true })
		}
	}
	ways = withAlso(ways, func(r *rounding) bool { r.steps |= together &^ free; return together != free })[1:]
	if free == 0 || t.isLarge() {
		return ways
	}
	for i := range free.all {
		ways = withAlso(ways, func(r *rounding) bool { r.fineWeights = true; return t.steps[i].isWeights() && r.steps&(1<<i) != 0 })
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

func (t *track) workRounded(formula expr, way rounding) matrix {
	var room [8]matrix
	inputs := room[:0]
	for i := range formula.reads.all {
		reaching := way
		reaching.steps &= t.untypedBehind(1 << i)
		inputs = append(inputs, t.roundedValue(i, reaching))
	}
	// The inputs are worked out on the same scratch list, so it is filled only now.
	if t.scratch == nil {
		t.scratch = make([]matrix, len(t.steps))
	}
	for i := range formula.reads.all {
		t.scratch[i], inputs = inputs[0], inputs[1:]
	}
	return formula.eval(t.scratch)
}

func (t *track) roundedValue(i int, way rounding) matrix {
	if t.sameAsProper(i) {
		return t.proper.roundedValue(i, way)
	}
	s, plain := &t.steps[i], t.inputs(expr{reads: 1 << i})[i]
	if way.steps == 0 {
		if way = (rounding{fullInputs: way.fullInputs}); !way.fullInputs {
			return plain
		}
	}
	if value, known := t.rounded[roundedStep{i, way}]; known {
		return value
	}
	value := plain
	if s.choice == nil && (way.fullInputs || !t.trustsAll(i)) {
		value = t.workRounded(s.value, way)
	} else if way.fullInputs {
		value = t.exact[i]
	}
	value = value.clone()
	for c, x := range value.cells {
		switch {
		case t.trusts(i, c) && way.fullInputs:
			value.cells[c] = t.sourceOf(i, c, x)
		case t.trusts(i, c) || math.IsNaN(x) || math.IsInf(x, 0):
			value.cells[c] = plain.cells[c]
		case way.steps&(1<<i) != 0:
			value.cells[c] = t.round(i, c, x, way)
		}
	}
	if t.rounded == nil {
		t.rounded = map[roundedStep]matrix{}
	}
	t.rounded[roundedStep{i, way}] = value
	return value
}

// sourceOf returns the value that a typed cell was rounded from: full if it can be, or else what the typed steps before it give.
func (t *track) sourceOf(i, c int, full float64) float64 {
	x, typed := t.values[i].cells[c], t.states[i].cells[c]
	if t.steps[i].choice != nil {
		typed.rounding = typed.place
	}
	source := roundedFrom(x, typed.rounding)
	if source.holds(full) {
		return full
	}
	if t.steps[i].choice == nil {
		if worked := t.estimate(i, 0).centre.cells[c]; source.holds(worked) {
			return worked
		}
	}
	return x
}

func (t *track) round(i, c int, x float64, way rounding) float64 {
	s := &t.steps[i]
	place := s.precision.writtenPlace(x)
	if s.isWeights() && way.fineWeights {
		place = min(place, digitPlace(x, 2))
	}
	lean := leastLean * place
	if way.lean != 0 && s.choice == nil {
		worked := t.estimate(i, 0)
		worked.effects()
		lean = min(max(lean, worked.spans[c].high-worked.spans[c].low), mostLean*place)
	}
	rounded := roundTo(x+way.lean*math.Copysign(lean, x), place)
	// A weight that would round away to nothing must have been written with more digits.
	if s.isWeights() && math.Abs(rounded-x) > weightRounding*x {
		return x
	}
	return rounded
}
