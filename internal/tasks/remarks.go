package tasks

import (
	"context"
	"errors"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// A Remark is a teacher's override as its reader may see it.
type Remark struct {
	// Step has no ID in an override of the whole score.
	Step grader.Step
	// Credit is nil where the assignment shows students no scores.
	Credit  *float64
	Comment string
}

// Remarks are what has passed between a student and the teacher about one submission.
type Remarks struct {
	SubmissionID int64
	Overrides    []Remark
	// Look is nil unless the student has asked for a second look.
	Look *store.SecondLook
	// MayAsk says that the reader can ask for one, or reword their request.
	MayAsk bool
}

// For returns the override of a step, or of the whole score for "". It is nil if there is none.
func (r Remarks) For(step string) *Remark {
	for i := range r.Overrides {
		if r.Overrides[i].Step.ID == step {
			return &r.Overrides[i]
		}
	}
	return nil
}

// Remarks returns a submission's remarks to its student or to a teacher of its course.
func (s *Service) Remarks(ctx context.Context, actor access.Actor, submissionID int64) (Remarks, error) {
	task, err := s.TaskOfSubmission(ctx, actor, submissionID)
	if err != nil {
		return Remarks{}, err
	}
	return s.RemarksOn(ctx, actor, task, submissionID)
}

// TaskOfSubmission is Task for the task that a submission belongs to.
func (s *Service) TaskOfSubmission(ctx context.Context, actor access.Actor, submissionID int64) (Task, error) {
	if err := actor.Require(true); err != nil {
		return Task{}, err
	}
	taskID, err := s.store.SubmissionTask(ctx, submissionID)
	if err != nil {
		return Task{}, err
	}
	return s.Task(ctx, actor, taskID)
}

// RemarksOn is Remarks for a task that Task has returned to this actor.
func (s *Service) RemarksOn(ctx context.Context, actor access.Actor, task Task, submissionID int64) (Remarks, error) {
	remarks := Remarks{SubmissionID: submissionID}
	overrides, err := s.store.Overrides(ctx, submissionID)
	if err != nil {
		return remarks, err
	}
	for _, override := range overrides {
		remark := Remark{Step: task.Step(override.Step), Comment: override.Comment}
		if task.Feedback != store.FeedbackNone {
			remark.Credit = &override.Credit
		}
		remarks.Overrides = append(remarks.Overrides, remark)
	}
	looks, err := s.store.SecondLooks(ctx, task.Task.ID)
	for _, look := range looks {
		if look.SubmissionID == submissionID {
			remarks.Look = &look
		}
	}
	remarks.MayAsk = actor.IsStudent() && !task.Course.Archived && (remarks.Look == nil || remarks.Look.AnsweredAt == nil)
	return remarks, err
}

// AskSecondLook puts a student's attempt in the teacher's queue. Each attempt gets one answer.
func (s *Service) AskSecondLook(ctx context.Context, actor access.Actor, submissionID int64, message string) error {
	if err := actor.Require(actor.IsStudent()); err != nil {
		return err
	}
	task, err := s.TaskOfSubmission(ctx, actor, submissionID)
	if err != nil {
		return err
	}
	if task.Course.Archived {
		return fault.ErrArchived
	}
	if message, err = tidy.Comment(message, "review.message_needed"); err != nil {
		return err
	}
	err = s.store.AskSecondLook(ctx, task.Task.ID, store.SecondLook{SubmissionID: submissionID, Message: message, AskedAt: s.now()})
	if errors.Is(err, store.ErrNotFound) {
		return fault.New(fault.Conflict, "review.already_answered")
	}
	return err
}
