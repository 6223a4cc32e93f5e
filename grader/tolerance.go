package grader

// setAllowances works out what the student's choices make of a step's tolerance, and how far each cell may count as rounded.
func (m *marking) setAllowances(i int) {
	s, state := &m.steps[i], &m.states[i]
	if s.chosenScale.defined() {
		state.shrink = s.chosenScale.eval(m.exact).each(func(scale float64) float64 { return min(1, 10*scale) })
	}
	if s.leastTolerance.defined() {
		state.least = s.leastTolerance.eval(m.exact)
	}
	state.aboutExact = m.tolerance(i, m.exact[i])
	for c := range state.cells {
		typed := &state.cells[c]
		if typed.state != read {
			continue
		}
		coarsest := s.precision.coarsestPlace(typed.x)
		if state.shrink.cells != nil {
			coarsest *= state.shrink.cell(c)
		}
		// A spreadsheet drops trailing zeros, so "2" may stand for 2.0. A bare "0" says too little for that.
		if typed.x != 0 || typed.place <= coarsest*(1+1e-9) {
			typed.rounding = min(typed.place, coarsest)
		}
	}
}

// cellTolerances are a step's tolerances about one value of it.
type cellTolerances struct {
	state *stepState
	value float64
	// rows is the value, if the tolerance is a percentage of each of its rows.
	rows matrix
}

func (m *marking) tolerance(i int, about matrix) cellTolerances {
	return m.toleranceBySize(i, about, largest(about.cells))
}

func (m *marking) toleranceBySize(i int, about matrix, largestCell float64) cellTolerances {
	state := &m.states[i]
	switch {
	case !state.tolerance.Percent:
		return cellTolerances{state: state, value: state.tolerance.Value}
	case m.steps[i].precision.ofRow:
		return cellTolerances{state, state.tolerance.Value / 100, about}
	}
	return cellTolerances{state: state, value: state.tolerance.Value / 100 * largestCell}
}

func (t cellTolerances) of(c int) float64 {
	tolerance := t.value
	if t.rows.cells != nil {
		tolerance *= largest(t.rows.row(c / t.rows.cols))
	}
	if t.state.shrink.cells != nil && !t.state.tolerance.Percent {
		tolerance *= t.state.shrink.cell(c)
	}
	if t.state.least.cells != nil {
		return max(tolerance, t.state.least.cell(c))
	}
	return tolerance
}
