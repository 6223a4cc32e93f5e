package review_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A markingDesk is a class that has been set the levelling lab, whose 18 steps are worth a point each.
type markingDesk struct {
	*coursetest.World
	coursetest.Class
	assignment store.Assignment
}

func newMarkingDesk(t *testing.T, students int, adjust ...func(*store.Assignment)) *markingDesk {
	t.Helper()
	d := &markingDesk{World: coursetest.New(t)}
	d.Class = d.World.Class(students)
	d.assignment = d.Assign(d.Class, "levelling", adjust...)
	return d
}

// task returns a student's task as the teacher sees it.
func (d *markingDesk) task(student int) tasks.Task {
	d.T.Helper()
	task, err := d.Tasks.Task(d.T.Context(), d.Teacher, d.Task(d.Students[student], d.assignment).Task.ID)
	d.Check(err)
	return task
}

// handIn submits a sheet with one mistake, or with none for the step "". It returns the submission's id.
func (d *markingDesk) handIn(student int, step string, diagnosis grader.Diagnosis) int64 {
	d.T.Helper()
	task := d.task(student)
	simulated := grader.Simulation{Seed: uint64(student), Mistake: grader.Mistake{Step: step, Diagnosis: diagnosis}}
	return d.Submit(d.Students[student], task, task.Worksheet.Simulate(simulated)).ID
}

func (d *markingDesk) wantScore(student int, want float64) {
	d.T.Helper()
	if got := d.task(student).Task.Score; got == nil || math.Abs(*got-want) > 1e-9 {
		d.T.Errorf("student %d has the score %v, want %v", student, *cmp.Or(got, new(math.NaN())), want)
	}
}

func (d *markingDesk) log(student int) []store.LoggedChange {
	d.T.Helper()
	log, err := d.Store.MarkLog(d.T.Context(), d.task(student).Task.ID)
	d.Check(err)
	return log
}
