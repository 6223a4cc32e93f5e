package assignments_test

import (
	"fmt"
	"math"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/variants"
)

func TestVariantRules(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	d.ImportList("№;ПІБ;Залікова\n1;Анна А;0017\n4;Богдан Б;21/020-з\n5;Віра В;\n7;Гліб Г;0027\n31;Дана Д;0003", "")
	d.Check(d.Courses.UpdateGroup(t.Context(), d.Taught.Teacher, d.Taught.Group.ID, "SIM-1", 3))
	d.WantVariants(d.Assign(d.Taught, "levelling"), "1 4 5 7 31")
	d.WantVariants(d.Assign(d.Taught, "intersection"), "G1:broken G2:broken 5 7 G3:missing")
	d.WantVariants(d.Assign(d.Taught, "central-figure"), "1 4 G1:missing 7 G2:missing")
	d.WantVariants(d.Assign(d.Taught, "mean"), "3-1 3-4 3-5 3-7 G1:missing")
	d.WantVariants(d.Assign(d.Taught, "levelling", coursetest.ByRule(store.ByRecordBook)), "7 10 G1:no_book 7 3")
	d.WantVariants(d.Assign(d.Taught, "double", coursetest.ByRule(store.ByRecordBook)), "3-7 3-10 G1:no_book 3-7 3-3")
	d.WantVariants(d.Assign(d.Taught, "levelling", coursetest.ByRule(store.Generated)), "G1 G2 G3 G4 G5")
	d.WantVariants(d.Assign(d.Taught, "traverse"), "G1 G2 G3 G4 G5")
}

func TestEveryLabGivesSoundDistinctVariants(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	d.Taught = d.Class(6)
	for _, lab := range grader.Labs() {
		a := d.Assign(d.Taught, lab.ID)
		seen := map[string]bool{fmt.Sprint(lab.Example().Rows): true}
		for _, student := range d.Taught.Students {
			variant := d.Task(student, a).Worksheet.Variant()
			if seen[fmt.Sprint(variant.Rows)] || variant.ID == variants.ExampleID {
				t.Errorf("%s: variant %s is the example or a classmate's", lab.ID, variant.ID)
			}
			seen[fmt.Sprint(variant.Rows)] = true
		}
	}
}

func TestLatecomersAndTheSecretSeed(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	d.ImportList("Богдан Б\nВіра В", "")
	listed, generated, again := d.Assign(d.Taught, "levelling"), d.Assign(d.Taught, "mean", coursetest.ByRule(store.Generated)), d.Assign(d.Taught, "mean", coursetest.ByRule(store.Generated))
	d.ImportList("1. Анна А\n2. Богдан Б\n3. Віра В\n4. Гліб Г", "")
	d.WantVariants(listed, "G1:taken 1 2 4")
	d.WantVariants(generated, "G3 G1 G2 G4")
	rows := func(i int, a store.Assignment) [][]string { return d.Task(d.Actor(i), a).Worksheet.Variant().Rows }
	if reflect.DeepEqual(rows(0, generated), rows(1, generated)) || reflect.DeepEqual(rows(1, generated), rows(1, again)) {
		t.Error("generated data repeats")
	}
	view, err := d.Assignments.View(t.Context(), d.Taught.Teacher, generated.ID)
	if err != nil || view.Seed != "" || len(generated.Seed) < 20 {
		t.Errorf("the seed is shown or weak: %q, %v", view.Seed, err)
	}
}

func TestNobodyIsMissedWhileALabIsBeingAssigned(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	var all sync.WaitGroup
	for i := range 6 {
		all.Go(func() {
			_, addErr := d.Courses.AddStudent(t.Context(), d.Taught.Teacher, d.Taught.Group.ID, roster.Student{Name: fmt.Sprint("Simulated student ", i)})
			_, err := d.Assignments.Assign(t.Context(), d.Taught.Teacher, assignments.Default(d.Taught.Course.ID, "levelling"), []int64{d.Taught.Group.ID})
			if addErr != nil || err != nil {
				t.Error(addErr, err)
			}
		})
	}
	all.Wait()
	views, err := d.Assignments.List(t.Context(), d.Taught.Teacher, d.Taught.Course.ID)
	d.Check(err)
	for _, view := range views {
		if view.Students != 6 || view.StandIns != 0 {
			t.Errorf("an assignment has %+v", view.AssignmentTally)
		}
	}
}

