package tasks_test

import (
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

func afterOneAttempt(a *store.Assignment) {
	a.MaxAttempts, a.SolutionRelease = 1, store.ReleaseAfterAttempts
}

// spend uses up a student's one attempt, and returns what asks for the solution.
func spend(w *coursetest.World, student access.Actor, a store.Assignment) func() error {
	task := w.Task(student, a)
	w.Submit(student, task, task.Worksheet.Key())
	return func() error {
		_, err := w.Tasks.Solution(w.T.Context(), student, task.Task.ID)
		return err
	}
}

func joinWithBook(w *coursetest.World, class coursetest.Class, name, recordBook string) access.Actor {
	w.Check(w.Courses.SetJoining(w.T.Context(), class.Teacher, class.Group.ID, true))
	group, err := w.Store.Group(w.T.Context(), class.Group.ID)
	w.Check(err)
	account := accounts.NewAccount{Name: "Simulated " + name, Login: name, Password: coursetest.Password}
	student, err := w.Courses.JoinAsNew(w.T.Context(), group.JoinCode, account, recordBook)
	w.Check(err)
	return student
}

func TestSolutionWaitsForAClassmateWithTheSameData(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	class := w.Class(0)
	a := w.Assign(class, "levelling", afterOneAttempt, func(a *store.Assignment) { a.VariantRule = store.ByRecordBook })
	first, second := joinWithBook(w, class, "first", "0017"), joinWithBook(w, class, "second", "0027")
	w.Check(spend(w, joinWithBook(w, class, "apart", "0018"), a)())

	solution := spend(w, second, a)
	w.Refused(solution(), fault.Forbidden)
	w.Check(spend(w, first, a)())
	w.Check(solution())
	w.Check(w.Assignments.Extend(t.Context(), class.Teacher, w.Task(first, a).Task.ID, nil, 1, fault.AnyLoss))
	w.Refused(solution(), fault.Forbidden)
}

func TestDataWhoseSolutionWasSeenIsNotDealtAgain(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	class := w.Class(0)
	a := w.Assign(class, "levelling", afterOneAttempt, func(a *store.Assignment) { a.VariantRule = store.ByRecordBook })
	scout := joinWithBook(w, class, "scout", "0027")
	w.Check(spend(w, scout, a)())
	_, err := w.Courses.EraseStudent(t.Context(), class.Teacher, class.Course.ID, scout.ID)
	w.Check(err)

	task := w.Task(joinWithBook(w, class, "latecomer", "0017"), a).Task
	if !task.Generated || task.Replaces != "7" {
		t.Errorf("the latecomer has variant %s", task.VariantID)
	}
	w.Refused(w.Assignments.SetVariants(t.Context(), class.Teacher, a.ID, map[int64]string{task.ID: "7"}), fault.Conflict)
}

func TestSolutionWaitsForAnotherAssignmentWithTheSameNumbers(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	early := w.Class(1)
	late := early
	var err error
	late.Group, err = w.Courses.CreateGroup(t.Context(), early.Teacher, early.Course.ID, "SIM-2")
	w.Check(err)
	w.Check(w.Store.Enrol(t.Context(), late.Group.ID, w.User(store.RoleStudent).ID, 1))
	withTable := func(row string) func(*store.Assignment) {
		table := "variant;S1_km;S2_km;S3_km;S4_km;S5_km;S6_km;assess_line;assess_point\n" + row
		id, err := w.Catalogue.CreateTable(t.Context(), early.Teacher, early.Course.ID, "levelling", "Own", []byte(table))
		w.Check(err)
		return func(a *store.Assignment) { a.VariantTableID = &id }
	}
	opens := time.Now().Add(time.Hour)
	w.Assign(late, "levelling", withTable("a;7,00;9;13;14;15;16;1;D"), func(a *store.Assignment) {
		a.OpensAt, a.Deadline = &opens, new(opens.Add(time.Hour))
	})
	shown := w.Assign(early, "levelling", withTable("1;7;9;13;14;15;16;1;D"), func(a *store.Assignment) {
		a.SolutionRelease = store.ReleaseNow
	})
	solution := spend(w, early.Students[0], shown)
	w.Refused(solution(), fault.Forbidden)
	w.Clock.Advance(3 * time.Hour)
	w.Check(solution())
}

func TestTheExampleWrittenOtherwiseIsNotHandedOut(t *testing.T) {
	t.Parallel()
	w, ctx := coursetest.New(t), t.Context()
	class := w.Class(1)
	network, err := os.ReadFile("testdata/own-lab.csv")
	w.Check(err)
	table, err := os.ReadFile("testdata/own-lab-table.csv")
	w.Check(err)
	d, err := w.Catalogue.ReadNetwork(ctx, class.Teacher, class.Course.ID, network)
	w.Check(err)
	d.Title, d.Assess = "Own", []grader.Quantity{{Point: "P"}}
	id, err := w.Catalogue.CreateLab(ctx, class.Teacher, class.Course.ID, d)
	w.Check(err)
	lab := fmt.Sprint("own-", id)
	tableID, err := w.Catalogue.CreateTable(ctx, class.Teacher, class.Course.ID, lab, "Own", table)
	w.Check(err)

	task := w.Task(class.Students[0], w.Assign(class, lab, func(a *store.Assignment) { a.VariantTableID = &tableID }))
	if !task.Task.Generated || task.Task.Replaces != "1" {
		t.Errorf("the student has variant %s", task.Task.VariantID)
	}
	audited, err := w.Catalogue.OwnTable(ctx, class.Teacher, class.Course.ID, tableID)
	w.Check(err)
	if !slices.ContainsFunc(audited.Findings, func(f grader.Finding) bool { return f.Broken && f.Code == "example" }) {
		t.Errorf("the table's page says %v", audited.Findings)
	}
}
