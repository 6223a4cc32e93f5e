package tasks

import (
	"context"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// Recount brings a task's scores up to date after a change to its marks, overrides, written
// score, deadline or rules, and returns the task as it then stands. It logs the change
// if one is given and either a score moved or the change is one to log Always.
func (s *Service) Recount(ctx context.Context, tx *store.Tx, taskID int64, change *store.MarkChange) (store.Assigned, error) {
	task, err := tx.LockAssigned(ctx, taskID)
	if err != nil {
		return task, err
	}
	attempts, err := tx.Attempts(ctx, taskID)
	if err != nil {
		return task, err
	}
	moved := false
	for i, attempt := range attempts {
		penalty := PenaltyAt(task, attempt.ArrivedAt)
		score, err := scoreOf(ctx, tx.Queries, attempt, penalty)
		if err != nil {
			return task, err
		}
		if score == attempt.Score && penalty == attempt.Penalty {
			continue
		}
		attempts[i].Score, moved = score, true
		if err := tx.SetScore(ctx, attempt.SubmissionID, penalty, score); err != nil {
			return task, err
		}
	}
	before := task.Task.Standing
	task.Task.Standing = StandingOf(task, attempts)
	if err := tx.SetStanding(ctx, task.Task.ID, task.Task.Standing); err != nil {
		return task, err
	}
	credited := !sameScore(before.Credited(), task.Task.Credited())
	from, to := before.Score, task.Task.Score
	if before.Withheld != task.Task.Withheld {
		from, to = before.Credited(), task.Task.Credited()
	}
	if change != nil && (!sameScore(from, to) || moved || change.Always) {
		if err := tx.LogMarkChange(ctx, task.Task.ID, s.now(), *change, from, to); err != nil {
			return task, err
		}
	}
	if task.Assignment.ReportsScores && credited {
		return task, s.reporter.ReportScores(ctx, tx, task.Task.ID)
	}
	return task, nil
}

// RecountAll is Recount for tasks as they were before a teacher's change. It fails with
// a fault.Lowering, which is to undo the change, if it lowers scores without the teacher's consent.
func (s *Service) RecountAll(ctx context.Context, tx *store.Tx, before []store.Task, change store.MarkChange, consent fault.Consent) error {
	var losses []fault.Loss
	for _, old := range before {
		counted, err := s.Recount(ctx, tx, old.ID, &change)
		if err != nil {
			return err
		}
		// A withheld score is lowered too, though it has yet to count.
		was, is := old.Score, counted.Task.Score
		if !old.Withheld {
			is = counted.Task.Credited()
		}
		if was == nil || counted.Task.Excused || *was <= ScoreNoise || is != nil && *is >= *was-ScoreNoise {
			continue
		}
		owner, err := tx.Owner(ctx, old.ID)
		if err != nil {
			return err
		}
		losses = append(losses, fault.Loss{Owner: owner, Before: *was, After: is})
	}
	return consent.Check(losses)
}

// ScoreNoise is a difference between scores that only floating-point rounding makes.
const ScoreNoise = 1e-9

func scoreOf(ctx context.Context, q *store.Queries, attempt store.Attempt, penalty float64) (float64, error) {
	if !attempt.Overridden {
		return FinalScore(grader.Result{Score: attempt.MarkerScore}, nil, penalty), nil
	}
	marked, err := q.Submission(ctx, attempt.SubmissionID)
	if err != nil {
		return 0, err
	}
	overrides, err := q.Overrides(ctx, attempt.SubmissionID)
	return FinalScore(marked.Result, overrides, penalty), err
}

// FinalScore applies a teacher's overrides and the late penalty. An override of the whole score is final.
func FinalScore(result grader.Result, overrides []store.Override, penalty float64) float64 {
	credits := map[string]float64{}
	for _, override := range overrides {
		if override.Step == "" {
			return override.Credit
		}
		credits[override.Step] = override.Credit
	}
	var earned, points float64
	for _, step := range result.Steps {
		credit, overridden := credits[step.ID]
		if !overridden {
			credit = step.Credit
		}
		earned, points = earned+step.Points*credit, points+step.Points
	}
	if len(overrides) == 0 || points == 0 {
		return result.Score * (1 - penalty)
	}
	return earned / points * (1 - penalty)
}

// StandingOf is the one rule for a task's score. A teacher's mark for the whole lab is final, and needs no defence.
func StandingOf(task store.Assigned, attempts []store.Attempt) store.Standing {
	standing := workedStanding(task, attempts)
	if task.Task.Settled() {
		standing.Score = task.Task.GivenScore
	} else {
		standing.Withheld = standing.Score != nil && task.Assignment.RequiresDefence && task.Task.DefendedAt == nil
	}
	return standing
}

// workedStanding picks the attempt that counts, by the attempts' Score, and blends in the written answers.
func workedStanding(task store.Assigned, attempts []store.Attempt) store.Standing {
	standing := store.Standing{AttemptsUsed: len(attempts)}
	share, written := task.Assignment.WrittenShare, task.Task.WrittenScore
	if len(attempts) == 0 && (written == nil || share == 0) {
		return standing
	}
	var score float64
	if len(attempts) > 0 {
		counted, last := attempts[0], attempts[len(attempts)-1]
		for _, attempt := range attempts {
			if task.Assignment.Counting == store.CountLast || attempt.Score >= counted.Score {
				counted = attempt
			}
		}
		score = counted.Score * (1 - share)
		standing.CountedSubmissionID = &counted.SubmissionID
		standing.LastSubmissionID, standing.LastSubmittedAt = &last.SubmissionID, &last.ArrivedAt
	}
	if written != nil {
		score += *written * share
	}
	standing.Score = &score
	return standing
}

func sameScore(a, b *float64) bool { return a == b || a != nil && b != nil && *a == *b }
