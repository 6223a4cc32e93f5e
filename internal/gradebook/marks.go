package gradebook

import (
	"context"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// SetMark gives a whole lab a score from 0 to 1, as for work on paper, or excuses it. A mark with
// neither gives the lab back to its attempts. The student sees the comment.
func (s *Service) SetMark(ctx context.Context, actor access.Actor, taskID int64, mark store.TeacherMark, consent fault.Consent) error {
	return s.changeTask(ctx, actor, taskID, consent, func(tx *store.Tx, task store.Task) (change store.MarkChange, err error) {
		if change.Reason, err = tidy.Prose(mark.MarkComment, tidy.MaxComment); err != nil {
			return change, err
		}
		mark.MarkComment, change.Always = change.Reason, true
		switch score := mark.GivenScore; {
		case score != nil && mark.Excused:
			return change, fault.New(fault.Invalid, "mark.score_or_excuse")
		case score != nil && !(*score >= 0 && *score <= 1):
			return change, fault.New(fault.Invalid, "review.bad_credit")
		case score != nil:
			change.Kind = "mark"
		case mark.Excused:
			change.Kind = "excused"
		default:
			change.Kind, change.Always, mark.MarkComment = "mark-removed", task.Settled(), ""
		}
		return change, tx.SetTeacherMark(ctx, taskID, mark)
	})
}

// SetDefended records that a student has defended a lab in person, or takes that back. Doing either twice changes nothing.
func (s *Service) SetDefended(ctx context.Context, actor access.Actor, taskID int64, defended bool, consent fault.Consent) error {
	return s.changeTask(ctx, actor, taskID, consent, func(tx *store.Tx, task store.Task) (store.MarkChange, error) {
		switch {
		case defended == (task.DefendedAt != nil):
			return store.MarkChange{}, nil
		case !defended:
			return store.MarkChange{Kind: "defence-removed", Always: true}, tx.SetDefended(ctx, taskID, nil)
		case task.AttemptsUsed == 0 && task.Score == nil:
			return store.MarkChange{}, fault.New(fault.Conflict, "mark.nothing_to_defend")
		}
		return store.MarkChange{Kind: "defended", Always: true}, tx.SetDefended(ctx, taskID, new(s.now()))
	})
}

// changeTask makes a teacher's change with the task locked, then recounts it, logs the change and reports the score.
func (s *Service) changeTask(
	ctx context.Context, actor access.Actor, taskID int64, consent fault.Consent, edit func(*store.Tx, store.Task) (store.MarkChange, error),
) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		if _, _, err := access.Task.Find(ctx, tx.Queries, actor, taskID, access.ToChange); err != nil {
			return err
		}
		task, err := tx.LockAssigned(ctx, taskID)
		if err != nil {
			return err
		}
		change, err := edit(tx, task.Task)
		if err != nil {
			return err
		}
		change.ActorID = &actor.ID
		return s.tasks.RecountAll(ctx, tx, []store.Task{task.Task}, change, consent)
	})
}
