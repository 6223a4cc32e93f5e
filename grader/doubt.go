package grader

import (
	"iter"
	"math"
	"slices"
)

// A doubt is that the student may have gone on with a typed cell's unrounded value, and not with the track's.
// Doubts with one id are the same doubt.
type doubt struct {
	id int
	// shift moves every cell. If it is nil, amount moves the one cell, and its mirror image if that is another.
	shift        []float64
	cell, mirror int
	amount       float64
	// back is how far the doubt also reaches the other way, as a share of the way it moves.
	back float64
}

// A step with more than maxDoubts has them bundled, and in a large lab sooner and into fewer.
const maxDoubts, doubtBundles, doubtBundlesIfLarge = 100, 16, 4

func firstDoubt(step int) int { return (step + 1) << 20 }

func (d doubt) applyTo(cells []float64) {
	if d.shift == nil {
		cells[d.cell] += d.amount
		if d.mirror != d.cell {
			cells[d.mirror] += d.amount
		}
	}
	for c, amount := range d.shift {
		cells[c] += amount
	}
}

// doubtsAbout lists the doubts about a step's value, in order of id.
func (t *track) doubtsAbout(i int) []doubt {
	if t.sameAsProper(i) {
		return t.proper.doubtsAbout(i)
	}
	if t.doubted&(1<<i) == 0 {
		if t.doubts[i] = t.typedDoubts(i); !t.trustsAll(i) {
			t.doubts[i] = append(t.inheritedDoubts(i), t.doubts[i]...)
		}
		t.doubted |= 1 << i
	}
	return t.doubts[i]
}

// inheritedDoubts pass through the cells that were not typed. Keeping them apart, and not as
// one interval a cell, is what stops a run of blank steps from widening the tolerance.
func (t *track) inheritedDoubts(i int) []doubt {
	if t.steps[i].IsFree() {
		return nil
	}
	doubts := slices.Clone(t.estimate(i, 0).effects())
	if !t.states[i].has(read) {
		return doubts
	}
	for k := range doubts {
		doubts[k].shift = slices.Clone(doubts[k].shift)
		for c := range doubts[k].shift {
			if t.trusts(i, c) {
				doubts[k].shift[c] = 0
			}
		}
	}
	return doubts
}

// typedDoubts are those about a step's typed cells, added together into a few bundles if there are many.
func (t *track) typedDoubts(i int) []doubt {
	most, count := maxDoubts, doubtBundles
	if t.isLarge() {
		most, count = doubtBundles, doubtBundlesIfLarge
	}
	doubts, all := make([]doubt, 0, min(len(t.states[i].cells), most+1)), t.eachDoubt(i)
	for d := range all {
		if doubts = append(doubts, d); len(doubts) > most {
			break
		}
	}
	if len(doubts) <= most {
		return doubts
	}
	bundles, k := make([]doubt, count), 0
	for b := range bundles {
		bundles[b] = doubt{id: doubts[b].id, shift: make([]float64, len(t.states[i].cells)), back: 1}
	}
	for d := range all {
		// Within a bundle doubts partly cancel, so fewer bundles must be larger to reach as far.
		d.amount *= math.Sqrt(doubtBundles / float64(count))
		d.applyTo(bundles[k%count].shift)
		k++
	}
	return bundles
}

func (t *track) eachDoubt(i int) iter.Seq[doubt] {
	return func(yield func(doubt) bool) {
		first, cells, value := firstDoubt(i), t.states[i].cells, t.inputs(1 << i)[i]
		for c, x := range value.Cells {
			mirror := c
			if opposite := c%value.Cols*value.Cols + c/value.Cols; t.steps[i].Symmetric && cells[opposite] == cells[c] && t.trusts(i, opposite) {
				mirror = opposite
			}
			if mirror < c || !t.trusts(i, c) {
				continue
			}
			hidden := t.unrounded(i, c, x)
			far, near := hidden.high-x, hidden.low-x
			if -near > far {
				far, near = near, far
			}
			if math.Abs(far) > 1e-11*math.Abs(x) && !yield(doubt{id: first + c, cell: c, mirror: mirror, amount: far, back: -near / far}) {
				return
			}
		}
	}
}

// unrounded holds what a typed cell may have been before it was rounded. Where the exact value and the student's
// earlier values both say what that was, it reaches little further: a short number does not widen later tolerances by itself.
func (t *track) unrounded(i, c int, x float64) interval {
	state := &t.states[i]
	if t.steps[i].IsFree() {
		return state.unrounded[c]
	}
	if state.reasons[c] == nudged {
		return point(x).hull(point(t.estimate(i, 0).centre.Cells[c]))
	}
	source, hidden, explained := roundedFrom(x, state.cells[c].rounding), point(x), true
	for _, candidate := range [...]float64{t.exact[i].Cells[c], t.estimate(i, 0).centre.Cells[c]} {
		if source.holds(candidate) {
			hidden = hidden.hull(point(candidate))
		} else {
			explained = false
		}
	}
	radius, written := state.cells[c].rounding/2, t.steps[i].Precision
	switch {
	case written.Whole || explained && hidden.high-hidden.low <= 1e-11*math.Abs(x):
		return hidden
	case explained:
		radius = min(radius, written.WrittenPlace(x)/2)
	}
	return hidden.hull(around(x, radius))
}
