package grader

import ws "github.com/korelat/korelat/grader/internal/worksheet"

// failedControls runs the controls whose steps are all filled in and not all correct.
func (m *marking) failedControls() []Control {
	var failed []Control
	for _, c := range m.solved.Controls {
		if m.worthRunning(c) && !m.holds(c) {
			failed = append(failed, Control{Formula: c.Printed, Steps: m.ids(c.Residual.Reads)})
		}
	}
	return failed
}

func (m *marking) worthRunning(c ws.Control) bool {
	suspect := false
	for i := range c.Residual.Reads.All {
		state := &m.states[i]
		if state.barren || state.hasVerdict(Missing) || state.hasVerdict(Unreadable) {
			return false
		}
		suspect = suspect || state.hasVerdict(Wrong) || state.hasVerdict(Carried)
	}
	return suspect
}

func (m *marking) holds(c ws.Control) bool {
	residual, allowance := m.own.work(noStep, c.Residual), m.own.work(noStep, c.Allowance).centre
	for i, x := range residual.centre.Cells {
		if zero := (cell{}); !zero.passes(point(x), allowance.Cell(i)) && !zero.passes(residual.span(i), allowance.Cell(i)) {
			return false
		}
	}
	return true
}
