package grader

import (
	"fmt"
	"slices"
	"testing"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/variants"
)

// everyWorksheet returns the lab's example, its handout variants that can be solved, and some generated ones.
func everyWorksheet(t testing.TB, lab *Lab) []*Worksheet {
	t.Helper()
	generated, err := lab.Generate("students", max(6, 40-len(lab.Variants())))
	if err != nil {
		t.Fatal(err)
	}
	sheets := slices.Clone(lab.references())
	for _, v := range generated {
		v.ID = "generated " + v.ID
		w, err := lab.Worksheet(v)
		if err != nil {
			t.Fatal(err)
		}
		sheets = append(sheets, w)
	}
	return sheets
}

// styleOf goes through hand, spreadsheet and mixed work, each with the handout's choices and with others.
func styleOf(seed int) Simulation {
	return Simulation{Seed: uint64(seed), ByHand: seed%3 == 0, Mixed: seed%3 == 1, OwnChoices: seed%2 == 1}
}

func forEachLab(t *testing.T, test func(*testing.T, *Lab)) {
	for _, lab := range Labs() {
		t.Run(lab.ID, func(t *testing.T) {
			t.Parallel()
			test(t, lab)
		})
	}
}

func TestEveryKeyAndSolutionGetsFullMarks(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		for _, w := range everyWorksheet(t, lab) {
			printed, err := ParseSheet(w.KeyJSON())
			if err != nil {
				t.Fatal(err)
			}
			for name, sheet := range map[string]Sheet{"key": w.Key(), "JSON key": printed, "solution": w.Solution()} {
				if result := w.Mark(sheet, Settings{}, nil); result.Score != 1 || summary(result) != "" || len(result.Steps) != len(w.steps) {
					t.Errorf("%s: the %s gets %s", w.Variant().ID, name, summary(result))
				}
			}
		}
	})
}

func TestNoRightSheetIsMarkedDown(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		for n, w := range everyWorksheet(t, lab) {
			for k := range 12 {
				student := styleOf(12*n + k)
				if result := w.Mark(w.Simulate(student), Settings{}, nil); result.Score != 1 || result.FailedControls != nil {
					t.Errorf("%s, %+v: %s %v", w.Variant().ID, student, summary(result), result.FailedControls)
				}
			}
		}
	})
}

func TestABlankStepCostsOnlyItself(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		for n, w := range everyWorksheet(t, lab) {
			sheet := w.Simulate(Simulation{Seed: uint64(n), ByHand: n%2 == 0})
			left := w.steps[n%len(w.steps)].ID
			delete(sheet, left)
			for _, s := range w.Mark(sheet, Settings{}, nil).Steps {
				if s.ID != left && s.Verdict != Correct {
					t.Errorf("%s without %s: %s is %s", w.Variant().ID, left, s.ID, s.Verdict)
				}
			}
		}
	})
}

// plantedFault says what is wrong with the marking of a sheet that has one mistake, or "".
func plantedFault(w *Worksheet, student Simulation, result Result) string {
	planted := student.Mistake
	marked := stepOf(result, planted.Step)
	switch {
	case marked.Verdict != Wrong:
		return "missed"
	case result.FirstMistake != planted.Step:
		return "blamed on an earlier step"
	case planted.Diagnosis != "" && marked.Diagnosis != planted.Diagnosis && !indistinguishable(w, student, marked.Diagnosis):
		return "misdiagnosed"
	}
	// Dependent conditions leave nothing to follow, and nothing is carried from placeholders.
	if planted.Diagnosis == dependentConditions || marked.Diagnosis == trivial {
		return ""
	}
	for _, s := range result.Steps {
		if s.ID != planted.Step && s.Verdict == Wrong {
			return "charged again at " + s.ID
		}
		if s.Verdict == Carried && !slices.Equal(s.From, []string{planted.Step}) {
			return fmt.Sprintf("%s is carried from %v", s.ID, s.From)
		}
	}
	return ""
}

// indistinguishable reports whether the mistake named instead gives the same cells, to the tolerance or the last digit.
func indistinguishable(w *Worksheet, student Simulation, named Diagnosis) bool {
	i := w.index(student.Mistake.Step)
	s := &w.steps[i]
	typed := readEntry(s, w.key[i], w.Simulate(student)[s.ID])
	earlier := w.simulateValues(student).used
	return slices.ContainsFunc(s.Slips, func(m ws.Slip) bool {
		other := w.evalStep(i, m.Value, earlier).Cells
		return Diagnosis(m.Diagnosis) == named && slices.EqualFunc(typed.cells, other, func(c cell, x float64) bool {
			return c.passes(point(x), w.margin(i, x, formula.Largest(other))/3)
		})
	})
}

