package api

import (
	"cmp"
	"net/http"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/site"
)

// A markJSON is where one student stands in one assignment.
type markJSON struct {
	TaskID        int64      `json:"task_id"`
	AssignmentID  int64      `json:"assignment_id"`
	StudentID     int64      `json:"student_id"`
	Variant       string     `json:"variant"`
	AttemptsUsed  int        `json:"attempts_used"`
	Score         *float64   `json:"score"`
	Counted       *int64     `json:"counted_submission_id"`
	GivenScore    *float64   `json:"given_score"`
	Excused       bool       `json:"excused"`
	Comment       string     `json:"comment"`
	DefendedAt    *time.Time `json:"defended_at"`
	AwaitsDefence bool       `json:"awaits_defence"`
}

func newMarkJSON(t store.Task) markJSON {
	return markJSON{
		t.ID, t.AssignmentID, t.StudentID, t.VariantID, t.AttemptsUsed, t.Score, t.CountedSubmissionID,
		t.GivenScore, t.Excused, t.MarkComment, inUTC(t.DefendedAt), t.Withheld,
	}
}

type taskJSON struct {
	markJSON
	Lab          string         `json:"lab"`
	Title        grader.Text    `json:"title"`
	OpensAt      *time.Time     `json:"opens_at"`
	Deadline     *time.Time     `json:"deadline"`
	AttemptsLeft *int           `json:"attempts_left"`
	Open         bool           `json:"open"`
	Worksheet    *worksheetJSON `json:"worksheet,omitempty"`
}

func newTaskJSON(task tasks.Task) taskJSON {
	body := taskJSON{
		markJSON: newMarkJSON(task.Task), Lab: task.Assignment.Lab, Title: task.Title(),
		OpensAt: inUTC(task.Assignment.OpensAt), Deadline: inUTC(task.Deadline()), Open: task.Closed() == nil,
	}
	if !task.Opened() && task.Worksheet == nil {
		body.Variant = "" // with its number and the handout, a student could start early
	}
	if task.Limited() {
		body.AttemptsLeft = new(task.AttemptsLeft())
	}
	if task.Worksheet != nil {
		body.Worksheet = new(newWorksheetJSON(task.Worksheet, task.Assignment.Settings))
	}
	return body
}

func (s *server) listTasks(c *site.Context) error {
	tasks, err := s.tasks.List(c.Ctx, c.Actor)
	return replyList(c, tasks, err, newTaskJSON)
}

func (s *server) getTask(c *site.Context) error {
	task, err := s.tasks.Task(c.Ctx, c.Actor, c.ID("task"))
	return reply(c, http.StatusOK, task, err, newTaskJSON)
}

func (s *server) getTaskKey(c *site.Context) error {
	worksheet, err := s.tasks.TaskKey(c.Ctx, c.Actor, c.ID("task"))
	return replyKey(c, worksheet, err)
}

type submissionJSON struct {
	ID        int64     `json:"id"`
	TaskID    int64     `json:"task_id"`
	Attempt   int       `json:"attempt"`
	ArrivedAt time.Time `json:"arrived_at"`
	Penalty   float64   `json:"penalty"`
	// Score and Result are null when the level of feedback withholds them.
	Score  *float64       `json:"score"`
	Result *grader.Result `json:"result"`
	Values grader.Sheet   `json:"values,omitempty"`
}

// newSubmissionJSON takes a mark that package tasks has already cut down to the level.
func newSubmissionJSON(m store.Marked, level store.Feedback) submissionJSON {
	body := submissionJSON{ID: m.ID, TaskID: m.TaskID, Attempt: m.Attempt, ArrivedAt: m.ArrivedAt.UTC(), Penalty: m.Penalty}
	if level != store.FeedbackNone {
		body.Score = &m.Score
	}
	if m.Result.Steps != nil {
		body.Result = &m.Result
	}
	return body
}

func (s *server) submit(c *site.Context) error {
	sheet, err := grader.ParseSheet(bodyOf(c))
	if err != nil {
		// Somebody else's task is "not found", whatever was sent to it.
		_, hidden := s.tasks.Task(c.Ctx, c.Actor, c.ID("task"))
		return cmp.Or(hidden, badJSON(err.Error()))
	}
	receipt, err := s.tasks.Submit(c.Ctx, c.Actor, c.ID("task"),
		tasks.HandIn{Sheet: sheet, Key: c.Request().Header.Get("Idempotency-Key"), ArrivedAt: c.Arrival()})
	if err != nil {
		return err
	}
	status := http.StatusCreated
	if receipt.Repeated {
		status = http.StatusOK
	}
	return c.JSON(status, newSubmissionJSON(receipt.Marked, receipt.Feedback))
}

func (s *server) listSubmissions(c *site.Context) error {
	task, err := s.tasks.Task(c.Ctx, c.Actor, c.ID("task"))
	if err != nil {
		return err
	}
	list, err := s.tasks.Submissions(c.Ctx, c.Actor, task.Task.ID)
	return replyList(c, list, err, func(m store.Marked) submissionJSON { return newSubmissionJSON(m, task.Feedback) })
}

func (s *server) getSubmission(c *site.Context) error {
	marked, task, err := s.tasks.Submission(c.Ctx, c.Actor, c.ID("submission"))
	if err != nil {
		return err
	}
	body := newSubmissionJSON(marked, task.Feedback)
	body.Values = marked.Sheet
	return c.JSON(http.StatusOK, body)
}

func (s *server) override(c *site.Context) error {
	marked, _, err := s.tasks.Submission(c.Ctx, c.Actor, c.ID("submission"))
	if err != nil {
		return err
	}
	var request struct {
		Step    string   `json:"step"`
		Credit  *float64 `json:"credit"`
		Comment string   `json:"comment"`
	}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	if request.Credit == nil {
		return missingField("credit")
	}
	if err := checkShare("credit", request.Credit); err != nil {
		return err
	}
	if err := s.review.Override(c.Ctx, c.Actor, marked.ID, request.Step, *request.Credit, request.Comment); err != nil {
		return err
	}
	return s.getSubmission(c)
}
