package review

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/riverqueue/river"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// regradeTurn is how long a regrade works before it lets other jobs in. It is well within jobTimeout.
const regradeTurn = 10 * time.Second

type regradeArgs struct {
	RegradeID int64 `json:"regrade_id"`
}

func (regradeArgs) Kind() string { return "regrade" }

func (s *Service) workRegrade(ctx context.Context, job *river.Job[regradeArgs]) error {
	for start := time.Now(); time.Since(start) < regradeTurn; {
		if more, err := s.AdvanceRegrade(ctx, job.Args.RegradeID); err != nil || !more {
			return err
		}
	}
	return river.JobSnooze(0)
}

// AdvanceRegrade does one task, in one transaction with the record of progress. So a task is never half
// done or done twice, and a student who is handing in waits for their own task alone.
func (s *Service) AdvanceRegrade(ctx context.Context, id int64) (more bool, err error) {
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		regrade, err := tx.LockRegrade(ctx, id)
		if errors.Is(err, store.ErrNotFound) || err == nil && !regrade.Running() {
			return nil // a newer preview has replaced it, or it is finished
		}
		if err != nil {
			return err
		}
		taskID, err := tx.NextTaskID(ctx, regrade.AssignmentID, regrade.LastTaskID)
		switch {
		case err == nil:
			more, regrade.LastTaskID = true, taskID
			if err := s.regradeTask(ctx, tx, regrade, taskID); err != nil {
				return err
			}
		case !errors.Is(err, store.ErrNotFound):
			return err
		case regrade.State == store.Previewing:
			regrade.State = store.Previewed
		default:
			regrade.State = store.Applied
		}
		return tx.SaveRegrade(ctx, regrade)
	})
	return more, err
}

// regradeTask marks a task's submissions with the new settings and records the difference. A preview stores no mark.
func (s *Service) regradeTask(ctx context.Context, tx *store.Tx, regrade store.Regrade, taskID int64) error {
	task, err := tx.LockAssigned(ctx, taskID)
	if errors.Is(err, store.ErrNotFound) {
		return nil // its student has just been erased
	}
	if err != nil {
		return err
	}
	marks, change, err := s.markAgain(ctx, tx.Queries, task, regrade.New)
	if err != nil {
		return err
	}
	if regrade.State == store.Applying {
		for submissionID, mark := range marks {
			if err := tx.ReplaceMark(ctx, submissionID, mark); err != nil {
				return err
			}
		}
		// A task with no sheet is recounted too: that makes a sheet being marked under the old settings start again.
		logged := store.MarkChange{ActorID: regrade.ActorID, Kind: changeRegrade, Reason: regrade.Reason}
		if _, err := s.tasks.Recount(ctx, tx, taskID, &logged); err != nil {
			return err
		}
	}
	if change.NewScore == change.OldScore && len(change.Steps) == 0 {
		return nil
	}
	return tx.AddRegradeChange(ctx, regrade.ID, taskID, change)
}

// markAgain returns a task's new marks by submission, and what they come to with the overrides and penalties.
func (s *Service) markAgain(ctx context.Context, q *store.Queries, task store.Assigned, settings grader.Settings) (map[int64]store.Mark, store.RegradeChange, error) {
	var change store.RegradeChange
	worksheet, err := s.solved.Worksheet(ctx, q, task.Assignment, task.Task)
	if err != nil {
		return nil, change, err
	}
	others := s.solved.Lineup(ctx, q, task)
	submissions, err := q.Submissions(ctx, task.Task.ID)
	if err != nil {
		return nil, change, err
	}
	marks, attempts := map[int64]store.Mark{}, make([]store.Attempt, len(submissions))
	for i, old := range submissions {
		overrides, err := q.Overrides(ctx, old.ID)
		if err != nil {
			return nil, change, err
		}
		mark, err := others.Mark(worksheet, old.Sheet, settings)
		if err != nil {
			return nil, change, err
		}
		marks[old.ID] = mark
		attempts[i] = store.Attempt{SubmissionID: old.ID, Score: tasks.FinalScore(mark.Result, overrides, tasks.PenaltyAt(task, old.ArrivedAt))}
		change.Overridden = change.Overridden || len(overrides) > 0
		for k, id := range worksheet.StepIDs() {
			if k < len(old.Verdicts) && old.Verdicts[k] != mark.Verdicts[k] && !slices.Contains(change.Steps, id) {
				change.Steps = append(change.Steps, id)
			}
		}
	}
	change.OldScore, change.NewScore = orZero(task.Task.Score), orZero(tasks.StandingOf(task, attempts).Score)
	if math.Abs(change.NewScore-change.OldScore) < scoreNoise {
		change.NewScore = change.OldScore
	}
	return marks, change, nil
}

// scoreNoise is a difference between scores that only floating-point rounding makes.
const scoreNoise = 1e-9

func orZero(score *float64) float64 {
	if score == nil {
		return 0
	}
	return *score
}
