// Package tasks is one student's work: drafts, handing in, the score that counts, practice and the solution.
// Of the rules it imports only catalogue and solved.
package tasks

import (
	"context"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/solved"
	"github.com/korelat/korelat/internal/store"
)

// A Reporter passes changed scores on to a learning platform.
type Reporter interface {
	// ReportScores is called in the transaction that changed the tasks, for an assignment that has ReportsScores.
	ReportScores(ctx context.Context, tx *store.Tx, taskIDs ...int64) error
}

const cachedRehearsals = 8192

// A Service applies the rules of a task.
type Service struct {
	store     *store.Store
	now       func() time.Time
	catalogue *catalogue.Service
	solved    *solved.Cache
	reporter  Reporter
	// rehearsals remember which spare a student's example or round of practice is.
	rehearsals *lru.Cache[rehearsalKey, int]
	turns      turns
}

// New returns a service that tells reporter of each changed score.
func New(db *store.Store, now func() time.Time, labs *catalogue.Service, worksheets *solved.Cache, reporter Reporter) *Service {
	rehearsals, _ := lru.New[rehearsalKey, int](cachedRehearsals) // the size is valid
	return &Service{db, now, labs, worksheets, reporter, rehearsals, turns{busy: map[int64]chan struct{}{}}}
}

// A Task is a student's task as one actor may see it.
type Task struct {
	store.Assigned
	Lab *grader.Lab
	// Worksheet holds the key. Give a student's page only its Steps, Data and Figure, unless SolutionReleased.
	// It is nil in a list of tasks.
	Worksheet *grader.Worksheet
	// Feedback is the assignment's level for the student, and full for a teacher.
	Feedback store.Feedback
	// Owner names the student to a teacher. It is empty in a list of tasks.
	Owner store.Owner
	now   time.Time
}

// Title returns the assignment's title.
func (t Task) Title() grader.Text { return catalogue.Title(t.Assignment, t.Lab) }

// Deadline returns the student's deadline, with any extension, or nil if there is none.
func (t Task) Deadline() *time.Time { return deadlineOf(t.Assigned) }

// Limited reports whether attempts are limited.
func (t Task) Limited() bool { return t.Assignment.MaxAttempts > 0 }

// AttemptsLeft means something only if the attempts are Limited.
func (t Task) AttemptsLeft() int { return AttemptsLeft(t.Assigned) }

// Opened reports whether the opening time has come.
func (t Task) Opened() bool {
	return t.Assignment.OpensAt == nil || !t.now.Before(*t.Assignment.OpensAt)
}

// Overdue reports whether the student's deadline has passed.
func (t Task) Overdue() bool { return Lateness(t.Assigned, t.now) > 0 }

// Penalty returns the share that a sheet handed in now would lose.
func (t Task) Penalty() float64 { return PenaltyAt(t.Assigned, t.now) }

// Closed returns why a sheet cannot be handed in now, or nil if it can.
func (t Task) Closed() error { return refusal(t.Assigned, t.now) }

// SolutionReleased reports whether the student may see the solution to their variant.
// Unless the teacher has released it outright, that waits until no further attempt could use it.
func (t Task) SolutionReleased() bool {
	spent := t.Limited() && t.AttemptsLeft() == 0
	switch t.Assignment.SolutionRelease {
	case store.ReleaseNow:
		return true
	case store.ReleaseAfterAttempts:
		return t.Closed() != nil && (spent || t.Overdue())
	case store.ReleaseAfterDeadline:
		return t.Closed() != nil && t.Overdue()
	default:
		return false
	}
}

// Task returns a task to its student or to a teacher of its course.
func (s *Service) Task(ctx context.Context, actor access.Actor, id int64) (Task, error) {
	if err := actor.Require(true); err != nil {
		return Task{}, err
	}
	assigned, err := s.store.Assigned(ctx, id)
	if err != nil {
		return Task{}, err
	}
	if err := s.maySee(ctx, s.store.Queries, actor, assigned); err != nil {
		return Task{}, err
	}
	task, err := s.View(ctx, actor, assigned)
	if err != nil {
		return Task{}, err
	}
	if !actor.IsStudent() {
		if task.Owner, err = s.store.Owner(ctx, id); err != nil {
			return Task{}, err
		}
	}
	task.Worksheet, err = s.solved.Worksheet(ctx, s.store.Queries, assigned.Assignment, assigned.Task)
	return task, err
}

