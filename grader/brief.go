package grader

import (
	"strings"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// Brief cuts a spreadsheet's fifteen digits down to what a person can read: two more than the handout writes, and six at least.
// Any shorter text comes back as it is, and so do approximate values, which later steps take as exact.
func (w *Worksheet) Brief(stepID, typed string) string {
	const longestTyped, leastDigits = 12, 6
	i := w.index(stepID)
	if i < 0 || len(typed) <= longestTyped || w.steps[i].Is(ws.Approx) {
		return typed
	}
	s := &w.steps[i]
	value, err := s.Unit.Read(typed)
	place := min(s.Precision.WrittenPlace(value.X)/100, ws.DigitPlace(value.X, leastDigits))
	if err != nil || value.Place == 0 || value.Place > place/10 || place < 1e-15 {
		return typed
	}
	text := s.Unit.Format(value.X, place)
	if s.Unit.Kind == "" && strings.Contains(text, ".") && !strings.Contains(text, "e") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}
