package grader

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/korelat/korelat/grader/internal/formula"
)

// Rounded corrections often fail to close a figure, and textbooks say to change one by a last digit so that it does.

// nudgeReach is how many last digits a nudged value may be from the true one: a half for rounding, and one more.
const nudgeReach = 1.5

// forgiveNudges passes the wrong cells that are a nudge away from right, in a figure that then closes.
func (m *marking) forgiveNudges(i int) {
	state := &m.states[i]
	if len(state.cells) < 3 || state.count(Wrong) > maxDoubts {
		return
	}
	for c, typed := range state.cells {
		if state.reasons[c].verdict() != Wrong {
			continue
		}
		for _, t := range m.tracksTo(i) {
			if math.Abs(point(typed.x).gapTo(t.reach(i, 0, c))) <= nudgeReach*typed.rounding && t.closes(i, c) {
				state.reasons[c] = map[trackKind]reason{proper: nudged, own: followsWrong}[t.kind]
				break
			}
		}
	}
}

// closes reports whether the typed cells of step i satisfy, to their last digit, a sum that cell c is in.
func (t *track) closes(i, c int) bool {
	centre, place := t.estimate(i, 0).centre, t.states[i].cells[c].rounding
	typed := centre.Clone()
	for k, cell := range t.states[i].cells {
		if cell.state == read {
			typed.Cells[k] = cell.x
		}
	}
	residuals := t.closure(i)
	if residuals == nil {
		// With no condition to go by, a figure is a sum that comes to a whole number of last digits.
		total := floats.Sum(centre.Cells)
		return math.Abs(floats.Sum(typed.Cells)-total) < 1e-3*place
	}
	closed := residuals(typed)
	typed.Cells[c] += place
	for row, moved := range residuals(typed).Cells {
		if unit := math.Abs(moved - closed.Cells[row]); unit > 0 && math.Abs(closed.Cells[row]) <= 0.5*unit && t.isPlainSum(residuals, typed, row, unit, place) {
			return true
		}
	}
	return false
}

// isPlainSum reports whether every cell counts in a row of residuals as much as one of them does, or not at all.
func (t *track) isPlainSum(residuals func(formula.Matrix) formula.Matrix, at formula.Matrix, row int, unit, place float64) bool {
	base := residuals(at).Cells[row]
	for k := range at.Cells {
		moved := at.Clone()
		moved.Cells[k] += place
		if share := math.Abs(residuals(moved).Cells[row]-base) / unit; share > 1e-3 && math.Abs(share-1) > 1e-3 {
			return false
		}
	}
	return true
}

// closure gives what a value of step i leaves of the lab's conditions: those on the step itself,
// or on the corrections that it adds to the measurements. It is nil if there are none.
func (t *track) closure(i int) func(formula.Matrix) formula.Matrix {
	for _, control := range t.solved.Controls {
		on := bits.Len64(uint64(control.Residual.Reads)) - 1
		if len(t.key[on].Cells) != len(t.key[i].Cells) || t.key[on].Cols > 1 || on != i && t.steps[i].Value().Reads != 1<<on {
			continue
		}
		values := slices.Clone(t.inputs(control.Residual.Reads &^ (1 << i)))
		residuals := func(value formula.Matrix) formula.Matrix {
			values[on] = value
			t.done += control.Residual.Work()
			return t.eval(control.Residual, values)
		}
		if on == i {
			return residuals
		}
		corrections, adjusted := values[on], t.estimate(i, 0).centre
		values[on] = corrections.Each(func(x float64) float64 { return x + 1 })
		perUnit := t.evalStep(i, t.steps[i].Value(), values).Minus(adjusted)
		return func(value formula.Matrix) formula.Matrix {
			implied := corrections.Clone()
			for k := range implied.Cells {
				implied.Cells[k] += (value.Cells[k] - adjusted.Cells[k]) / perUnit.Cells[k]
			}
			return residuals(implied)
		}
	}
	return nil
}
