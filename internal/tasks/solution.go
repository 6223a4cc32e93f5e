package tasks

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// Solution returns a task whose solution the actor may see. A student's waits while anybody in the
// course can still hand in on the same data, and once it has been seen that data is not dealt again.
func (s *Service) Solution(ctx context.Context, actor access.Actor, taskID int64) (Task, error) {
	task, err := s.Task(ctx, actor, taskID)
	if err != nil || !actor.IsStudent() {
		return task, err
	}
	if !task.SolutionReleased() {
		return Task{}, fault.New(fault.Forbidden, "student.solution_withheld")
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		// Dealing takes this lock too, so a newcomer is either seen here or given other data.
		if err := tx.LockCourse(ctx, task.Course.ID); err != nil {
			return err
		}
		if err := checkNobodyWorksOn(ctx, tx.Queries, task); err != nil {
			return err
		}
		return tx.NoteShownSolution(ctx, task.Course.ID, taskID)
	})
	if err != nil {
		return Task{}, err
	}
	return task, nil
}

func checkNobodyWorksOn(ctx context.Context, q *store.Queries, task Task) error {
	others, err := q.LabTasks(ctx, task.Course.ID, task.Assignment.Lab)
	if err != nil {
		return err
	}
	working := map[string]int64{}
	for _, other := range others {
		// Those whose own solution is open outright have nothing to learn from this one.
		if other.Assignment.SolutionRelease != store.ReleaseNow && canStillHandIn(other, task.now) {
			working[other.Task.VariantDigest] = other.Task.ID
		}
	}
	inUse, err := q.TaskVariants(ctx, slices.Collect(maps.Values(working)))
	if own := task.Worksheet.Variant(); slices.ContainsFunc(inUse, func(v store.FrozenVariant) bool { return own.SameData(v.Variant) }) {
		return fault.New(fault.Forbidden, "student.solution_waits")
	}
	return err
}

// canStillHandIn counts a task that has yet to open.
func canStillHandIn(t store.Assigned, now time.Time) bool {
	t.Assignment.OpensAt = nil
	return t.Enrolled && refusal(t, now) == nil
}
