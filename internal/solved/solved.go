// Package solved keeps the solved worksheets of tasks, and the classes that a sheet is compared with.
// It checks nobody's permission, and of the rules it imports only catalogue.
package solved

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/store"
)

// A Cache finds a worksheet by its data, so it cannot go stale whichever copy of the server changes a task.
type Cache struct {
	store      *store.Store
	now        func() time.Time
	catalogue  *catalogue.Service
	worksheets *budgetCache[worksheetKey, *grader.Worksheet]
	classes    *budgetCache[int64, *class]
	classLoads singleflight.Group
}

// New returns an empty cache.
func New(db *store.Store, now func() time.Time, labs *catalogue.Service) *Cache {
	return &Cache{
		store: db, now: now, catalogue: labs,
		worksheets: newBudgetCache[worksheetKey, *grader.Worksheet](worksheetBudget),
		classes:    newBudgetCache[int64, *class](classBudget),
	}
}

const (
	worksheetBudget = 48 << 20
	classBudget     = 24 << 20
	// A worksheet takes about this much for its data, and for each cell of its key. Its formulas and words are the lab's.
	worksheetBytes, worksheetCellBytes = 2 << 10, 24
)

type worksheetKey struct{ lab, digest string }

// Worksheet returns a task's solved worksheet.
func (c *Cache) Worksheet(ctx context.Context, q *store.Queries, a store.Assignment, task store.Task) (*grader.Worksheet, error) {
	if worksheet, ok := c.worksheets.get(worksheetKey{a.Lab, task.VariantDigest}); ok {
		return worksheet, nil
	}
	frozen, err := q.TaskVariant(ctx, task.ID)
	if err != nil {
		return nil, err
	}
	worksheet, err := c.solve(ctx, q, a, frozen)
	if err == nil {
		c.remember(worksheetKey{a.Lab, frozen.Digest}, worksheet)
	}
	return worksheet, err
}

func (c *Cache) solve(ctx context.Context, q *store.Queries, a store.Assignment, frozen store.FrozenVariant) (*grader.Worksheet, error) {
	lab, err := c.catalogue.LabOf(ctx, q, a)
	if err != nil {
		return nil, err
	}
	worksheet, err := lab.Worksheet(frozen.Variant)
	if err != nil {
		return nil, fmt.Errorf("variant %s of assignment %d: %w", frozen.Variant.ID, a.ID, err)
	}
	return worksheet, nil
}

func (c *Cache) remember(key worksheetKey, worksheet *grader.Worksheet) {
	c.worksheets.put(key, worksheet, worksheetBytes+worksheetCellBytes*worksheet.Fingerprint().Cells())
}

// eachWorksheet visits the tasks' worksheets in no order, reading those that are not cached in one query.
// It passes over a task that has just been erased. Only the handout's are cached, so that one class does not push out the rest.
func (c *Cache) eachWorksheet(
	ctx context.Context, q *store.Queries, a store.Assignment, tasks []store.TaskDigest, visit func(store.TaskDigest, *grader.Worksheet),
) error {
	var unsolved []int64
	for _, task := range tasks {
		if worksheet, ok := c.worksheets.get(worksheetKey{a.Lab, task.Digest}); ok {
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
		worksheet, err := c.solve(ctx, q, a, frozen)
		if err != nil {
			return err
		}
		if worksheet.Fingerprint().Public() {
			c.remember(worksheetKey{a.Lab, frozen.Digest}, worksheet)
		}
		visit(frozen.TaskDigest, worksheet)
	}
	return err
}

// ForExample is the purpose whose first spare is the lab's own example.
const ForExample = "example"

// Spare solves variant number i of those kept for a purpose, such as a round of practice.
func (c *Cache) Spare(lab *grader.Lab, purpose string, i int) (*grader.Worksheet, error) {
	// PostgreSQL's text holds no NUL, so this is never an assignment's seed, nor a task's digest.
	key := worksheetKey{lab.ID, fmt.Sprintf("\x00%s %d", purpose, i)}
	if worksheet, ok := c.worksheets.get(key); ok {
		return worksheet, nil
	}
	variant := lab.Example()
	if purpose != ForExample || i > 0 {
		generated, err := lab.Generate(key.digest, 1)
		if err != nil {
			return nil, err
		}
		variant = generated[0]
	}
	worksheet, err := lab.Worksheet(variant)
	if err == nil {
		c.remember(key, worksheet)
	}
	return worksheet, err
}
