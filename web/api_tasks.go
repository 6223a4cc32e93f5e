package web

import (
	"cmp"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A markJSON is where one student stands in one assignment.
type markJSON struct {
	TaskID       int64    `json:"task_id"`
	AssignmentID int64    `json:"assignment_id"`
	StudentID    int64    `json:"student_id"`
	Variant      string   `json:"variant"`
	AttemptsUsed int      `json:"attempts_used"`
	Score        *float64 `json:"score"`
	Counted      *int64   `json:"counted_submission_id"`
}

func newMarkJSON(t store.Task) markJSON {
	return markJSON{t.ID, t.AssignmentID, t.StudentID, t.VariantID, t.AttemptsUsed, t.Score, t.CountedSubmissionID}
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
	reply := taskJSON{
		markJSON: newMarkJSON(task.Task), Lab: task.Assignment.Lab, Title: task.Title(),
		OpensAt: inUTC(task.Assignment.OpensAt), Deadline: inUTC(task.Deadline()), Open: task.Closed() == nil,
	}
	if !task.Opened() && task.Worksheet == nil {
		reply.Variant = "" // with its number and the handout, a student could start early
	}
	if task.Limited() {
		reply.AttemptsLeft = new(task.AttemptsLeft())
	}
	if task.Worksheet != nil {
		reply.Worksheet = new(newWorksheetJSON(task.Worksheet, task.Assignment.Settings))
	}
	return reply
}

func (s *server) apiTasks(c echo.Context) error {
	tasks, err := s.service.Tasks.List(c.Request().Context(), actorOf(c))
	return replyList(c, tasks, err, newTaskJSON)
}

func (s *server) apiTask(c echo.Context) error {
	task, err := s.service.Tasks.Task(c.Request().Context(), actorOf(c), idParam(c, "task"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newTaskJSON(task))
}

func (s *server) apiTaskKey(c echo.Context) error {
	worksheet, err := s.service.Tasks.TaskKey(c.Request().Context(), actorOf(c), idParam(c, "task"))
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, worksheet.KeyJSON())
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

// newSubmissionJSON takes a mark that package course has already cut down to the level.
func newSubmissionJSON(m store.Marked, level store.Feedback) submissionJSON {
	reply := submissionJSON{ID: m.ID, TaskID: m.TaskID, Attempt: m.Attempt, ArrivedAt: m.ArrivedAt.UTC(), Penalty: m.Penalty}
	if level != store.FeedbackNone {
		reply.Score = &m.Score
	}
	if m.Result.Steps != nil {
		reply.Result = &m.Result
	}
	return reply
}

func (s *server) apiSubmit(c echo.Context) error {
	sheet, err := grader.ParseSheet(bodyOf(c))
	if err != nil {
		// Somebody else's task is "not found", whatever was sent to it.
		_, hidden := s.service.Tasks.Task(c.Request().Context(), actorOf(c), idParam(c, "task"))
		return cmp.Or(hidden, badJSON(err.Error()))
	}
	receipt, err := s.service.Tasks.Submit(c.Request().Context(), actorOf(c), idParam(c, "task"),
		tasks.HandIn{Sheet: sheet, Key: c.Request().Header.Get("Idempotency-Key"), ArrivedAt: arrival(c)})
	if err != nil {
		return err
	}
	status := http.StatusCreated
	if receipt.Repeated {
		status = http.StatusOK
	}
	return c.JSON(status, newSubmissionJSON(receipt.Marked, receipt.Feedback))
}

func (s *server) apiSubmissions(c echo.Context) error {
	task, err := s.service.Tasks.Task(c.Request().Context(), actorOf(c), idParam(c, "task"))
	if err != nil {
		return err
	}
	list, err := s.service.Tasks.Submissions(c.Request().Context(), actorOf(c), task.Task.ID)
	return replyList(c, list, err, func(m store.Marked) submissionJSON { return newSubmissionJSON(m, task.Feedback) })
}

func (s *server) apiSubmission(c echo.Context) error {
	marked, task, err := s.service.Tasks.Submission(c.Request().Context(), actorOf(c), idParam(c, "submission"))
	if err != nil {
		return err
	}
	reply := newSubmissionJSON(marked, task.Feedback)
	reply.Values = marked.Sheet
	return c.JSON(http.StatusOK, reply)
}

func (s *server) apiOverride(c echo.Context) error {
	marked, _, err := s.service.Tasks.Submission(c.Request().Context(), actorOf(c), idParam(c, "submission"))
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
		return fault.New(fault.Invalid, "api.missing_field", "Field", "credit")
	}
	if err := checkShare("credit", request.Credit); err != nil {
		return err
	}
	if err := s.service.Review.Override(c.Request().Context(), actorOf(c), marked.ID, request.Step, *request.Credit, request.Comment); err != nil {
		return err
	}
	return s.apiSubmission(c)
}
