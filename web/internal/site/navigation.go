package site

import (
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

// A place is a menu that areas add links to.
type place string

// The menus.
const (
	StudentMenu place = "student" // the top bar
	TeacherMenu place = "teacher" // the top bar
	AdminTabs   place = "admin"
	AccountTabs place = "account"
	// CourseTabs have paths under /courses/ID.
	CourseTabs place = "course"
	// AssignmentTabs have paths under /assignments/ID.
	AssignmentTabs place = "assignment"
)

// A Link is an entry in a menu.
type Link struct {
	place       place
	order       int
	label, path string
}

// A MenuItem is a link as a template shows it.
type MenuItem struct {
	Label, Path string
	Current     bool
}

// TopMenu lists the actor's links in the top bar.
func (v *view) TopMenu() []MenuItem {
	switch {
	case v.Actor.IsStudent():
		return v.menu(StudentMenu, "")
	case !v.Actor.IsTeacher():
		return nil
	}
	items := v.menu(TeacherMenu, "")
	if tabs := v.AdminTabs(); v.Actor.IsAdmin() && len(tabs) > 0 {
		items = append(items, MenuItem{Label: "nav.admin", Path: tabs[0].Path, Current: strings.HasPrefix(v.Path, "/admin/")})
	}
	return items
}

// AdminTabs lists the administrator's pages.
func (v *view) AdminTabs() []MenuItem { return v.menu(AdminTabs, "") }

// AccountTabs lists the pages of the actor's own account.
func (v *view) AccountTabs() []MenuItem { return v.menu(AccountTabs, "") }

// A courseHead is what the partial "course-head" shows.
type courseHead struct {
	Course store.Course
	Tabs   []MenuItem
}

// CourseHead returns a course's heading and tabs.
func (v *view) CourseHead(course store.Course) courseHead {
	return courseHead{course, v.menu(CourseTabs, CoursePath(course.ID))}
}

// menu marks as current the link with the longest path that the page is under.
func (v *view) menu(at place, prefix string) []MenuItem {
	var items []MenuItem
	current := -1
	for _, l := range v.links {
		if l.place != at {
			continue
		}
		path := prefix + l.path
		under := v.Path == path || strings.HasPrefix(v.Path, path+"/")
		if under && (current < 0 || len(path) > len(items[current].Path)) {
			current = len(items)
		}
		items = append(items, MenuItem{Label: l.label, Path: path})
	}
	if current >= 0 {
		items[current].Current = true
	}
	return items
}

// CoursePath returns /courses/ID.
func CoursePath(id int64) string { return PathTo("courses", id) }

// PathTo returns /KIND/ID.
func PathTo(kind string, id int64) string { return "/" + kind + "/" + strconv.FormatInt(id, 10) }

// Link returns an entry of the menu. Lower orders come first, and label is a translation's key.
func (p place) Link(order int, label, path string) Link { return Link{p, order, label, path} }

// An assignmentHead is what the partial "assignment-head" shows.
type assignmentHead struct {
	Course store.Course
	Title  grader.Text
	Tabs   []MenuItem
}

// AssignmentHead returns an assignment's crumbs, heading and tabs.
func (v *view) AssignmentHead(course store.Course, a store.Assignment, title grader.Text) assignmentHead {
	return assignmentHead{course, title, v.menu(AssignmentTabs, PathTo("assignments", a.ID))}
}
