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
	probe       Probe
}

// A Probe says whether a course has a tab, and how many things wait behind it.
type Probe func(c *Context, courseID int64) (shown bool, count int, err error)

// With returns a course's tab that asks a probe each time it is drawn.
func (l Link) With(probe Probe) Link {
	l.probe = probe
	return l
}

// A MenuItem is a link as a template shows it.
type MenuItem struct {
	Label, Path string
	Current     bool
	Count       int
	probe       Probe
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
func (v *view) CourseHead(course store.Course) (head courseHead, err error) {
	head.Course = course
	for _, tab := range v.menu(CourseTabs, CoursePath(course.ID)) {
		shown := true
		if tab.probe != nil {
			if shown, tab.Count, err = tab.probe(v.request, course.ID); err != nil {
				return head, err
			}
		}
		if shown || tab.Current {
			head.Tabs = append(head.Tabs, tab)
		}
	}
	return head, nil
}

// menu marks as current the link with the longest path that the page is under.
func (v *view) menu(at place, prefix string) []MenuItem {
	var items []MenuItem
	current := -1
	for _, l := range v.request.Site.links {
		if l.place != at {
			continue
		}
		path := prefix + l.path
		under := v.Path == path || strings.HasPrefix(v.Path, path+"/")
		if under && (current < 0 || len(path) > len(items[current].Path)) {
			current = len(items)
		}
		items = append(items, MenuItem{Label: l.label, Path: path, probe: l.probe})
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
func (p place) Link(order int, label, path string) Link {
	return Link{place: p, order: order, label: label, path: path}
}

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