func TestChangesSpareStartedWork(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	d.ImportList("2. Анна А\n3. Богдан Б\n5. Віра В", "")
	a := d.Assign(d.Taught, "intersection", coursetest.ByRule(store.ByHand))
	submitted, drafted, idle := d.Task(d.Actor(0), a), d.Task(d.Actor(1), a), d.Task(d.Actor(2), a)
	d.Submit(d.Actor(0), submitted, submitted.Worksheet.Key())
	_, err := d.Tasks.SaveDraft(ctx, d.Actor(1), drafted, tasks.Edits(drafted.Worksheet.Key()))
	d.Check(err)

	set := func(chosen map[int64]string) error {
		return d.Assignments.SetVariants(ctx, d.Taught.Teacher, a.ID, chosen)
	}
	for _, id := range []string{"1", "99", variants.ExampleID} {
		d.Refused(set(map[int64]string{drafted.Task.ID: "8", idle.Task.ID: id}), fault.Invalid)
	}
	d.Refused(set(map[int64]string{submitted.Task.ID: "9"}), fault.Conflict)
	d.Check(set(map[int64]string{submitted.Task.ID: "2", idle.Task.ID: "9"}))
	d.WantVariants(a, "2 3 9")
	if got := d.Task(d.Actor(2), a).Worksheet.Variant().ID; got != "9" {
		t.Errorf("the student still sees variant %s", got)
	}

	a.VariantRule = store.Generated
	d.Update(a, d.Taught.Group.ID)
	d.WantVariants(a, "2 3 G1")
	d.Check(set(map[int64]string{idle.Task.ID: assignments.NewGenerated}))
	d.WantVariants(a, "2 3 G2")
	d.Update(a)
	d.WantVariants(a, "2 3")
	d.Refused(d.Assignments.Delete(ctx, d.Taught.Teacher, a.ID), fault.Conflict)
	d.Refused(d.Courses.Delete(ctx, d.Taught.Teacher, d.Taught.Course.ID), fault.Conflict)
}

func TestBadRulesAreRefused(t *testing.T) {
	t.Parallel()
	d, now := coursetest.NewDesk(t), time.Now()
	for _, spoil := range []func(*store.Assignment){
		func(a *store.Assignment) { a.Lab = "none" },
		func(a *store.Assignment) { a.Counting = "worst" },
		func(a *store.Assignment) { a.MaxAttempts = -1 },
		func(a *store.Assignment) { a.LatePenalty = math.NaN() },
		func(a *store.Assignment) { a.OpensAt, a.Deadline = &now, &now },
		func(a *store.Assignment) { a.VariantTableID = new(int64(1)) },
		func(a *store.Assignment) { a.Settings.Steps = map[string]grader.StepSettings{"none": {}} },
	} {
		a := assignments.Default(d.Taught.Course.ID, "levelling")
		spoil(&a)
		_, err := d.Assignments.Assign(t.Context(), d.Taught.Teacher, a, []int64{d.Taught.Group.ID})
		d.Refused(err, fault.Invalid)
	}
	_, err := d.Assignments.Assign(t.Context(), d.Taught.Teacher, assignments.Default(d.Taught.Course.ID, "levelling"), []int64{d.Class(1).Group.ID})
	d.Refused(err, fault.Invalid)
}

func TestLocalTimesAcrossDaylightSaving(t *testing.T) {
	for _, c := range [][3]string{
		{"2027-01-15T23:59", "Europe/Kyiv", "2027-01-15T21:59"},
		{"15.7.2027 23:59", "Europe/Kyiv", "2027-07-15T20:59"},
		{"2027-03-28T02:59", "Europe/Kyiv", "2027-03-28T00:59"},
		{"2027-03-28T03:30", "Europe/Kyiv", ""},
		{"2027-03-28T04:00", "Europe/Kyiv", "2027-03-28T01:00"},
		{"2027-10-31T02:59", "Europe/Kyiv", "2027-10-30T23:59"},
		{"2027-10-31T03:30", "Europe/Kyiv", "2027-10-31T01:30"},
		{"2027-11-07T01:30", "America/New_York", "2027-11-07T06:30"},
		{"2027-02-30T10:00", "UTC", ""},
	} {
		moment, err := localtime.Parse(c[0], c[1])
		if got := localtime.Field(moment, "UTC"); got != c[2] || (err != nil) != (c[2] == "") {
			t.Errorf("%s in %s is %q UTC (%v), want %q", c[0], c[1], got, err, c[2])
		}
	}
}

