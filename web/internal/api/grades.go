package api

import (
	"net/http"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

// guardJSON is part of each request that can lower marks.
type guardJSON struct {
	RefuseLowering bool `json:"refuse_lowering"`
}

func (g guardJSON) consent() fault.Consent {
	if g.RefuseLowering {
		return ""
	}
	return fault.AnyLoss
}

func (s *server) listMarks(c *site.Context) error {
	book, err := s.gradebook.Book(c.Ctx, c.Actor, c.ID("course"), 0)
	var tasks []store.Task
	for _, row := range book.Rows {
		for _, cell := range row.Cells {
			if cell != nil {
				tasks = append(tasks, cell.Task)
			}
		}
	}
	return replyList(c, tasks, err, newMarkJSON)
}

type totalJSON struct {
	StudentID  int64       `json:"student_id"`
	GroupID    int64       `json:"group_id"`
	Points     float64     `json:"points"`
	OutOfSoFar float64     `json:"out_of_so_far"`
	OutOf      float64     `json:"out_of"`
	NotPassed  int         `json:"not_passed"`
	Percent    int         `json:"percent"`
	ECTS       string      `json:"ects"`
	National   grader.Text `json:"national"`
}

func (s *server) listTotals(c *site.Context) error {
	book, err := s.gradebook.Book(c.Ctx, c.Actor, c.ID("course"), 0)
	return replyList(c, book.Rows, err, func(row gradebook.Row) totalJSON {
		t := row.Total
		return totalJSON{
			row.Student.ID, row.Student.GroupID, t.Points, t.OutOfSoFar, t.OutOf, t.Debts, t.Percent(), row.Grade.Letter, row.Grade.National,
		}
	})
}

// changeTask reads a request about a task that the actor may see, makes the change, and replies with the task as it then stands.
func changeTask[T any](s *server, c *site.Context, change func(taskID int64, request T) error) error {
	task, err := s.tasks.Task(c.Ctx, c.Actor, c.ID("task"))
	if err != nil {
		return err
	}
	var request T
	if c.Request().Method != http.MethodDelete {
		if err := readJSON(c, &request); err != nil {
			return err
		}
	}
	if err := change(task.Task.ID, request); err != nil {
		return err
	}
	task, err = s.tasks.Task(c.Ctx, c.Actor, task.Task.ID)
	task.Worksheet = nil
	return reply(c, http.StatusOK, task, err, newTaskJSON)
}

func missingField(name string) error {
	return fault.New(fault.Invalid, "api.missing_field", "Field", name)
}

type markRequest struct {
	Score   *float64 `json:"score"`
	Excused bool     `json:"excused"`
	Comment string   `json:"comment"`
	guardJSON
}

func (s *server) setMark(c *site.Context) error {
	return changeTask(s, c, func(id int64, r markRequest) error {
		if r.Score == nil && !r.Excused {
			return missingField("score")
		}
		if err := checkShare("score", r.Score); err != nil {
			return err
		}
		mark := store.TeacherMark{GivenScore: r.Score, Excused: r.Excused, MarkComment: r.Comment}
		return s.gradebook.SetMark(c.Ctx, c.Actor, id, mark, r.consent())
	})
}

func (s *server) removeMark(c *site.Context) error {
	return changeTask(s, c, func(id int64, r guardJSON) error {
		return s.gradebook.SetMark(c.Ctx, c.Actor, id, store.TeacherMark{}, r.consent())
	})
}

type defenceRequest struct {
	Defended *bool `json:"defended"`
	guardJSON
}

func (s *server) setDefended(c *site.Context) error {
	return changeTask(s, c, func(id int64, r defenceRequest) error {
		if r.Defended == nil {
			return missingField("defended")
		}
		return s.gradebook.SetDefended(c.Ctx, c.Actor, id, *r.Defended, r.consent())
	})
}

type extensionRequest struct {
	Deadline      *time.Time `json:"deadline"`
	ExtraAttempts int        `json:"extra_attempts"`
	guardJSON
}

func (s *server) extend(c *site.Context) error {
	return changeTask(s, c, func(id int64, r extensionRequest) error {
		return s.assignments.Extend(c.Ctx, c.Actor, id, r.Deadline, r.ExtraAttempts, r.consent())
	})
}