func TestOneMistakeIsFoundNamedAndCostsOnce(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		tried, hidden := 0, 0
		for n, w := range everyWorksheet(t, lab) {
			for k, planted := range w.Mistakes() {
				// Every mistake is made on about thirty of a lab's variants, and every variant gets several.
				if (n+k)%(1+len(lab.Variants())/40) != 0 {
					continue
				}
				student := styleOf(7*n + k)
				student.Mistake = planted
				if !w.shows(student) {
					hidden++
					continue
				}
				tried++
				result := w.Mark(w.Simulate(student), Settings{}, nil)
				if fault := plantedFault(w, student, result); fault != "" {
					t.Errorf("%s %s/%s, %s, %+v: %s", fault, planted.Step, planted.Diagnosis, w.Variant().ID, student, summary(result))
				}
			}
		}
		t.Logf("%d mistakes tried, %d too small to show", tried, hidden)
		if tried < 300 || hidden > tried/10 {
			t.Error("too few mistakes were tried")
		}
	})
}

// shows reports whether the mistake changes the step, under this student's own choices, by more than rounding could:
// with weights near 1 ignoring them may not, and nearly dependent conditions magnify the last digit of N.
func (w *Worksheet) shows(student Simulation) bool {
	i, right := w.index(student.Mistake.Step), student
	right.Mistake = Mistake{}
	s, planted, honest := &w.steps[i], w.simulateValues(student), w.simulateValues(right)
	if formula.Largest(planted.typed[i].Cells) == 0 || !w.plainlyDiffers(i, planted.used[i], honest.used[i]) {
		return false
	}
	apart := func(a, b formula.Matrix) float64 {
		return formula.Largest(a.Minus(b).Cells)
	}
	shaken, unshaken, byRounding := slices.Clone(honest.used), w.evalStep(i, s.Value(), honest.used), 0.0
	for k := range s.Value().Reads.All {
		earlier := &w.steps[k]
		for c, x := range honest.used[k].Cells {
			if x != 0 && !earlier.Precision.Whole && (!earlier.Is(ws.Approx)) {
				shaken[k] = honest.used[k].Clone()
				shaken[k].Cells[c] += simulatedPlace(earlier, x) / 2
				byRounding += apart(w.evalStep(i, s.Value(), shaken), unshaken)
			}
		}
		shaken[k] = honest.used[k]
	}
	// The sum is of first order, and a nearly singular inverse bends away from it.
	return apart(planted.used[i], honest.used[i]) > 1.5*(byRounding+w.reachOfTables(i, i, honest.used))
}

// reachOfTables is how far six-place tables and rounded terms, in the steps from first on, can move step i.
func (w *Worksheet) reachOfTables(first, i int, values []formula.Matrix) (reach float64) {
	onwards := func(k int, value formula.Matrix) formula.Matrix {
		moved := slices.Clone(values)
		for moved[k] = w.inKeysTurn(k, value.Clone()); k < i; k++ {
			moved[k+1] = w.evalStep(k+1, w.steps[k+1].Value(), moved)
		}
		return moved[i]
	}
	for k := first; k <= i; k++ {
		run := w.steps[k].Value().Start(w.solved.Data, values)
		unmoved := onwards(k, run.Again(values, 0))
		run.EachRounding(values, func(value formula.Matrix) bool {
			reach += formula.Largest(onwards(k, value).Minus(unmoved).Cells)
			return true
		})
		run.Close()
	}
	return reach
}

func TestAnotherVariantsSheetIsRecognisedAndFails(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		list, err := lab.Generate("copying", 12)
		if err != nil {
			t.Fatal(err)
		}
		group := ws.Mapped(list, func(v variants.Variant) *Worksheet {
			w, _ := lab.Worksheet(v)
			return w
		})
		for n, w := range group {
			source := group[(n+1)%len(group)]
			// A sheet of angles is not even readable as one of heights.
			if !slices.EqualFunc(w.Steps(), source.Steps(), func(a, b Step) bool { return a.Unit == b.Unit }) {
				continue
			}
			explained := w.Explain(source.Simulate(styleOf(n)), Settings{}, group)
			result := explained.Result
			if explained.CopiedFrom != source.Variant().ID || stepOf(result, result.FirstMistake).Diagnosis != otherVariant || result.Score >= 0.5 {
				t.Errorf("%s copying %s: found %q, score %.2f: %s", w.Variant().ID, source.Variant().ID, explained.CopiedFrom, result.Score, summary(result))
			}
			if slices.ContainsFunc(result.Steps, func(s StepResult) bool { return s.Verdict == Carried || slices.Contains(s.Cells, Carried) }) {
				t.Errorf("%s: something is carried from a copy: %s", w.Variant().ID, summary(result))
			}
		}
	})
}

// Neighbouring variants of the handout's levelling differ by little but the point and the line to assess.
func TestTheWrongPointIsNoCopyButANeighboursSheetIs(t *testing.T) {
	w, neighbour := worksheet(t, "levelling", "56"), worksheet(t, "levelling", "57")
	sheet := w.Key()
	sheet["F"] = neighbour.Key()["F"]
	if got := stepOf(w.Mark(sheet, Settings{}, nil), "F").Diagnosis; got != notTheFunction {
		t.Errorf("the wrong point is diagnosed %q", got)
	}
	if result := w.Mark(neighbour.Key(), Settings{}, nil); stepOf(result, result.FirstMistake).Diagnosis != otherVariant {
		t.Error(summary(result))
	}
}
