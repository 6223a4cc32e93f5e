package grader

import (
	"math/rand/v2"
	"testing"

	"github.com/korelat/korelat/grader/internal/formula"
)

// withBlanks drops every step before a random one for an even seed, and half of the steps for an odd one.
func withBlanks(w *Worksheet, student Simulation) Sheet {
	sheet, random := w.Simulate(student), rand.New(rand.NewPCG(student.Seed, 2))
	first := random.IntN(len(w.steps))
	for i := range w.steps {
		if student.Seed%2 == 0 && i < first || student.Seed%2 == 1 && random.IntN(2) == 0 {
			delete(sheet, w.steps[i].ID)
		}
	}
	return sheet
}

func TestRightWorkPassesHoweverItsBlankStepsWereRounded(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		for n, w := range everyWorksheet(t, lab) {
			for k := range 6 {
				student := Simulation{Seed: uint64(6*n + k), Mixed: k > 0, ByHand: true}
				if result := w.Mark(withBlanks(w, student), Settings{}, nil); result.FirstMistake != "" {
					t.Errorf("%s, %+v: %s", w.Variant().ID, student, summary(result))
				}
			}
		}
	})
}

func TestHalvesInABlankStepMayGoEitherWay(t *testing.T) {
	// Every deviation ends in 0.25 or 0.75, and the exact [vv] is 82.25.
	w := worksheet(t, "mean", "2-26")
	for vv, want := range map[string]Verdict{"82.25": Correct, "84.98": Correct, "79.58": Correct, "86": Wrong, "78.5": Wrong} {
		if got := stepOf(w.Mark(Sheet{"vv": typed(vv)}, Settings{}, nil), "vv").Verdict; got != want {
			t.Errorf("[vv] = %s is %s", vv, got)
		}
	}
}

func TestBlankStepsHideNoMistake(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		tried := 0
		for n, w := range everyWorksheet(t, lab)[:10] {
			for k, planted := range w.Mistakes() {
				student := Simulation{Seed: uint64(n), Mistake: planted}
				if (n+k)%4 != 0 || !w.shows(student) {
					continue
				}
				// With all before it blank, the step may follow from increments that were rounded to the millimetre.
				i := w.index(planted.Step)
				if formula.Largest(w.simulateValues(student).used[i].Minus(w.key[i]).Cells) < 1.5*w.reachOfTables(0, i, w.key) {
					continue
				}
				tried++
				if alone := (Sheet{planted.Step: w.Simulate(student)[planted.Step]}); w.MarkAlone(alone, Settings{}).FirstMistake == "" {
					t.Errorf("%s: %+v passes", w.Variant().ID, planted)
				}
			}
		}
		if tried < 10 {
			t.Errorf("only %d mistakes were tried", tried)
		}
	})
}
