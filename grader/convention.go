package grader

import (
	"iter"
	"math"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// Textbooks differ in sign: A·V − W = 0, V = A·x − l, correlates with the minus taken out. A vector of the opposite sign
// is right if a later step, which the sign matters to, comes out right from it. If the sign is carried on, it is a mistake.

// adoptOtherSign turns the typed cells of step i round if they are in such a convention, and reports whether it did.
func (m *marking) adoptOtherSign(i int) bool {
	s, state := &m.steps[i], &m.states[i]
	if s.Unit.Kind != "" || state.cols > 1 || state.turned || len(state.cells) == 1 && !m.followsTurned(i) {
		return false
	}
	meant, votes := m.own.estimate(i, 0).centre.Clone(), 0.0
	for c, typed := range state.cells {
		if x := meant.Cells[c]; typed.state == read {
			if meant.Cells[c] = -typed.x; min(math.Abs(x), math.Abs(typed.x)) > typed.place/2 {
				votes -= math.Copysign(1, x*typed.x)
			}
		}
	}
	if votes <= 0 || !m.laterWorkUndoes(i, meant) {
		return false
	}
	for c := range state.cells {
		state.cells[c].x = -state.cells[c].x
	}
	state.turned = true
	return true
}

// followsTurned allows a single number the other sign only after a vector that has it, or where the lab expects that.
func (m *marking) followsTurned(i int) bool {
	for k := range m.steps[i].Ancestors.All {
		if m.states[k].turned {
			return true
		}
	}
	return m.steps[i].Rows != nil
}

// cosine is that of the angle between the typed cells and some values, as vectors. It is NaN for nothing typed.
func cosine(typed []cell, values []float64) float64 {
	var product, first, second float64
	for c, cell := range typed {
		if cell.state == read {
			product, first, second = product+cell.x*values[c], first+cell.x*cell.x, second+values[c]*values[c]
		}
	}
	return product / math.Sqrt(first*second)
}

// onwards works the steps after i out from a value of it, and from the student's own values before it.
func (m *marking) onwards(i int, value formula.Matrix) []formula.Matrix {
	values := slices.Clone(m.own.inputs(1<<i - 1))
	values[i] = value
	for k := i + 1; k < len(values); k++ {
		values[k] = m.evalStep(k, m.steps[k].Value(), values)
	}
	m.done += m.solved.Work
	return values
}

// typedLater yields the steps after i that depend on it and are filled in, which have not been judged yet.
func (m *marking) typedLater(i int) iter.Seq2[int, entry] {
	return func(yield func(int, entry) bool) {
		for k := i + 1; k < len(m.steps); k++ {
			s := &m.steps[k]
			if s.Ancestors&(1<<i) == 0 || s.IsFree() || s.Unit.Kind == ws.YesNo || m.sheet[s.ID] == nil {
				continue
			}
			if typed := readEntry(s, m.key[k], m.sheet[s.ID]); typed.has(read) && !yield(k, typed) {
				return
			}
		}
	}
}

func (e *entry) farthestFrom(values formula.Matrix) (distance float64) {
	for c, typed := range e.cells {
		if typed.state == read {
			distance = max(distance, math.Abs(typed.x-values.Cells[c]))
		}
	}
	return distance
}

// laterWorkUndoes reports whether the later steps go on from the value that was meant, at least as often as from its opposite.
func (m *marking) laterWorkUndoes(i int, meant formula.Matrix) bool {
	usual, reversed := m.onwards(i, meant), m.onwards(i, meant.Each(func(x float64) float64 { return -x }))
	votes := map[bool]int{}
	for k, typed := range m.typedLater(i) {
		size, gap, precision := formula.Largest(usual[k].Cells), formula.Largest(usual[k].Minus(reversed[k]).Cells), m.solved.Precision(k)
		// Weights that are chosen later scale an odd step, and do not turn it.
		isOdd := math.Abs(gap-2*size) < 1e-6*size && len(typed.cells) > 1
		for undoes, value := range map[bool]formula.Matrix{true: usual[k], false: reversed[k]} {
			if gap > 4*min(precision.ToleranceAbout(size), precision.WrittenPlace(size)) && (isOdd && cosine(typed.cells, value.Cells) > 0.9 || typed.farthestFrom(value) < gap/8) {
				votes[undoes]++
			}
		}
	}
	return votes[true] >= max(1, votes[false])
}
