package grader

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/korelat/korelat/grader/internal/formula"
)

// closeFigures follows the textbooks' rule for rounded corrections: go through the polygons, and where one is a last digit out,
// change the correction that rounding moved most, unless it is in a polygon that already closes.
func (w *Worksheet) closeFigures(i int, unrounded formula.Matrix, typed []formula.Matrix) formula.Matrix {
	conditions, misclosures := typed[w.index("A")], typed[w.index("W")]
	corrections, settled := typed[i].Clone(), make([]bool, len(unrounded.Cells))
	for row := range conditions.Rows {
		signs, place := conditions.Row(row), w.steps[i].Precision.WrittenPlace(formula.Largest(unrounded.Cells))
		left, best, furthest := floats.Dot(signs, corrections.Cells)+misclosures.Cells[row], -1, math.Inf(-1)
		for c, sign := range signs {
			if sign != 0 && math.Abs(sign) != 1 {
				left = 0 // a pole or a coordinate condition is not closed by eye
			}
			if moved := (corrections.Cells[c] - unrounded.Cells[c]) * sign * left; sign != 0 && !settled[c] && moved > furthest {
				best, furthest = c, moved
			}
			settled[c] = settled[c] || sign != 0
		}
		if best >= 0 && math.Abs(math.Abs(left)-place) < 1e-6*place {
			corrections.Cells[best] -= left * signs[best]
		}
	}
	return corrections
}

// turnSigns rewrites the work for A·V − W = 0, for V = A·x − l, or for V = −q·Aᵀ·K.
func (w *Worksheet) turnSigns(typed []formula.Matrix, random *rand.Rand) {
	for _, id := range [][]string{{"W", "L", "ATPL"}, {"K", "L", "ATPL"}}[random.IntN(2)] {
		// Misclosures that only check the data have no convention to follow.
		if i := w.index(id); i >= 0 && (id != "W" || w.index("K") >= 0) {
			typed[i] = typed[i].Each(func(x float64) float64 { return -x })
		}
	}
}
