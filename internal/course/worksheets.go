package course

import (
	"context"
	"fmt"

	"github.com/riverqueue/river"
	"golang.org/x/sync/singleflight"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

const (
	worksheetBudget                 = 48 << 20
	rehearsalBudget, rehearsalBytes = 2 << 20, 256
	classBudget                     = 24 << 20
	// A worksheet takes about this much for its steps and words, and for each cell of its key.
	worksheetBytes, worksheetCellBytes = 30 << 10, 24
)

// worksheetCache keys a worksheet by its data, so it cannot go stale whichever copy of the server changes a task.
type worksheetCache struct {
	worksheets *budgetCache[worksheetKey, *grader.Worksheet]
	classes    *budgetCache[int64, *class]
	classLoads singleflight.Group
	// rehearsals remember which candidate a student's example or round of practice is.
	rehearsals *budgetCache[rehearsalKey, int]
	turns      turns
}

type worksheetKey struct{ lab, digest string }

type rehearsalKey struct {
	assignmentID    int64
	digest, purpose string
}

func (s *Service) setUpWorksheets(*river.Config) error {
	s.worksheets = newBudgetCache[worksheetKey, *grader.Worksheet](worksheetBudget)
	s.classes = newBudgetCache[int64, *class](classBudget)
	s.rehearsals = newBudgetCache[rehearsalKey, int](rehearsalBudget)
	s.turns.busy = map[int64]chan struct{}{}
	return nil
}

// worksheetOf returns a task's solved worksheet.
func (s *Service) worksheetOf(ctx context.Context, q *store.Queries, a store.Assignment, task store.Task) (*grader.Worksheet, error) {
	if worksheet, ok := s.worksheets.get(worksheetKey{a.Lab, task.VariantDigest}); ok {
		return worksheet, nil
	}
	frozen, err := q.TaskVariant(ctx, task.ID)
	if err != nil {
		return nil, err
	}
	worksheet, err := s.solve(ctx, q, a, frozen)
	if err == nil {
		s.remember(worksheetKey{a.Lab, frozen.Digest}, worksheet)
	}
	return worksheet, err
}

func (s *Service) solve(ctx context.Context, q *store.Queries, a store.Assignment, frozen store.FrozenVariant) (*grader.Worksheet, error) {
	lab, err := s.labOf(ctx, q, a)
	if err != nil {
		return nil, err
	}
	worksheet, err := lab.Worksheet(frozen.Variant)
	if err != nil {
		return nil, fmt.Errorf("variant %s of assignment %d: %w", frozen.Variant.ID, a.ID, err)
	}
	return worksheet, nil
}

func (s *Service) remember(key worksheetKey, worksheet *grader.Worksheet) {
	s.worksheets.put(key, worksheet, worksheetBytes+worksheetCellBytes*worksheet.Fingerprint().Cells())
}

// eachWorksheet visits the tasks' worksheets in no order, reading those that are not cached in one query.
// It passes over a task that has just been erased. Only the handout's are cached, so that one class does not push out the rest.
func (s *Service) eachWorksheet(ctx context.Context, q *store.Queries, a store.Assignment, tasks []store.TaskDigest, visit func(store.TaskDigest, *grader.Worksheet)) error {
	var unsolved []int64
	for _, task := range tasks {
		if worksheet, ok := s.worksheets.get(worksheetKey{a.Lab, task.Digest}); ok {
			visit(task, worksheet)
		} else {
			unsolved = append(unsolved, task.ID)
		}
	}
	if unsolved == nil {
		return nil
	}
	list, err := q.TaskVariants(ctx, unsolved)
	for _, frozen := range list {
		worksheet, err := s.solve(ctx, q, a, frozen)
		if err != nil {
			return err
		}
		if worksheet.Fingerprint().Public() {
			s.remember(worksheetKey{a.Lab, frozen.Digest}, worksheet)
		}
		visit(frozen.TaskDigest, worksheet)
	}
	return err
}
