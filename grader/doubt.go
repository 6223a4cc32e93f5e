package grader

import (
	"math"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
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

// A step with more than maxDoubts has them bundled, which bounds the work on a large network.
const maxDoubts, doubtBundles = 100, 16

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

func (t *track) typedDoubts(i int) []doubt {
	first, cells, value := (i+1)<<20, t.states[i].cells, t.inputs(1 << i)[i]
	doubts := make([]doubt, 0, len(cells))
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
		if math.Abs(far) > 1e-11*math.Abs(x) {
			doubts = append(doubts, doubt{id: first + c, cell: c, mirror: mirror, amount: far, back: -near / far})
		}
	}
	if len(doubts) <= doubtBundles || len(doubts) <= maxDoubts && !t.isLarge() {
		return doubts
	}
	bundles := make([]doubt, doubtBundles)
	for b := range bundles {
		bundles[b] = doubt{id: first + b, shift: make([]float64, len(cells)), back: 1}
	}
	for k, d := range doubts {
		d.applyTo(bundles[k%doubtBundles].shift)
	}
	return bundles
}

// isLarge says that working a formula is dear enough for the doubts of every step to be bundled.
func (w *Worksheet) isLarge() bool {
	const manyCells = 1000
	return slices.ContainsFunc(w.key, func(value formula.Matrix) bool { return len(value.Cells) > manyCells })
}

// unrounded holds what a typed cell may have been before it was rounded. Where the exact value and the student's
// earlier values both say what that was, it reaches little further: a short number does not widen later tolerances by itself.
func (t *track) unrounded(i, c int, x float64) interval {
	state := &t.states[i]
	if t.steps[i].IsFree() {
		return state.unrounded[c]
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
