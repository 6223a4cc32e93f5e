package courses_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A faculty has two teachers, each with a course of their own.
type faculty struct {
	*coursetest.World
	a, b coursetest.Class
}

func newFaculty(t *testing.T) faculty {
	t.Parallel()
	w := coursetest.New(t)
	return faculty{w, w.Class(0), w.Class(0)}
}

// list imports the one student that these tests are about into a class, and returns their account there.
func (f faculty) list(class coursetest.Class) access.Actor {
	f.T.Helper()
	student := roster.Student{Name: "Simulated Student", RecordBook: "0017"}
	list := courses.RosterImport{Students: []roster.Student{student}, Group: class.Group.Name}
	plan, err := f.Courses.ImportRoster(f.T.Context(), class.Teacher, class.Course.ID, list)
	f.Check(err)
	user, err := f.Store.User(f.T.Context(), plan.Groups[0].Lines[0].UserID)
	f.Check(err)
	return access.Actor{User: user}
}

func (f faculty) share(class coursetest.Class, colleague access.Actor) {
	f.Check(f.Courses.AddColleague(f.T.Context(), class.Teacher, class.Course.ID, colleague.Login))
}

func (f faculty) reset(class coursetest.Class, student access.Actor) accounts.Slip {
	f.T.Helper()
	slip, err := f.Courses.ResetStudent(f.T.Context(), class.Teacher, class.Course.ID, student.ID)
	f.Check(err)
	return slip
}

// wantCourses uses a slip, and compares the courses whose tasks it opens.
func (f faculty) wantCourses(slip accounts.Slip, want ...int64) access.Actor {
	f.T.Helper()
	holder, err := f.Accounts.UseSlip(f.T.Context(), slip.Code, "chosen by the holder")
	f.Check(err)
	tasks, err := f.Tasks.List(f.T.Context(), holder)
	f.Check(err)
	var got []int64
	for _, task := range tasks {
		got = append(got, task.Course.ID)
	}
	if !slices.Equal(got, want) {
		f.T.Errorf("the slip opens courses %v, want %v", got, want)
	}
	return holder
}

func TestAnImportLinksNoAccountThatAnotherTeacherCouldHold(t *testing.T) {
	for _, leaves := range []bool{false, true} {
		t.Run(fmt.Sprint("the other teacher leaves: ", leaves), func(t *testing.T) {
			f := newFaculty(t)
			planted := f.list(f.b)
			f.share(f.b, f.a.Teacher)
			if leaves {
				f.Check(f.Courses.RemoveColleague(t.Context(), f.b.Teacher, f.b.Course.ID, f.b.Teacher.ID))
			}
			if f.list(f.a).ID == planted.ID {
				t.Error("the accounts were linked")
			}
		})
	}
}

func TestARemovedColleagueKeepsNoWayIntoTheCourse(t *testing.T) {
	f := newFaculty(t)
	f.Assign(f.a, "mean")
	f.Assign(f.b, "mean")
	student := f.list(f.a)
	f.share(f.a, f.b.Teacher)
	f.share(f.b, f.a.Teacher)
	if f.list(f.b).ID != student.ID {
		t.Fatal("two courses with the same teachers did not share an account")
	}
	kept := f.reset(f.b, student)
	f.Check(f.Courses.RemoveColleague(t.Context(), f.a.Teacher, f.a.Course.ID, f.b.Teacher.ID))

	_, err := f.Accounts.UseSlip(t.Context(), kept.Code, "chosen by the holder")
	f.Refused(err, fault.NotFound)
	slips, err := f.Courses.IssueSlips(t.Context(), f.b.Teacher, f.b.Group.ID)
	f.Check(err)
	f.wantCourses(slips[0], f.b.Course.ID)
	f.wantCourses(f.reset(f.a, student), f.a.Course.ID)
}

func TestAResetOpensOnlyTheTeachersOwnCourses(t *testing.T) {
	f := newFaculty(t)
	student := f.User(store.RoleStudent)
	var receipts []tasks.Receipt
	for _, class := range []coursetest.Class{f.a, f.b} {
		f.Check(f.Store.Enrol(t.Context(), class.Group.ID, student.ID, 0))
		task := f.Task(student, f.Assign(class, "mean"))
		receipts = append(receipts, f.Submit(student, task, task.Worksheet.Key()))
	}
	// Work that is kept after a removal is the other teacher's too.
	f.Check(f.Courses.RemoveStudent(t.Context(), f.a.Teacher, f.a.Course.ID, student.ID))

	slip := f.reset(f.b, student)
	holder := f.wantCourses(slip, f.b.Course.ID)
	if _, task, err := f.Tasks.Submission(t.Context(), holder, receipts[1].ID); err != nil || *task.Task.Score != 1 || !slip.NewLogin {
		t.Errorf("the work did not come to the new login: %v", err)
	}
	f.Check(f.Courses.UpdateStudent(t.Context(), f.a.Teacher, f.a.Group.ID, student.ID, roster.Student{Name: student.Name}))
	_, _, err := f.Tasks.Submission(t.Context(), holder, receipts[0].ID)
	f.Refused(err, fault.NotFound)
	_, err = f.Accounts.SignIn(t.Context(), student.Login, coursetest.Password, "home")
	f.Check(err)
	if again := f.reset(f.b, holder); again.NewLogin || again.Login != holder.Login {
		t.Errorf("a second reset made the login %s", again.Login)
	}
}

func TestAResetRemovesWhatTheLastHolderConnected(t *testing.T) {
	f := newFaculty(t)
	student := f.list(f.a)
	f.Check(f.Store.Connect(t.Context(), store.Identity{Kind: store.ByOIDC, Issuer: "https://uni.example", Subject: "holder"}, student.ID))
	f.reset(f.a, student)
	if left, err := f.Accounts.Connections(t.Context(), student); err != nil || len(left) > 0 {
		t.Errorf("%v is still connected (%v)", left, err)
	}
}
