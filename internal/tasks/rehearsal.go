package tasks

import (
	"context"
	"fmt"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/solved"
	"github.com/korelat/korelat/internal/store"
)

const (
	// MaxPracticeRound is how many sets of practice data a task has.
	MaxPracticeRound = 9999
	// revealingScore is what another variant's key may not earn on the student's own. Some
	// steps, such as the conditions, are the same in every variant, so it cannot be zero.
	revealingScore = 0.7
	// harmlessScore ends the search for data whose key earns less.
	harmlessScore = 0.3
	// spareVariants are generated in case the first are too like an assigned one.
	spareVariants = 8
)

// A Rehearsal is a task on data that earns no score, so its solution is open and it can be marked at will.
type Rehearsal struct{ Task }

// Rehearse marks a sheet and stores nothing. It gives up when ctx ends.
// The rehearsal must be one that was returned to this actor.
func (s *Service) Rehearse(ctx context.Context, actor access.Actor, r Rehearsal, sheet grader.Sheet) (store.Mark, error) {
	end, err := s.turns.take(ctx, actor.ID)
	if err != nil {
		return store.Mark{}, err
	}
	defer end()
	// Recognising another variant's answers here would let a student test their own for free.
	result, err := r.Worksheet.MarkAloneContext(ctx, sheet, r.Assignment.Settings)
	if err != nil {
		return store.Mark{}, err
	}
	return visibleMark(store.Mark{Score: result.Score, Result: result}, r.Feedback), checkSheet(sheet, r.Worksheet, result)
}

// SelfCheck runs the lab's controls on a sheet. It reads no key and stores nothing, so no rule of the assignment limits it.
// The task must be one that was returned to this actor.
func (s *Service) SelfCheck(ctx context.Context, actor access.Actor, task Task, sheet grader.Sheet) ([]grader.Check, error) {
	end, err := s.turns.take(ctx, actor.ID)
	if err != nil {
		return nil, err
	}
	defer end()
	return task.Worksheet.SelfCheck(sheet), nil
}

// Practice returns a task's practice data of the given round, from 1. A round is the same whenever it is asked for.
func (s *Service) Practice(ctx context.Context, actor access.Actor, taskID, round int64) (Rehearsal, error) {
	task, err := s.Task(ctx, actor, taskID)
	switch {
	case err != nil:
		return Rehearsal{}, err
	case !task.Assignment.Practice:
		return Rehearsal{}, fault.New(fault.Forbidden, "student.practice_off")
	case round < 1 || round > MaxPracticeRound:
		return Rehearsal{}, fault.ErrNotFound
	}
	task.Worksheet, err = s.unassigned(ctx, actor, task, fmt.Sprintf("practice %d %d", taskID, round))
	task.Feedback = store.FeedbackFull
	return Rehearsal{task}, err
}

// Example returns a task's worked example: the lab's own, or a generated one if somebody in the course has the same data.
func (s *Service) Example(ctx context.Context, actor access.Actor, taskID int64) (Rehearsal, error) {
	task, err := s.Task(ctx, actor, taskID)
	if err != nil {
		return Rehearsal{}, err
	}
	task.Worksheet, err = s.unassigned(ctx, actor, task, solved.ForExample)
	return Rehearsal{task}, err
}

type rehearsalKey struct {
	assignmentID    int64
	digest, purpose string
}

// unassigned solves a candidate for a purpose that is nobody's variant: the first harmless one, or else the least revealing.
func (s *Service) unassigned(ctx context.Context, actor access.Actor, task Task, purpose string) (*grader.Worksheet, error) {
	choice := rehearsalKey{task.Assignment.ID, task.Task.VariantDigest, purpose}
	if i, chosen := s.rehearsals.Get(choice); chosen {
		return s.solved.Spare(task.Lab, purpose, i)
	}
	end, err := s.turns.take(ctx, actor.ID)
	if err != nil {
		return nil, err
	}
	defer end()
	assigned, err := s.store.AssignedVariants(ctx, task.Course.ID, task.Assignment.Lab)
	if err != nil {
		return nil, err
	}
	best, least := -1, revealingScore
	for i := 0; i < spareVariants && least > harmlessScore; i++ {
		worksheet, err := s.solved.Spare(task.Lab, purpose, i)
		if err != nil || slices.ContainsFunc(assigned, worksheet.Variant().SameData) {
			continue
		}
		pasted, err := task.Worksheet.MarkAloneContext(ctx, worksheet.Key(), grader.Settings{CarriedCredit: new(0.0)})
		if err != nil {
			return nil, err
		}
		if pasted.Score < least {
			best, least = i, pasted.Score
		}
	}
	if best < 0 {
		return nil, fault.New(fault.Conflict, "student.no_spare_data")
	}
	s.rehearsals.Add(choice, best)
	return s.solved.Spare(task.Lab, purpose, best)
}

// Preview returns an assignment to its teacher as a student would first meet it, on
// the first variant handed out, or on the example while there are no students.
func (s *Service) Preview(ctx context.Context, actor access.Actor, assignmentID int64) (Rehearsal, error) {
	assignment, course, err := access.Assignment.Find(ctx, s.store.Queries, actor, assignmentID, access.ToRead)
	if err != nil {
		return Rehearsal{}, err
	}
	task, err := s.View(ctx, actor, store.Assigned{Assignment: assignment, Course: course})
	if err != nil {
		return Rehearsal{}, err
	}
	task.Feedback = assignment.Feedback
	first, err := s.store.TasksByVariant(ctx, assignmentID, 1)
	if err != nil {
		return Rehearsal{}, err
	}
	if len(first) > 0 {
		task.Worksheet, err = s.solved.Worksheet(ctx, s.store.Queries, assignment, store.Task{
			ID: first[0].ID, VariantDigest: first[0].Digest,
		})
	} else {
		task.Worksheet, err = task.Lab.Worksheet(task.Lab.Example())
	}
	return Rehearsal{task}, err
}
