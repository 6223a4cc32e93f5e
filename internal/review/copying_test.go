package review_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/review"
)

func (d *markingDesk) copying() review.Copying {
	d.T.Helper()
	report, err := d.Review.Copying(d.T.Context(), d.Teacher, d.assignment.ID)
	d.Check(err)
	return report
}

// newTwinDesk gives every student the first variant, as students of different groups can have.
func newTwinDesk(t *testing.T, students int) *markingDesk {
	d := newMarkingDesk(t, students)
	variants := map[int64]string{}
	for i := range students {
		variants[d.task(i).Task.ID] = "1"
	}
	d.Check(d.Assignments.SetVariants(t.Context(), d.Teacher, d.assignment.ID, variants))
	return d
}

func TestSheetOfAnotherVariantIsFlaggedEvenOnceMended(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 3)
	d.Submit(d.Students[0], d.task(0), d.task(2).Worksheet.Simulate(grader.Simulation{}))
	d.handIn(0, "", "")
	example, err := d.task(1).Lab.Worksheet(d.task(1).Lab.Example())
	d.Check(err)
	d.Submit(d.Students[1], d.task(1), example.Solution())
	borrowed := d.copying().Borrowed
	if len(borrowed) != 2 || borrowed[1].Variant != "example" || borrowed[1].Count < 3 {
		t.Fatalf("got %+v", borrowed)
	}
	b := borrowed[0]
	if b.StudentID != d.Students[0].ID || b.Attempt != 1 || b.Variant != "3" || len(b.Holders) != 1 || b.Holders[0].StudentID != d.Students[2].ID || b.Count < 3 {
		t.Errorf("got %+v", b)
	}
	d.wantScore(0, 1)
}

func TestSharedSlipIsAMatchHoweverItIsTyped(t *testing.T) {
	t.Parallel()
	d := newTwinDesk(t, 4)
	sheet := d.task(0).Worksheet.Simulate(grader.Simulation{Mistake: grader.Mistake{Step: "K"}})
	d.Submit(d.Students[0], d.task(0), sheet)
	d.Submit(d.Students[0], d.task(0), sheet)
	for _, value := range sheet {
		for _, row := range value {
			for i, cell := range row {
				if strings.Contains(cell, ",") {
					row[i] = " " + strings.NewReplacer(",", ".", "-", "−").Replace(cell)
				}
			}
		}
	}
	sheet["K"][0][0] += "0"
	d.Submit(d.Students[1], d.task(1), sheet)
	d.Submit(d.Students[2], d.task(2), sheet)
	d.handIn(3, "", "")
	report := d.copying()
	if len(report.Matches) != 2 || len(report.Lookalikes) != 0 {
		t.Fatalf("got %+v and %+v", report.Matches, report.Lookalikes)
	}
	for _, match := range report.Matches {
		if match.Earlier.StudentID != d.Students[0].ID || !match.SameVariant || match.Count < 5 || match.Evidence[0].Step.ID != "K" {
			t.Errorf("got %+v", match)
		}
	}
}

func TestSameKnownMistakeIsOnlyALookalike(t *testing.T) {
	t.Parallel()
	d := newTwinDesk(t, 2)
	d.handIn(0, "K", "sign")
	d.handIn(1, "K", "sign")
	if report := d.copying(); len(report.Matches) != 0 || len(report.Lookalikes) != 1 {
		t.Errorf("got %+v and %+v", report.Matches, report.Lookalikes)
	}
}

func TestHonestMistakesAreNotFlagged(t *testing.T) {
	t.Parallel()
	d := &markingDesk{World: coursetest.New(t)}
	d.Class = d.World.Class(12)
	random := rand.New(rand.NewPCG(1, 2))
	for _, lab := range grader.Labs() {
		d.assignment = d.Assign(d.Class, lab.ID)
		for i, student := range d.Students {
			task := d.task(i)
			mistakes := task.Worksheet.Mistakes()
			for range 2 {
				simulated := grader.Simulation{Seed: random.Uint64(), Mixed: true, Mistake: mistakes[random.IntN(len(mistakes))]}
				d.Submit(student, task, task.Worksheet.Simulate(simulated))
			}
		}
		report := d.copying()
		for _, b := range report.Borrowed {
			t.Errorf("%s: variant %s is said to be %s, by %d cells", lab.ID, b.VariantID, b.Variant, b.Count)
		}
		for _, m := range report.Matches {
			t.Errorf("%s: variants %s and %s are said to share %d numbers, from %s", lab.ID, m.Earlier.VariantID, m.Later.VariantID, m.Count, m.Evidence[0].Step.ID)
		}
	}
}