func TestExtensionsAndNewRulesRecount(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	d.ImportList("Анна А\nБогдан Б", "")
	a := d.Assign(d.Taught, "levelling", func(a *store.Assignment) {
		a.Deadline, a.LateRule, a.LatePenalty, a.MaxAttempts = new(time.Now().Add(-time.Hour)), store.LateOnce, 0.25, 1
	})
	wantScores := func(want ...float64) {
		t.Helper()
		for i, score := range want {
			if got := *d.Task(d.Actor(i), a).Task.Score; math.Abs(got-score) > 1e-12 {
				t.Errorf("student %d has %v, want %v", i, got, score)
			}
		}
	}
	for i := range 2 {
		task := d.Task(d.Actor(i), a)
		d.Submit(d.Actor(i), task, task.Worksheet.Key())
	}
	wantScores(0.75, 0.75)
	id := d.Task(d.Actor(0), a).Task.ID
	d.Refused(d.Assignments.Extend(ctx, d.Taught.Teacher, id, new(a.Deadline.Add(-time.Hour)), 0, fault.AnyLoss), fault.Invalid)
	d.Refused(d.Assignments.Extend(ctx, d.Actor(0), id, nil, 5, fault.AnyLoss), fault.Forbidden)
	d.Check(d.Assignments.Extend(ctx, d.Taught.Teacher, id, new(time.Now().Add(time.Hour)), 2, fault.AnyLoss))
	wantScores(1, 0.75)
	if left := d.Task(d.Actor(0), a).AttemptsLeft(); left != 2 {
		t.Errorf("%d attempts are left", left)
	}
	a.LatePenalty = 0.5
	d.Update(a, d.Taught.Group.ID)
	wantScores(1, 0.5)
	var kinds string
	d.Check(d.Store.Pool.QueryRow(ctx, `SELECT string_agg(kind, ' ' ORDER BY id) FROM mark_log WHERE actor_id IS NOT NULL`).Scan(&kinds))
	if kinds != "extension rules" {
		t.Errorf("the log has %q", kinds)
	}
}

func TestCopyForNextYear(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	d.ImportList("Анна А", "")
	// A year on, this evening is on the other side of the change to winter time.
	deadline, err := localtime.Parse("2026-10-25T23:59", localtime.DefaultZone)
	d.Check(err)
	old := d.Assign(d.Taught, "levelling", func(a *store.Assignment) {
		a.Deadline, a.SolutionRelease, a.Settings.CarriedCredit = deadline, store.ReleaseNow, new(0.8)
	})
	next := d
	next.Taught.Course, err = d.Courses.Copy(ctx, d.Taught.Teacher, d.Taught.Course.ID, courses.CopyOptions{Title: "Next", ShiftDates: true, Archive: true})
	d.Check(err)
	next.WantList("")
	_, err = next.TryImport("Богдан Б", courses.RosterImport{Group: "B", GiveAssignments: true})
	d.Check(err)
	copies, err := d.Store.Assignments(ctx, next.Taught.Course.ID)
	d.Check(err)
	a := copies[0]
	next.WantVariants(a, "1")
	if got := localtime.Field(a.Deadline, localtime.DefaultZone); got != "2027-10-24T23:59" || a.Seed == old.Seed ||
		a.SolutionRelease != store.ReleaseNever || *a.Settings.CarriedCredit != 0.8 {
		t.Errorf("the copy is due on %s: %+v", got, a)
	}
	_, err = d.TryImport("Віра В", courses.RosterImport{})
	d.Refused(err, fault.Conflict)
	d.Check(d.Courses.Archive(ctx, d.Taught.Teacher, d.Taught.Course.ID, false))
	d.ImportList("Віра В", "")

	student := next.Actor(0)
	d.Check(d.Courses.Delete(ctx, d.Taught.Teacher, next.Taught.Course.ID))
	_, err = d.Store.User(ctx, student.ID)
	d.Refused(err, fault.NotFound)
}

func TestOwnTableIsDealtByPositionAndCopied(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	lab, err := grader.Find("levelling")
	d.Check(err)
	table := []variants.Variant{lab.Variants()[8], lab.Example()}
	table[0].ID, table[1].ID = "north", "south"
	id, err := d.Store.CreateOwnTable(ctx, d.Taught.Course.ID, lab.ID, "Ours")
	d.Check(err)
	d.Check(d.Store.SetVariants(ctx, id, table))
	const names, want = "Анна А\nБогдан Б\nВіра В", "north G1:broken G2:missing"
	d.ImportList(names, "")
	a := d.Assign(d.Taught, lab.ID, func(a *store.Assignment) { a.VariantTableID = &id })
	d.WantVariants(a, want)
	d.Check(d.Review.SetQuestions(ctx, d.Taught.Teacher, a.ID, store.QuestionList{Questions: []string{"Why?"}, Rule: "all", PerStudent: 1}, 0.2, fault.AnyLoss))

	d.Taught.Course, err = d.Courses.Copy(ctx, d.Taught.Teacher, d.Taught.Course.ID, courses.CopyOptions{Title: "Next"})
	d.Check(err)
	_, err = d.TryImport(names, courses.RosterImport{Group: "B", GiveAssignments: true})
	d.Check(err)
	copies, err := d.Store.Assignments(ctx, d.Taught.Course.ID)
	d.Check(err)
	d.WantVariants(copies[0], want)
	questions, err := d.Store.QuestionList(ctx, copies[0].ID)
	if err != nil || len(questions.Questions) != 1 || copies[0].WrittenShare != 0.2 || *copies[0].VariantTableID == id {
		t.Errorf("the copy is %+v with %+v, %v", copies[0], questions, err)
	}
}
