package web

import (
	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/tasks"
)

// A taskHead is what every page of a task starts with.
type taskHead struct {
	Task tasks.Task
	Tabs []menuItem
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

func (s *server) newTaskHead(c echo.Context, task tasks.Task, current string) taskHead {
	head := taskHead{Task: task, Unscored: current == exampleTab || current == practiceTab}
	head.Task.Worksheet = nil
	if closed := task.Closed(); closed != nil {
		head.Closed = s.message(c, describe(closed))
	}
	base := pathTo("tasks", task.Task.ID)
	add := func(label, path string) { head.Tabs = append(head.Tabs, menuItem{label, path, label == current}) }
	add(worksheetTab, base)
	if last := task.Task.LastSubmissionID; last != nil {
		add(attemptsTab, pathTo("attempts", *last))
	}
	add(exampleTab, base+"/example")
	if task.Assignment.Practice {
		add(practiceTab, base+"/practice/1")
	}
	if task.SolutionReleased() || actorOf(c).IsTeacher() {
		add(solutionTab, base+"/solution")
	}
	return head
}
