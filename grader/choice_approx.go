package grader

import (
	"math/rand/v2"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// approxChoice takes any approximate values from which one iteration reaches the answer.
type approxChoice struct {
	solved *ws.Solution
	*ws.Choice
}

func (a approxChoice) judge(typed *entry, handout formula.Matrix, tolerance Tolerance) choice {
	made := newChoice(typed, handout)
	for i, c := range typed.cells {
		if c.state == read {
			made.exact.Cells[i] = c.x
			// A short value such as 134.5 is meant exactly; only digits below the tolerance may be hidden.
			made.unrounded[i] = around(c.x, min(c.place, tolerance.Value)/2)
		}
	}
	// Further off than the size of the Earth, floating point would swallow the corrections.
	const farthest = 1e8
	if formula.Largest(made.exact.Minus(handout).Cells) < farthest && (a.Miss == nil || a.Miss(a.solved, made.exact) <= tolerance.Value) {
		return made
	}
	made.exact, made.diagnosis = handout, tooFar
	for i := range made.invalid {
		made.invalid[i] = true
	}
	return made
}

func (a approxChoice) pick(handout formula.Matrix, random *rand.Rand) formula.Matrix {
	return handout.Each(func(x float64) float64 { return x + ws.RoundTo(a.Spread*(2*random.Float64()-1), a.Spread/10) })
}
