package review

import (
	"context"
	"errors"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// ProposeSettings starts the preview of a regrade and returns its id. If nothing has been handed
// in there is nothing to preview: the settings take effect at once, and applied is true.
func (s *Service) ProposeSettings(ctx context.Context, actor access.Actor, assignmentID int64, settings grader.Settings) (id int64, applied bool, err error) {
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		subject, err := s.subject(ctx, tx.Queries, actor, assignmentID, access.ToChange)
		if err != nil {
			return err
		}
		if err := checkMarking(settings, subject.Steps); err != nil {
			return err
		}
		regrade := store.Regrade{AssignmentID: assignmentID, Old: subject.Assignment.Settings, New: settings, ActorID: &actor.ID, StartedAt: s.now()}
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
