package course

import (
	"context"
	"fmt"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/variants"
)

const (
	// MaxPracticeRound is how many sets of practice data a task has.
	MaxPracticeRound = 9999
	// revealingScore is what another variant's key may not earn on the student's own. Some
	// steps, such as the conditions, are the same in every variant, so it cannot be zero.
	revealingScore = 0.7
	// spareVariants are generated in case the first are too like an assigned one.
	spareVariants = 8
)

// A Rehearsal is a task on data that earns no score, so its solution is open and it can be marked at will.
type Rehearsal struct{ Task }

// Mark marks a sheet and stores nothing.
func (r Rehearsal) Mark(sheet grader.Sheet) (store.Mark, error) {
	// Recognising another variant's answers here would let a student test their own for free.
	result := r.Worksheet.MarkAlone(sheet, r.Assignment.Settings)
	return visibleMark(store.Mark{Score: result.Score, Result: result}, r.Feedback), checkSheet(sheet, r.Worksheet, result)
}

// Practice returns a task's practice data of the given round, from 1. A round is the same whenever it is asked for.
func (s *Service) Practice(ctx context.Context, actor Actor, taskID, round int64) (Rehearsal, error) {
	task, err := s.Task(ctx, actor, taskID)
	switch {
	case err != nil:
		return Rehearsal{}, err
	case !task.Assignment.Practice:
		return Rehearsal{}, Fail(Forbidden, "student.practice_off")
	case round < 1 || round > MaxPracticeRound:
		return Rehearsal{}, errNotFound
	}
	task.Worksheet, err = s.unassigned(ctx, task, nil, fmt.Sprintf("practice %d %d", taskID, round))
	task.Feedback = store.FeedbackFull
	return Rehearsal{task}, err
}

// Example returns a task's worked example: the lab's own, or a generated one if a student could be assigned the lab's own.
func (s *Service) Example(ctx context.Context, actor Actor, taskID int64) (Rehearsal, error) {
	task, err := s.Task(ctx, actor, taskID)
	if err != nil {
		return Rehearsal{}, err
	}
	task.Worksheet, err = s.unassigned(ctx, task, []variants.Variant{task.Lab.Example()}, "example")
	return Rehearsal{task}, err
}

// unassigned solves the first variant, of those preferred and then of generated ones, whose solution gives away nobody's.
func (s *Service) unassigned(ctx context.Context, task Task, preferred []variants.Variant, purpose string) (*grader.Worksheet, error) {
	assignable, err := s.store.Variants(ctx, task.Assignment.Lab, task.Assignment.VariantTableID)
	if err != nil {
		return nil, err
	}
	assigned, err := s.store.AssignedVariants(ctx, task.Assignment.ID)
	if err != nil {
		return nil, err
	}
	assignable = append(assignable, assigned...)
	for i := range len(preferred) + spareVariants {
		if i >= len(preferred) {
			// PostgreSQL's text holds no NUL, so this is never an assignment's seed.
			generated, err := task.Lab.Generate(fmt.Sprintf("\x00%s %d", purpose, i), 1)
			if err != nil {
				break
			}
			preferred = append(preferred, generated[0])
		}
		candidate := preferred[i]
		if slices.ContainsFunc(assignable, func(v variants.Variant) bool { return slices.EqualFunc(v.Rows, candidate.Rows, slices.Equal) }) {
			continue
		}
		worksheet, err := task.Lab.Worksheet(candidate)
		if err == nil && task.Worksheet.Mark(worksheet.Key(), grader.Settings{CarriedCredit: new(0.0)}, nil).Score < revealingScore {
			return worksheet, nil
		}
	}
	return nil, Fail(Conflict, "student.no_spare_data")
}

// Solution returns a task whose solution the actor may see.
func (s *Service) Solution(ctx context.Context, actor Actor, taskID int64) (Task, error) {
	task, err := s.Task(ctx, actor, taskID)
	if err == nil && actor.IsStudent() && !task.SolutionReleased() {
		return Task{}, Fail(Forbidden, "student.solution_withheld")
	}
	return task, err
}

// Preview returns an assignment to its teacher as a student would first meet it, on
// the first variant handed out, or on the example while there are no students.
func (s *Service) Preview(ctx context.Context, actor Actor, assignmentID int64) (Rehearsal, error) {
	assignment, course, err := taughtAssignment(ctx, s.store.Queries, actor, assignmentID, toRead)
	if err != nil {
		return Rehearsal{}, err
	}
	task, err := s.viewTask(ctx, actor, store.Assigned{Assignment: assignment, Course: course})
	if err != nil {
		return Rehearsal{}, err
	}
	task.Feedback = assignment.Feedback
	first, err := s.store.TasksByVariant(ctx, assignmentID, 1)
	if err != nil {
		return Rehearsal{}, err
	}
	if len(first) > 0 {
		task.Worksheet, err = s.worksheetOf(ctx, s.store.Queries, assignment, store.Task{ID: first[0].ID, VariantDigest: first[0].Digest})
	} else {
		task.Worksheet, err = task.Lab.Worksheet(task.Lab.Example())
	}
	return Rehearsal{task}, err
}
