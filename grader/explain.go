package grader

import ws "github.com/korelat/korelat/grader/internal/worksheet"

// Explain marks a sheet as Mark does, and sets each cell beside the values it was compared with.
func (w *Worksheet) Explain(sheet Sheet, settings Settings, others []*Worksheet) Explanation {
	return w.ExplainAmong(sheet, settings, solvedClassmates(others))
}

// ExplainAmong is to Explain as MarkAmong is to Mark.
func (w *Worksheet) ExplainAmong(sheet Sheet, settings Settings, classmates Classmates) Explanation {
	m := w.judgeAmong(sheet, settings, classmates)
	explanation := Explanation{Result: m.result(), Cells: make(map[string][]CellExplanation, len(w.steps))}
	if m.copiedFrom != nil {
		explanation.CopiedFrom = m.copiedFrom.Variant().ID
	}
	for i := range w.steps {
		s, state := &w.steps[i], &m.states[i]
		expected := ws.WithoutNoise(m.exact[i])
		followed := expected
		if !s.IsFree() {
			followed = ws.WithoutNoise(m.own.estimate(i, state.carriedBy).centre)
		}
		if state.turned {
			negate := func(x float64) float64 { return -x }
			expected, followed = expected.Each(negate), followed.Each(negate)
		}
		cells := make([]CellExplanation, len(state.cells))
		for c, reason := range state.reasons {
			cells[c] = CellExplanation{Typed: state.texts[c], Verdict: reason.verdict(), Reason: reasons[reason].text}
			if reason != notNeeded {
				cells[c].Expected, cells[c].Followed = s.FormatSolution(expected.Cells[c]), s.FormatSolution(followed.Cells[c])
			}
		}
		explanation.Cells[s.ID] = cells
	}
	return explanation
}
