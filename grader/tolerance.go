package grader

import (
	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// setAllowances works out what the student's choices make of a step's tolerance, and how far each cell may count as rounded.
func (m *marking) setAllowances(i int) {
	s, state := &m.steps[i], &m.states[i]
	if s.Scaled != nil {
		state.shrink = m.eval(s.Scaled, m.exact).Each(func(scale float64) float64 { return min(1, 10*scale) })
	}
	if s.Scaled == nil && m.chosen&(1<<i) != 0 && m.dependsOnScaleAlone(i) {
		state.shrink = formula.Vector(min(1, 10*formula.Largest(m.exact[i].Cells)/max(formula.Largest(m.key[i].Cells), 1e-300)))
	}
	if s.Least != nil {
		state.least = m.eval(s.Least, m.exact)
	}
	state.aboutExact = m.tolerance(i, m.exact[i])
	for c := range state.cells {
		typed := &state.cells[c]
		if typed.state != read {
			continue
		}
		coarsest := s.Precision.CoarsestPlace(typed.x)
		if state.shrink.Cells != nil {
			coarsest *= state.shrink.Cell(c)
		}
		// A spreadsheet drops trailing zeros, so "2" may stand for 2.0. A bare "0" says too little for that.
		if typed.x != 0 || typed.place <= coarsest*(1+1e-9) {
			typed.rounding = min(typed.place, coarsest)
		}
	}
}

// dependsOnScaleAlone reports whether a step with a fixed tolerance follows from weights, and from no other free choice.
func (m *marking) dependsOnScaleAlone(i int) (scaled bool) {
	for k := range m.steps[i].Ancestors.All {
		if m.steps[k].IsFree() && !m.steps[k].Is(ws.Scale) {
			return false
		}
		scaled = scaled || m.steps[k].Is(ws.Scale)
	}
	return scaled && !m.states[i].tolerance.Percent && formula.Largest(m.key[i].Cells) > m.states[i].tolerance.Value
}

// cellTolerances are a step's tolerances about one value of it.
type cellTolerances struct {
	state *stepState
	value float64
	// rows is the value, if the tolerance is a percentage of each of its rows.
	rows formula.Matrix
}

func (m *marking) tolerance(i int, about formula.Matrix) cellTolerances {
	return m.toleranceBySize(i, about, formula.Largest(about.Cells))
}

func (m *marking) toleranceBySize(i int, about formula.Matrix, largestCell float64) cellTolerances {
	state := &m.states[i]
	switch {
	case !state.tolerance.Percent:
		return cellTolerances{state: state, value: state.tolerance.Value}
	case m.steps[i].Precision.OfRow:
		return cellTolerances{state, state.tolerance.Value / 100, about}
	}
	return cellTolerances{state: state, value: state.tolerance.Value / 100 * largestCell}
}

func (t cellTolerances) of(c int) float64 {
	tolerance := t.value
	if t.rows.Cells != nil {
		tolerance *= formula.Largest(t.rows.Row(c / t.rows.Cols))
	}
	if t.state.shrink.Cells != nil && !t.state.tolerance.Percent {
		tolerance *= t.state.shrink.Cell(c)
	}
	if t.state.least.Cells != nil {
		return max(tolerance, t.state.least.Cell(c))
	}
	return tolerance
}