// List lists a student's own tasks by deadline, those not yet opened included.
func (s *Service) List(ctx context.Context, actor access.Actor) ([]Task, error) {
	if err := actor.Require(actor.IsStudent()); err != nil {
		return nil, err
	}
	list, err := s.store.StudentTasks(ctx, actor.ID)
	if err != nil {
		return nil, err
	}
	var tasks []Task
	for _, assigned := range list {
		if !assigned.Enrolled {
			continue
		}
		task, err := s.View(ctx, actor, assigned)
		if err != nil {
			return nil, err
		}
		tasks = append(tasks, task)
	}
	return tasks, nil
}

// View cuts a task down to what an actor who may open it can see. It has no worksheet.
func (s *Service) View(ctx context.Context, actor access.Actor, assigned store.Assigned) (Task, error) {
	lab, err := s.catalogue.LabOf(ctx, s.store.Queries, assigned.Assignment)
	task := Task{Assigned: assigned, Lab: lab, Feedback: store.FeedbackFull, now: s.now()}
	task.Assignment.Seed = ""
	if actor.IsStudent() {
		task.Feedback = assigned.Assignment.Feedback
	}
	if task.Feedback == store.FeedbackNone {
		task.Task.Score, task.Task.CountedSubmissionID, task.Task.WrittenScore, task.CountedScore = nil, nil, nil, nil
		task.Task.GivenScore = nil
	}
	return task, err
}

// Submission returns a submission and its task, with as much of the mark as the actor may see.
func (s *Service) Submission(ctx context.Context, actor access.Actor, id int64) (store.Marked, Task, error) {
	if err := actor.Require(true); err != nil {
		return store.Marked{}, Task{}, err
	}
	marked, err := s.store.Submission(ctx, id)
	if err != nil {
		return store.Marked{}, Task{}, err
	}
	task, err := s.Task(ctx, actor, marked.TaskID)
	if err != nil {
		return store.Marked{}, Task{}, err
	}
	marked.Mark = visibleMark(marked.Mark, task.Feedback)
	return marked, task, nil
}

// Submissions lists a task's submissions, the first attempt first, as Submission would show each.
func (s *Service) Submissions(ctx context.Context, actor access.Actor, taskID int64) ([]store.Marked, error) {
	task, err := s.Task(ctx, actor, taskID)
	if err != nil {
		return nil, err
	}
	list, err := s.store.Submissions(ctx, taskID)
	for i := range list {
		list[i].Mark = visibleMark(list[i].Mark, task.Feedback)
	}
	return list, err
}

// visibleMark leaves out what a level of feedback withholds.
func visibleMark(mark store.Mark, level store.Feedback) store.Mark {
	switch level {
	case store.FeedbackFull:
	case store.FeedbackVerdicts:
		steps := make([]grader.StepResult, len(mark.Result.Steps))
		for i, step := range mark.Result.Steps {
			step.Diagnosis, step.Details = "", nil
			steps[i] = step
		}
		mark.Result.Steps, mark.Result.FailedControls = steps, nil
	case store.FeedbackScore:
		mark.Verdicts, mark.Result = "", grader.Result{Score: mark.Result.Score}
	default:
		mark = store.Mark{Penalty: mark.Penalty}
	}
	return mark
}

// History lists a task's attempts, with their scores if the actor may see them.
// The task must be one that Task returned to this actor.
func (s *Service) History(ctx context.Context, task Task) ([]store.Attempt, error) {
	if task.Task.AttemptsUsed == 0 {
		return nil, nil
	}
	attempts, err := s.store.Attempts(ctx, task.Task.ID)
	if task.Feedback == store.FeedbackNone {
		for i := range attempts {
			attempts[i].Score, attempts[i].MarkerScore = 0, 0
		}
	}
	return attempts, err
}

// maySee lets through the task's own student, once it has opened, and the course's teachers.
func (s *Service) maySee(ctx context.Context, q *store.Queries, actor access.Actor, task store.Assigned) error {
	if !actor.IsStudent() {
		_, err := access.Course(ctx, q, actor, task.Course.ID, access.ToRead)
		return err
	}
	if task.Task.StudentID != actor.ID || !task.Enrolled {
		return fault.ErrNotFound
	}
	if opens := task.Assignment.OpensAt; opens != nil && s.now().Before(*opens) {
		return fault.New(fault.Forbidden, "error.not_open", "Time", localtime.Format(*opens, task.Course.TimeZone))
	}
	return nil
}

// TaskKey returns a task's solved worksheet to a teacher of its course. A student
// gets a released solution on its page, rounded, and never this exact key.
func (s *Service) TaskKey(ctx context.Context, actor access.Actor, taskID int64) (*grader.Worksheet, error) {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return nil, err
	}
	task, err := s.Task(ctx, actor, taskID)
	return task.Worksheet, err
}

// Step finds a step of the task's worksheet by its id.
func (t Task) Step(id string) grader.Step { return catalogue.FindStep(t.Worksheet.Steps(), id) }
