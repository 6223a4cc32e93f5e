package review

import (
	"context"
	"errors"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/tidy"
)

// An Inspection is one submission with all that a teacher may know of it. It gives the key away.
type Inspection struct {
	Task  tasks.Task
	Owner store.Owner
	store.Marked
	// Explanation is made now, with the settings that the mark was made with.
	Explanation grader.Explanation
	Remarks     tasks.Remarks
	Attempts    []store.Attempt
	Log         []store.LoggedChange
	Written     tasks.Written
	Round       Round
}

// Outdated reports whether an earlier version of the marker made the mark, which only a regrade replaces.
func (i Inspection) Outdated() bool { return i.GraderVersion != grader.Version }

// Counts reports whether a submission is the attempt that gives the task's score.
func (i Inspection) Counts(submissionID int64) bool {
	counted := i.Task.Task.CountedSubmissionID
	return counted != nil && *counted == submissionID
}

// Inspect opens a submission for a teacher of its course.
func (s *Service) Inspect(ctx context.Context, actor access.Actor, submissionID int64) (in Inspection, err error) {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return in, err
	}
	if in.Marked, in.Task, err = s.tasks.Submission(ctx, actor, submissionID); err != nil {
		return in, err
	}
	others := s.solved.Lineup(ctx, s.store.Queries, in.Task.Assigned)
	if in.Explanation, err = others.Explain(in.Task.Worksheet, in.Sheet, in.Settings); err != nil {
		return in, err
	}
	in.Owner = in.Task.Owner
	if in.Round, err = s.roundOf(ctx, in.Task); err != nil {
		return in, err
	}
	if in.Remarks, err = s.tasks.RemarksOn(ctx, actor, in.Task, submissionID); err != nil {
		return in, err
	}
	if in.Attempts, err = s.store.Attempts(ctx, in.TaskID); err != nil {
		return in, err
	}
	if in.Written, err = s.tasks.WrittenOf(ctx, in.Task); err != nil {
		return in, err
	}
	in.Log, err = s.store.MarkLog(ctx, in.TaskID)
	return in, err
}

// Override gives a step of a submission a credit from 0 to 1, or sets the whole score if step is empty.
// The student sees the comment.
func (s *Service) Override(ctx context.Context, actor access.Actor, submissionID int64, step string, credit float64, comment string) error {
	return s.changeSubmission(ctx, actor, submissionID, func(tx *store.Tx, marked store.Marked) (store.MarkChange, error) {
		comment, err := tidy.Comment(comment, "review.comment_needed")
		if err != nil {
			return store.MarkChange{}, err
		}
		if err := checkCredit(credit); err != nil {
			return store.MarkChange{}, err
		}
		if step != "" && !slices.ContainsFunc(marked.Result.Steps, func(r grader.StepResult) bool { return r.ID == step }) {
			return store.MarkChange{}, fault.New(fault.Invalid, "review.step_not_marked")
		}
		return store.MarkChange{Kind: changeOverride, Step: step, Reason: comment}, tx.SetOverride(ctx, store.Override{
			SubmissionID: submissionID, Step: step, Credit: credit, Comment: comment, TeacherID: &actor.ID, CreatedAt: s.now(),
		})
	})
}

// RemoveOverride gives a step, or the whole score, back to the marker.
func (s *Service) RemoveOverride(ctx context.Context, actor access.Actor, submissionID int64, step, reason string) error {
	return s.changeSubmission(ctx, actor, submissionID, func(tx *store.Tx, _ store.Marked) (store.MarkChange, error) {
		reason, err := tidy.Comment(reason, "review.reason_needed")
		if err != nil {
			return store.MarkChange{}, err
		}
		if err = tx.DeleteOverride(ctx, submissionID, step); errors.Is(err, store.ErrNotFound) {
			err = fault.New(fault.Conflict, "review.no_override")
		}
		return store.MarkChange{Kind: changeOverrideRemoved, Step: step, Reason: reason}, err
	})
}

// changeSubmission makes a teacher's change with the task locked, then recounts the task and logs the change.
func (s *Service) changeSubmission(
	ctx context.Context, actor access.Actor, id int64, edit func(*store.Tx, store.Marked) (store.MarkChange, error),
) error {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return err
	}
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		taskID, err := tx.SubmissionTask(ctx, id)
		if err != nil {
			return err
		}
		if _, err := lockTaught(ctx, tx, actor, taskID); err != nil {
			return err
		}
		marked, err := tx.Submission(ctx, id)
		if err != nil {
			return err
		}
		change, err := edit(tx, marked)
		if err != nil {
			return err
		}
		change.ActorID, change.SubmissionID, change.Always = &actor.ID, &id, true
		_, err = s.tasks.Recount(ctx, tx, taskID, &change)
		return err
	})
}
