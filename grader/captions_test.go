package grader

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader/internal/formula"
)

// checkCaptions holds what the page prints, and the working by hand, to the key, within a share of the tolerance.
func checkCaptions(t *testing.T, w *Worksheet, share float64) {
	t.Helper()
	agree := func(i int, a, b formula.Matrix) bool {
		limit := max(1e-7*formula.Largest(a.Cells), share*w.solved.Precision(i).ToleranceAbout(formula.Largest(w.key[i].Cells)), 1e-9)
		for c := range max(len(a.Cells), len(b.Cells)) {
			if difference := a.Cell(c) - b.Cell(c); !(math.Abs(difference) <= limit) {
				return false
			}
		}
		return true
	}
	for i := range w.steps {
		s := &w.steps[i]
		if !w.applies(i, w.key) {
			continue
		}
		if byHand := w.evalStep(i, s.Working, w.key); !agree(i, w.key[i], byHand) {
			t.Errorf("%s, %s: by hand %v, and the key %v", w.Variant().ID, s.ID, byHand.Cells, w.key[i].Cells)
		}
		for _, claim := range s.Claims {
			if !slices.ContainsFunc(claim, func(sides []*formula.Node) bool {
				return !slices.ContainsFunc(sides[1:], func(side *formula.Node) bool { return !agree(i, w.solved.Of(sides[0]), w.solved.Of(side)) })
			}) {
				t.Errorf("%s, %s: %s does not hold", w.Variant().ID, s.ID, s.Printed)
			}
		}
		if strings.Contains(s.Printed, "…") && !strings.Contains(s.Printed, "…}") {
			t.Errorf("%s has a part with no symbol: %s", s.ID, s.Printed)
		}
	}
}

func TestEveryFormulaOnThePageIsTrue(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		for _, w := range everyWorksheet(t, lab) {
			checkCaptions(t, w, 0.001)
		}
	})
}

func TestTheTraversesFormulasHaveTheirFactorsAndTurns(t *testing.T) {
	steps := findLab(t, "traverse").Steps()
	for id, want := range map[string]string{"W": "± k·360°", "F": `−\frac{1000·(Y_{2} − Y_i)}{ρ″}`} {
		if got := steps[slices.IndexFunc(steps, func(s Step) bool { return s.ID == id })].Formula; !strings.Contains(got, want) {
			t.Errorf("%s is printed %s", id, got)
		}
	}
}
