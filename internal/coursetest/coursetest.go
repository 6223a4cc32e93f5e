// Package coursetest sets up a course's rules on a test database, with simulated people in it.
// It writes accounts and groups straight to the store, which is quick and keeps tests apart.
// It imports the rules, and only tests import it.
package coursetest

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/password"
	"github.com/korelat/korelat/internal/pgtest"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/wiring"
)

// Password is the password of every account made here.
const Password = "simulated password"

var passwordHash = sync.OnceValues(func() (string, error) { return password.Hash(context.Background(), Password) })

// A World is the rules on a database of its own.
type World struct {
	T           testing.TB
	DatabaseURL string
	*wiring.Rules
	Clock  *Clock
	serial atomic.Int64
}

// New returns an empty world.
func New(t testing.TB) *World {
	t.Helper()
	return Open(t, pgtest.URL(t), "http://korelat.test")
}

// Open returns a world on a migrated database, such as a second copy of another world.
func Open(t testing.TB, databaseURL, baseURL string) *World {
	t.Helper()
	w := &World{T: t, DatabaseURL: databaseURL, Clock: &Clock{}}
	var err error
	var seeds atomic.Int64
	// A test gets the same generated variants at every run.
	newSeed := func() string { return fmt.Sprintf("SIMULATEDSECRETSEED%07d", seeds.Add(1)) }
	w.Rules, err = wiring.New(wiring.Config{
		Store: pgtest.Open(t, databaseURL), BaseURL: baseURL, Now: w.Clock.Now, NewSeed: newSeed, Logger: Logger(t),
	})
	w.Check(err)
	w.Check(w.Catalogue.LoadVariantTables(t.Context()))
	return w
}

// Logger writes warnings and errors to the test's log.
func Logger(t testing.TB) *slog.Logger {
	return slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
}

// Check ends the test on an error.
func (w *World) Check(err error) {
	w.T.Helper()
	if err != nil {
		w.T.Fatal(err)
	}
}

// Refused fails the test unless err has the code.
func (w *World) Refused(err error, code fault.Code) {
	w.T.Helper()
	if err == nil || fault.Describe(err).Code != code {
		w.T.Errorf("got error %v, want %s", err, code)
	}
}

// StartJobs works the job queue until the test ends.
func (w *World) StartJobs() {
	w.T.Helper()
	w.Check(w.Jobs.Start(w.T.Context()))
	w.T.Cleanup(func() { w.Check(w.Jobs.StopAndCancel(context.Background())) })
}

// User adds an account with the Password.
func (w *World) User(role store.Role) access.Actor {
	w.T.Helper()
	hash, err := passwordHash()
	w.Check(err)
	n := w.serial.Add(1)
	user := store.User{Role: role, Login: fmt.Sprint(role, n), Name: fmt.Sprintf("Simulated %s %02d", role, n)}
	user, err = w.Store.CreateUser(w.T.Context(), user, hash)
	w.Check(err)
	return access.Actor{User: user}
}

// A Class is a teacher's course with one group.
type Class struct {
	Teacher  access.Actor
	Course   store.Course
	Group    store.Group
	Students []access.Actor
}

// Class adds a new teacher with a course and a group of students.
func (w *World) Class(students int) Class {
	w.T.Helper()
	class := Class{Teacher: w.User(store.RoleTeacher)}
	var err error
	class.Course, err = w.Store.CreateCourse(w.T.Context(), "Simulated course", localtime.DefaultZone, class.Teacher.ID)
	w.Check(err)
	class.Group, err = w.Store.CreateGroup(w.T.Context(), store.Group{CourseID: class.Course.ID, Name: "SIM-1", U: 1})
	w.Check(err)
	for range students {
		student := w.User(store.RoleStudent)
		w.Check(w.Store.Enrol(w.T.Context(), class.Group.ID, student.ID, 0))
		class.Students = append(class.Students, student)
	}
	return class
}

// Assign sets a lab to the class, with the default rules as changed by adjust.
func (w *World) Assign(class Class, lab string, adjust ...func(*store.Assignment)) store.Assignment {
	w.T.Helper()
	assignment := assignments.Default(class.Course.ID, lab)
	for _, change := range adjust {
		change(&assignment)
	}
	assignment, err := w.Assignments.Assign(w.T.Context(), class.Teacher, assignment, []int64{class.Group.ID})
	w.Check(err)
	return assignment
}

// Task returns a student's task as they see it now. Its id is Task.Task.ID.
func (w *World) Task(student access.Actor, assignment store.Assignment) tasks.Task {
	w.T.Helper()
	stored, err := w.Store.StudentTask(w.T.Context(), assignment.ID, student.ID)
	w.Check(err)
	task, err := w.Tasks.Task(w.T.Context(), student, stored.ID)
	w.Check(err)
	return task
}

// Submit hands in a sheet.
func (w *World) Submit(student access.Actor, task tasks.Task, sheet grader.Sheet) tasks.Receipt {
	w.T.Helper()
	receipt, err := w.Tasks.Submit(w.T.Context(), student, task.Task.ID, tasks.HandIn{Sheet: sheet})
	w.Check(err)
	return receipt
}

// Eventually waits for a condition, for long enough on a busy machine.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !condition(); time.Sleep(25 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting for %s", what)
		}
	}
}

// AwaitLockWait waits until some query is held up by a lock.
func (w *World) AwaitLockWait() {
	w.T.Helper()
	Eventually(w.T, "a query to wait for a lock", func() (waiting bool) {
		w.Check(w.Store.Pool.QueryRow(w.T.Context(), `
			SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`).Scan(&waiting))
		return waiting
	})
}

// A Clock runs with the real one, at an offset.
type Clock struct{ offset atomic.Int64 }

// Now returns the clock's time.
func (c *Clock) Now() time.Time { return time.Now().Add(time.Duration(c.offset.Load())) }

// Advance moves the clock.
func (c *Clock) Advance(d time.Duration) { c.offset.Add(int64(d)) }

// Set moves the clock to a moment, from which it runs on.
func (c *Clock) Set(t time.Time) { c.offset.Store(int64(time.Until(t))) }

// OwnLab gives the class's course a lab on a simulated levelling grid, and returns its reference.
// The grid is ten points wide and has as many lines as asked for, from 2 to the limit.
func (w *World) OwnLab(class Class, method grader.Method, lines int, assess ...grader.Quantity) string {
	w.T.Helper()
	d := grader.Definition{Title: "Simulated grid", Method: method, Assess: assess}
	for i := 0; len(d.Observations) < lines; i++ {
		d.Points = append(d.Points, adjust.Point{ID: fmt.Sprint(i), Z: 100, HasZ: true, Height: adjust.Adjusted})
		for _, from := range []int{i - 1, i - 10} {
			if n := len(d.Observations); from >= 0 && n < lines {
				d.Observations = append(d.Observations, adjust.Observation{
					Kind: adjust.HeightDifference, From: fmt.Sprint(from), To: fmt.Sprint(i),
					Value: float64(n*n%11-5) / 1000, Sigma: 0.003 + 0.001*float64(n%3),
				})
			}
		}
	}
	d.Points[0].Height, d.Points[len(d.Points)-1].Height = adjust.Fixed, adjust.Fixed
	id, err := w.Catalogue.CreateLab(w.T.Context(), class.Teacher, class.Course.ID, d)
	w.Check(err)
	return fmt.Sprint("own-", id)
}
