package tasks_test

import (
	"slices"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

func generatedVariants(a *store.Assignment) { a.VariantRule, a.MaxAttempts = store.Generated, 0 }

func isCalledACopy(receipt tasks.Receipt) bool {
	return slices.ContainsFunc(receipt.Result.Steps, func(s grader.StepResult) bool { return s.Diagnosis == "other-variant" })
}

func TestClassmatesGeneratedSheetIsRecognised(t *testing.T) {
	c := newHandInCase(t, generatedVariants)
	source := c.Task(c.class.Students[1], c.assignment).Worksheet
	copied := source.Key()
	restarted := coursetest.Open(t, c.DatabaseURL, "http://korelat.test")
	for _, cache := range []string{"cold", "warm"} {
		receipt := restarted.Submit(c.student, c.task, copied)
		if !isCalledACopy(receipt) {
			t.Errorf("with a %s cache: %+v", cache, receipt.Result)
		}
		inspected, err := c.Review.Inspect(t.Context(), c.class.Teacher, receipt.ID)
		if got := inspected.Explanation.CopiedFrom; err != nil || got != source.Variant().ID {
			t.Errorf("the teacher is told that it is from %q (%v)", got, err)
		}
		_, err = c.Review.Inspect(t.Context(), c.student, receipt.ID)
		c.Refused(err, fault.Forbidden)
	}
}

func TestAVariantGeneratedAmongTheHandoutsIsRecognised(t *testing.T) {
	c := newHandInCase(t)
	c.Submit(c.student, c.task, c.sheetWith("mu", "99"))
	other := c.Task(c.class.Students[1], c.assignment)
	if other.OwnVariants {
		t.Error("a class on the handout's variants would be listed for nothing")
	}
	c.Check(c.Assignments.SetVariants(t.Context(), c.class.Teacher, c.assignment.ID, map[int64]string{other.Task.ID: assignments.NewGenerated}))
	if receipt := c.Submit(c.student, c.task, c.Task(c.class.Students[1], c.assignment).Worksheet.Key()); !isCalledACopy(receipt) {
		t.Errorf("%+v", receipt.Result)
	}
}

func TestAVariantKeptFromAnEarlierTableIsRecognised(t *testing.T) {
	c := newHandInCase(t)
	const table = "variant;S1_km;S2_km;S3_km;S4_km;S5_km;S6_km;assess_line;assess_point\n1;7;9;13;14;15;16;1;D\n2;30;3;25;4;19;2;4;E\n"
	id, err := c.Catalogue.CreateTable(t.Context(), c.class.Teacher, c.class.Course.ID, "levelling", "Own", []byte(table))
	c.Check(err)
	c = c.assign(func(a *store.Assignment) { a.VariantTableID = &id })
	source := c.Task(c.class.Students[1], c.assignment)
	c.Submit(c.class.Students[1], source, source.Worksheet.Key())
	c.assignment.VariantTableID = nil
	_, err = c.Assignments.Update(t.Context(), c.class.Teacher, c.assignment, []int64{c.class.Group.ID}, fault.AnyLoss)
	c.Check(err)
	if receipt := c.Submit(c.student, c.task, source.Worksheet.Key()); !isCalledACopy(receipt) {
		t.Errorf("%+v", receipt.Result)
	}
}

func TestALatecomerJoinsTheComparisonAndTheRestStayInIt(t *testing.T) {
	c := newHandInCase(t, generatedVariants)
	c.Submit(c.student, c.task, c.sheetWith("mu", "99"))
	latecomer, err := c.Courses.AddStudent(t.Context(), c.class.Teacher, c.class.Group.ID, roster.Student{Name: "Simulated Latecomer"})
	c.Check(err)
	c.Clock.Advance(61 * time.Second)
	for _, source := range []access.Actor{{User: latecomer}, c.class.Students[1]} {
		if receipt := c.Submit(c.student, c.task, c.Task(source, c.assignment).Worksheet.Key()); !isCalledACopy(receipt) {
			t.Errorf("the key of %s: %+v", source.Name, receipt.Result)
		}
	}
}

func TestASheetIsNotMarkedWithoutItsClass(t *testing.T) {
	c := newHandInCase(t, generatedVariants)
	restarted := coursetest.Open(t, c.DatabaseURL, "http://korelat.test")
	task := restarted.Task(c.student, c.assignment)
	_, err := c.Store.Pool.Exec(t.Context(), `UPDATE tasks SET variant = '[]' WHERE student_id = $1`, c.class.Students[1].ID)
	c.Check(err)
	if _, err := restarted.Tasks.Submit(t.Context(), c.student, task.Task.ID, tasks.HandIn{Sheet: c.sheetWith("mu", "99")}); err == nil {
		t.Error("a faulty sheet was marked though its class could not be read")
	}
	if receipt := restarted.Submit(c.student, task, task.Worksheet.Key()); receipt.Attempt != 1 {
		t.Errorf("the refused sheet cost an attempt: this is attempt %d", receipt.Attempt)
	}
}
