package grader

import "slices"

func (m *marking) result() Result {
	result := Result{Steps: make([]StepResult, 0, len(m.steps)), FailedControls: m.failedControls()}
	earned, possible := 0.0, 0.0
	for i := range m.steps {
		s, state := &m.steps[i], &m.states[i]
		described, points := m.settings.Apply(Step{ID: s.ID, Optional: s.Optional})
		if described.Optional && !state.has(read) && !state.has(unreadable) {
			continue
		}
		// A step that does not apply is no work, and must not give a blank sheet a score.
		if !slices.ContainsFunc(state.reasons, func(r reason) bool { return r != notNeeded }) {
			points = 0
		}
		marked := m.stepResult(i)
		marked.Points = points
		earned, possible = earned+points*marked.Credit, possible+points
		if marked.Verdict == Wrong && result.FirstMistake == "" {
			result.FirstMistake = s.ID
		}
		result.Steps = append(result.Steps, marked)
	}
	if possible > 0 {
		result.Score = earned / possible
	}
	return result
}

func (m *marking) stepResult(i int) StepResult {
	s, state := &m.steps[i], &m.states[i]
	result := StepResult{ID: s.ID, Verdict: Correct, Diagnosis: state.diagnosis, Details: slices.Concat(state.problems, state.details)}
	asked, earned, mixed := 0.0, 0.0, false
	for c, reason := range state.reasons {
		verdict := reason.verdict()
		mixed = mixed || verdict != state.reasons[0].verdict()
		if severity(verdict) > severity(result.Verdict) {
			result.Verdict = verdict
		}
		if state.cells[c].state == notAsked {
			continue
		}
		asked++
		switch verdict {
		case Correct:
			earned++
		case Carried:
			earned += m.settings.carriedCredit()
		}
	}
	result.Credit = earned / asked
	if mixed {
		result.Cells = make([]Verdict, len(state.reasons))
		for c, reason := range state.reasons {
			result.Cells[c] = reason.verdict()
		}
	}
	if state.hasVerdict(Carried) {
		result.From = m.ids(state.alsoFrom | m.wrong&(m.solved.AncestorsOf(s.Routes[state.carriedBy])|m.solved.AncestorsOf(s.When)))
	}
	return result
}

// A step has the most severe of its cells' verdicts.
func severity(v Verdict) int {
	return slices.Index([]Verdict{Correct, Carried, Missing, Unreadable, Wrong}, v)
}
