package coursetest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

// A Desk is a teacher at work on a course that starts with one empty group, SIM-1.
type Desk struct {
	*World
	Taught Class
}

// NewDesk returns a desk in an empty world.
func NewDesk(t *testing.T) Desk {
	w := New(t)
	return Desk{w, w.Class(0)}
}

// TryImport imports a list from its text.
func (d Desk) TryImport(text string, how courses.RosterImport) (courses.RosterPlan, error) {
	d.T.Helper()
	list, err := roster.Read([]byte(text))
	d.Check(err)
	how.Students = list.Students
	return d.Courses.ImportRoster(d.T.Context(), d.Taught.Teacher, d.Taught.Course.ID, how)
}

// ImportList is TryImport for a list that must be taken.
func (d Desk) ImportList(text, group string) courses.RosterPlan {
	d.T.Helper()
	plan, err := d.TryImport(text, courses.RosterImport{Group: group})
	d.Check(err)
	return plan
}

// Students lists the course by group and name.
func (d Desk) Students() []store.Student {
	d.T.Helper()
	students, err := d.Courses.Students(d.T.Context(), d.Taught.Teacher, d.Taught.Course.ID)
	d.Check(err)
	return students
}

// WantList compares each student's group, number, name and record book.
func (d Desk) WantList(want string) {
	d.T.Helper()
	var lines []string
	for _, s := range d.Students() {
		lines = append(lines, strings.TrimSpace(fmt.Sprint(s.GroupName, " ", s.ListNumber, " ", s.Name, " ", s.RecordBook)))
	}
	if got := strings.Join(lines, "; "); got != want {
		d.T.Errorf("the list is\n%s, want\n%s", got, want)
	}
}

// Actor returns a student by their place in Students.
func (d Desk) Actor(i int) access.Actor { return access.Actor{User: d.Students()[i].User} }

// ByRule sets how an assignment deals its variants.
func ByRule(rule store.VariantRule) func(*store.Assignment) {
	return func(a *store.Assignment) { a.VariantRule = rule }
}

// Update stores an assignment's rules and groups.
func (d Desk) Update(a store.Assignment, groupIDs ...int64) {
	d.T.Helper()
	_, err := d.Assignments.Update(d.T.Context(), d.Taught.Teacher, a, groupIDs, fault.AnyLoss)
	d.Check(err)
}

// WantVariants compares the variants in the order of the students' names, each with the reason why it stands in.
func (d Desk) WantVariants(a store.Assignment, want string) {
	d.T.Helper()
	list, err := d.Assignments.VariantList(d.T.Context(), d.Taught.Teacher, a.ID)
	d.Check(err)
	var got []string
	for _, line := range list.Lines {
		got = append(got, strings.TrimSuffix(line.Task.VariantID+":"+line.Why, ":"))
	}
	if strings.Join(got, " ") != want {
		d.T.Errorf("%s by %s gives %v, want %s", a.Lab, a.VariantRule, got, want)
	}
}
