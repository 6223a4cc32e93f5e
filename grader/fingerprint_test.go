package grader

import "testing"

// countingClass counts what the marker asks of it.
type countingClass struct {
	solvedClassmates
	listed, solved int
}

func (c *countingClass) Fingerprints() []*Fingerprint {
	c.listed++
	return c.solvedClassmates.Fingerprints()
}

func (c *countingClass) Worksheet(i int) *Worksheet {
	c.solved++
	return c.solvedClassmates[i]
}

func TestClassmatesAreSolvedOnlyWhenSuspected(t *testing.T) {
	lab, class := findLab(t, "levelling"), &countingClass{}
	list, err := lab.Generate("fingerprints", 60)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range list {
		w, err := lab.Worksheet(v)
		if err != nil || w.Fingerprint().Public() {
			t.Fatalf("generated variant %s is public or fails: %v", v.ID, err)
		}
		class.solvedClassmates = append(class.solvedClassmates, w)
	}
	own, source := class.solvedClassmates[0], class.solvedClassmates[41]
	if result := own.MarkAmong(own.Key(), Settings{}, class); result.Score != 1 || class.listed+class.solved != 0 {
		t.Errorf("a right sheet scores %v, and asks for %+v", result.Score, class)
	}
	result := own.MarkAmong(source.Simulate(Simulation{ByHand: true}), Settings{}, class)
	if stepOf(result, result.FirstMistake).Diagnosis != otherVariant || class.solved > len(own.steps) {
		t.Errorf("with %d worksheets asked for: %s", class.solved, summary(result))
	}
}

func TestOnlyAHandoutVariantUnderItsOwnIDIsPublic(t *testing.T) {
	w := worksheet(t, "levelling", "7")
	renamed := w.Variant()
	renamed.ID = "8"
	other, err := w.lab.Worksheet(renamed)
	if err != nil || !w.Fingerprint().Public() || other.Fingerprint().Public() {
		t.Fatalf("the wrong one is public (%v)", err)
	}
	// The classmate who holds it is known by the teacher's id.
	if got := worksheet(t, "levelling", "30").Explain(w.Key(), Settings{}, []*Worksheet{other}).CopiedFrom; got != "8" {
		t.Errorf("copied from %q", got)
	}
}
