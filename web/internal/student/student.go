// Package student has a task's pages: the worksheet, its feedback and report, the workbook, the example, practice and the solution.
// It imports the rules, site and sheetview, and no other area.
package student

import (
	"embed"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/internal/workbook"
	"github.com/korelat/korelat/web/internal/site"
)

const (
	sheetLimit site.BodyLimit = grader.MaxSheetBytes
	// workbookLimit leaves room for a file somewhat too large to get the workbook's own advice.
	workbookLimit site.BodyLimit = 2 * workbook.MaxBytes
)

//go:embed templates locales
var files embed.FS

type pages struct {
	tasks     *tasks.Service
	gradebook *gradebook.Service
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	s := &pages{rules.Tasks, rules.Gradebook}
	return site.Area{
		Name: "student", Files: files,
		Links: []site.Link{site.StudentMenu.Link(10, "student.labs", "/")},
		Routes: func(r site.Routers) {
			r.Student.Home(s.home)
			r.Student.Post("/attempts/:submission/second-look", s.askSecondLook)
			r.User.Get("/tasks/:task", s.showTask)
			r.Student.Post("/tasks/:task/submit", s.submit, sheetLimit)
			r.Student.Post("/tasks/:task/save", s.saveForm, sheetLimit)
			r.Student.Post("/tasks/:task/draft", s.saveDraft, sheetLimit)
			r.Student.Post("/tasks/:task/checks", s.checkOwn, sheetLimit)
			r.Teacher.Get("/tasks/:task/key", s.downloadKey)
			r.User.Get("/tasks/:task/workbook", s.downloadWorkbook)
			r.Student.Post("/tasks/:task/workbook", s.uploadWorkbook, workbookLimit)
			r.User.Get("/tasks/:task/example", s.showExample)
			r.User.Get("/tasks/:task/solution", s.showSolution)
			r.User.Get("/attempts/:submission", s.showAttempt)
			r.User.Get("/attempts/:submission/report", s.showReport)
			r.Teacher.Get("/assignments/:assignment/preview/key", s.downloadPreviewKey)
			rehearsalPages{s, s.practice}.addTo(r.User, "/tasks/:task/practice/:round")
			rehearsalPages{s, s.preview}.addTo(r.Teacher, "/assignments/:assignment/preview")
		},
	}
}

// A taskHead is what every page of a task starts with.
type taskHead struct {
	Task tasks.Task
	Tabs []site.MenuItem
	// Closed says why nothing can be handed in, or is empty.
	Closed string
	// Unscored pages show other data than the student's, and so leave out the variant and the score.
	Unscored bool
}

const (
	worksheetTab = "student.worksheet"
	attemptsTab  = "student.results"
	exampleTab   = "student.example"
	practiceTab  = "student.practice"
	solutionTab  = "student.solution"
)

func newTaskHead(c *site.Context, task tasks.Task, current string) taskHead {
	head := taskHead{Task: task, Unscored: current == exampleTab || current == practiceTab}
	head.Task.Worksheet = nil
	if closed := task.Closed(); closed != nil {
		head.Closed = c.Message(closed)
	}
	base := site.PathTo("tasks", task.Task.ID)
	add := func(label, path string) {
		head.Tabs = append(head.Tabs, site.MenuItem{Label: label, Path: path, Current: label == current})
	}
	add(worksheetTab, base)
	if last := task.Task.LastSubmissionID; last != nil {
		add(attemptsTab, site.PathTo("attempts", *last))
	}
	add(exampleTab, base+"/example")
	if task.Assignment.Practice {
		add(practiceTab, base+"/practice/1")
	}
	if task.SolutionReleased() || c.Actor.IsTeacher() {
		add(solutionTab, base+"/solution")
	}
	return head
}
