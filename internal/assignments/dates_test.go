package assignments_test

import (
	"testing"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

func TestEachGroupHasItsOwnDates(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	d.ImportList("Андрій А\nБогдан Б\nВіктор В", "SIM-1")
	later := d.ImportList("Галина Г", "SIM-2").Groups[0].Group.ID
	in := func(hours time.Duration) *time.Time {
		return new(time.Now().Add(hours * time.Hour).Truncate(time.Second))
	}
	a := assignments.Default(d.Taught.Course.ID, "levelling")
	a.Deadline, a.SolutionRelease = in(1), store.ReleaseAfterDeadline
	a.GroupDates = []store.GroupDates{{GroupID: later, Dates: store.Dates{GroupOpensAt: in(3)}}}
	teacher, groups := d.Taught.Teacher, []int64{d.Taught.Group.ID, later}
	_, err := d.Assignments.Assign(ctx, teacher, a, groups)
	d.Refused(err, fault.Invalid) // it would open after the common deadline
	due := in(5)
	a.GroupDates[0].GroupDeadline = due
	a, err = d.Assignments.Assign(ctx, teacher, a, groups)
	d.Check(err)

	twin, seen, mover, thursday := d.Actor(0), d.Actor(1), d.Actor(2), d.Actor(3)
	id := func(student access.Actor) int64 {
		task, err := d.Store.StudentTask(ctx, a.ID, student.ID)
		d.Check(err)
		return task.ID
	}
	_, err = d.Tasks.Task(ctx, thursday, id(thursday))
	d.Refused(err, fault.Forbidden)
	for _, wait := range []time.Duration{2 * time.Hour, 2 * time.Hour} {
		d.Clock.Advance(wait)
		_, err = d.Tasks.Solution(ctx, twin, id(twin))
		d.Refused(err, fault.Forbidden) // number 1 of the other group has the same data
	}
	key := d.Task(thursday, a).Worksheet.Key()
	d.Submit(thursday, d.Task(thursday, a), key)
	_, err = d.Tasks.Submit(ctx, twin, id(twin), tasks.HandIn{Sheet: key})
	d.Refused(err, fault.Conflict)

	_, err = d.Tasks.Solution(ctx, seen, id(seen))
	d.Check(err)
	for student, want := range map[access.Actor]*time.Time{seen: a.Deadline, mover: due} {
		d.Check(d.Courses.UpdateStudent(ctx, teacher, later, student.ID, roster.Student{Name: student.Name}))
		if got := d.Task(student, a).Deadline(); !got.Equal(*want) {
			t.Errorf("moved, %s has until %v, want %v", student.Name, got, want)
		}
	}
	d.Check(d.Courses.UpdateStudent(ctx, teacher, d.Taught.Group.ID, thursday.ID, roster.Student{Name: thursday.Name}))
	d.Update(a, groups...)
	if d.Task(thursday, a).Overdue() || !d.Task(seen, a).Overdue() {
		t.Error("a move, and then saving the same rules, changed who is late")
	}
	d.Clock.Advance(2 * time.Hour)
	_, err = d.Tasks.Solution(ctx, twin, id(twin))
	d.Check(err)
}

func TestLabsKeepTheTeachersOrder(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	d.Assign(d.Taught, "mean")
	second := d.Assign(d.Taught, "double")
	for range 2 {
		d.Check(d.Assignments.Move(ctx, d.Taught.Teacher, second.ID, true))
	}
	d.Assign(d.Taught, "levelling", func(a *store.Assignment) { a.Deadline = new(time.Now().Add(-time.Hour)) })
	d.Assign(d.Taught, "mean")
	views, err := d.Assignments.List(ctx, d.Taught.Teacher, d.Taught.Course.ID)
	d.Check(err)
	for i, offer := range assignments.Offers(views, time.Now()) {
		if offer.Lab != []string{"double", "mean", "levelling", "mean"}[i] || offer.Overdue != (i == 2) || offer.Repeated != (i == 3) {
			t.Errorf("offer %d is %s, overdue %v, repeated %v", i, offer.Lab, offer.Overdue, offer.Repeated)
		}
	}
}
