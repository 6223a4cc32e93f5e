package tasks

import (
	"context"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

// Recount brings a task's scores up to date after a change to its marks, overrides, written
// score, deadline or rules, and returns the task as it then stands. It logs the change
// if one is given and either a score moved or the change names a submission.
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
	changed := !sameScore(before.Score, task.Task.Score)
	if change != nil && (changed || moved || change.SubmissionID != nil) {
		if err := tx.LogMarkChange(ctx, task.Task.ID, s.now(), *change, before.Score, task.Task.Score); err != nil {
			return task, err
		}
	}
	if task.Assignment.ReportsScores && changed {
		return task, s.reporter.ReportScores(ctx, tx, task.Task.ID)
	}
	return task, nil
}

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

// StandingOf is the one rule for a task's score. It picks the attempt that counts,
// by the attempts' Score, and blends in the written answers.
func StandingOf(task store.Assigned, attempts []store.Attempt) store.Standing {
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
