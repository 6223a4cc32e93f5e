package grader

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// mostForAPaste is what a solution of other data may earn.
const mostForAPaste = 0.3

func generated(lab *Lab, seed string, count int) []*Worksheet {
	var sheets []*Worksheet
	for _, v := range succeed(lab.Generate(seed, count)) {
		sheets = append(sheets, succeed(lab.Worksheet(v)))
	}
	return sheets
}

// pasted is a worksheet's key, its printed solution, or a student's right work on it.
func pasted(w *Worksheet, n int) Sheet {
	switch n % 3 {
	case 0:
		return w.Key()
	case 1:
		return w.Solution()
	}
	return w.Simulate(styleOf(n / 3))
}

func TestASolutionOfUnknownDataEarnsLittle(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		practice, tried := generated(lab, "practice", 50), 0
		var earning []string
		for n, w := range everyWorksheet(t, lab) {
			for k := range 9 {
				result := w.Mark(pasted(practice[(n+k)%len(practice)], k), Settings{}, nil)
				if tried++; result.Score > mostForAPaste {
					earning = append(earning, fmt.Sprintf("%s, paste %d: %.2f, %s", w.Variant().ID, k, result.Score, summary(result)))
				}
			}
		}
		// Among separate problems, answers that are right by chance look just like a weak student's own.
		separate := slices.DeleteFunc(lab.Steps(), func(s Step) bool { return len(s.Inputs) > 0 })
		if len(earning) > 0 && (2*len(separate) <= len(lab.Steps()) || len(earning) > tried/100) {
			t.Error(strings.Join(earning, "\n"))
		}
	})
}

func TestAHandoutKeyEarnsLittleOnAnotherVariant(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		for n, w := range lab.references() {
			for k, source := range lab.references() {
				if (k-n)*(k-n) > 16 && k > 0 || source.keyDigest() == w.keyDigest() {
					continue
				}
				if result := w.Mark(pasted(source, (n+k)%2), Settings{}, nil); result.Score > mostForAPaste {
					t.Errorf("%s on %s: %.2f, %s", source.Variant().ID, w.Variant().ID, result.Score, summary(result))
				}
			}
		}
	})
}

func TestACopyKeepsTheStepsThatAllVariantsShare(t *testing.T) {
	result := worksheet(t, "triangulation", "30").Mark(worksheet(t, "triangulation", "31").Key(), Settings{}, nil)
	for _, step := range result.Steps {
		if shared := step.ID == "b" || step.ID == "AOB" || step.ID == "r"; shared != (step.Credit > 0) || !shared && step.Diagnosis != otherVariant {
			t.Errorf("%s earns %v (%s)", step.ID, step.Credit, step.Diagnosis)
		}
	}
}

// workedFrom is a sheet in which change alters one step, and the rest is worked properly from it.
func workedFrom(w *Worksheet, id string, change func(formula.Matrix) formula.Matrix) Sheet {
	values := make([]formula.Matrix, len(w.steps))
	for i := range w.steps {
		if values[i] = w.evalStep(i, w.steps[i].Value(), values); w.steps[i].ID == id {
			values[i] = change(values[i])
		}
	}
	return w.written(values, (*ws.Box).FormatSolution)
}

func TestAWholeStepWrongForNoKnownReasonStillCostsOnce(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		random := rand.New(rand.NewPCG(8, 8))
		for _, w := range everyWorksheet(t, lab) {
			for i := range 6 {
				s := &w.steps[i]
				if s.ID == "A" || s.ID == "N" || s.Unit.Kind != "" || s.When != nil {
					continue
				}
				sheet := workedFrom(w, s.ID, func(m formula.Matrix) formula.Matrix {
					return m.Each(func(x float64) float64 { return x * (1.2 + random.Float64()/2) })
				})
				result := w.Mark(sheet, Settings{}, nil)
				for _, step := range result.Steps {
					if step.Diagnosis == noOwnData || step.Diagnosis == otherVariant {
						t.Errorf("%s with %s wrong: %s", w.Variant().ID, s.ID, summary(result))
						break
					}
				}
			}
		}
	})
}

func TestNothingIsCarriedFromMadeUpNumbersAlone(t *testing.T) {
	result := worksheet(t, "levelling", "7").Mark(Sheet{"pvv": typed("75"), "mu": typed("5")}, Settings{}, nil)
	if mu := stepOf(result, "mu"); result.Score != 0 || mu.Diagnosis != noOwnData {
		t.Error(summary(result))
	}
}
