package review

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/riverqueue/river"

	"github.com/korelat/korelat/internal/tasks"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// ProposeSettings starts the preview of a regrade and returns its id. If nothing has been handed
// in there is nothing to preview: the settings take effect at once, and applied is true.
func (s *Service) ProposeSettings(
	ctx context.Context, actor access.Actor, assignmentID int64, settings grader.Settings,
) (id int64, applied bool, err error) {
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		subject, err := s.subject(ctx, tx.Queries, actor, assignmentID, access.ToChange)
		if err != nil {
			return err
		}
		if err := checkMarking(settings, subject.Steps); err != nil {
			return err
		}
		regrade := store.Regrade{
			AssignmentID: assignmentID, Old: subject.Assignment.Settings, New: settings, ActorID: &actor.ID, StartedAt: s.now(),
		}
		if id, err = tx.CreateRegrade(ctx, regrade); err != nil {
			return err
		}
		workload, err := tx.Workload(ctx, assignmentID, 0)
		if err != nil {
			return err
		}
		if applied = workload.Submissions == 0; applied {
			// The job still runs, for a sheet that is being marked at this moment.
			regrade.ID = id
			return s.startApplying(ctx, tx, actor, regrade)
		}
		_, err = s.jobs.InsertTx(ctx, tx.Raw, regradeArgs{id}, nil)
		return err
	})
	return id, applied, err
}

// ApplyRegrade adopts the settings of a finished preview and marks every submission again, in a job.
func (s *Service) ApplyRegrade(ctx context.Context, actor access.Actor, assignmentID, regradeID int64, reason string) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		if _, _, err := access.Assignment.Find(ctx, tx.Queries, actor, assignmentID, access.ToChange); err != nil {
			return err
		}
		regrade, err := tx.LockRegrade(ctx, regradeID)
		switch {
		case err != nil:
			return err
		case regrade.AssignmentID != assignmentID:
			return fault.ErrNotFound
		case regrade.State == store.Previewing:
			return fault.New(fault.Conflict, "regrade.preview_unfinished")
		case regrade.State != store.Previewed:
			return nil // a second click
		}
		if regrade.Reason, err = tidy.Comment(reason, "review.reason_needed"); err != nil {
			return err
		}
		return s.startApplying(ctx, tx, actor, regrade)
	})
}

func (s *Service) startApplying(ctx context.Context, tx *store.Tx, actor access.Actor, regrade store.Regrade) error {
	err := tx.AdoptSettings(ctx, regrade.ID)
	if errors.Is(err, store.ErrNotFound) {
		return fault.New(fault.Conflict, "regrade.stale")
	}
	if err != nil {
		return err
	}
	regrade.State, regrade.ActorID, regrade.StartedAt, regrade.LastTaskID = store.Applying, &actor.ID, s.now(), 0
	if err = tx.SaveRegrade(ctx, regrade); store.IsDuplicate(err) {
		return fault.New(fault.Conflict, "regrade.busy")
	}
	if err != nil {
		return err
	}
	_, err = s.jobs.InsertTx(ctx, tx.Raw, regradeArgs{regrade.ID}, nil)
	return err
}

// A RegradeReport is a regrade as it stands.
type RegradeReport struct {
	Subject
	Regrade  store.Regrade
	Workload store.Workload
	// Changes is empty while the regrade is running.
	Changes         []store.Regraded
	Raised, Lowered int
}

// Regrade reports on a regrade of an assignment that the actor teaches.
func (s *Service) Regrade(ctx context.Context, actor access.Actor, assignmentID, regradeID int64) (r RegradeReport, err error) {
	if r.Subject, err = s.subject(ctx, s.store.Queries, actor, assignmentID, access.ToRead); err != nil {
		return r, err
	}
	if r.Regrade, err = s.store.Regrade(ctx, regradeID); err != nil {
		return r, err
	}
	if r.Regrade.AssignmentID != assignmentID {
		return RegradeReport{}, fault.ErrNotFound
	}
	if r.Workload, err = s.store.Workload(ctx, assignmentID, r.Regrade.LastTaskID); err != nil || r.Regrade.Running() {
		return r, err
	}
	r.Changes, err = s.store.RegradeChanges(ctx, regradeID)
	for _, change := range r.Changes {
		if change.NewScore > change.OldScore {
			r.Raised++
		} else if change.NewScore < change.OldScore {
			r.Lowered++
		}
	}
	return r, err
}

// regradeTurn is how long a regrade works before it lets other jobs in. It is well within jobs.Timeout.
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
func (s *Service) markAgain(
	ctx context.Context, q *store.Queries, task store.Assigned, settings grader.Settings,
) (map[int64]store.Mark, store.RegradeChange, error) {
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
		attempts[i] = store.Attempt{
			SubmissionID: old.ID, Score: tasks.FinalScore(mark.Result, overrides, tasks.PenaltyAt(task, old.ArrivedAt)),
		}
		change.Overridden = change.Overridden || len(overrides) > 0
		for k, id := range worksheet.StepIDs() {
			if k < len(old.Verdicts) && old.Verdicts[k] != mark.Verdicts[k] && !slices.Contains(change.Steps, id) {
				change.Steps = append(change.Steps, id)
			}
		}
	}
	change.OldScore, change.NewScore = orZero(task.Task.Score), orZero(tasks.StandingOf(task, attempts).Score)
	if math.Abs(change.NewScore-change.OldScore) < tasks.ScoreNoise {
		change.NewScore = change.OldScore
	}
	return marks, change, nil
}

func orZero(score *float64) float64 {
	if score == nil {
		return 0
	}
	return *score
}
