package solved

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

const (
	// maxClassmates bounds the variants that a sheet is compared with.
	maxClassmates = 300
	// classLifetime is how soon a latecomer's variant joins that comparison.
	classLifetime = time.Minute
	classTimeout  = 30 * time.Second
	// A class takes about this much for itself, and for each variant besides its cells.
	classBytes, classmateBytes = 256, 640
)

// A class is the variants handed out in an assignment, but for the handout's, which the marker knows.
// It holds their fingerprints and not their worksheets, which are twenty times the size.
type class struct {
	tasks   []store.TaskDigest
	prints  []*grader.Fingerprint
	expires time.Time
}

// A Lineup gives the marker an assignment's class when it asks, which a right sheet never makes it do.
type Lineup struct {
	load      func() (*class, error)
	worksheet func(store.TaskDigest) (*grader.Worksheet, error)
	class     *class
	// err, if set, voids the mark: a copy may have gone unseen.
	err error
}

// Lineup returns what a task's sheets are marked among.
func (c *Cache) Lineup(ctx context.Context, q *store.Queries, task store.Assigned) *Lineup {
	if !task.OwnVariants {
		return &Lineup{class: &class{}}
	}
	a := task.Assignment
	return &Lineup{
		load: func() (*class, error) { return c.classOf(ctx, q, a) },
		worksheet: func(other store.TaskDigest) (*grader.Worksheet, error) {
			return c.Worksheet(ctx, q, a, store.Task{ID: other.ID, VariantDigest: other.Digest})
		},
	}
}

// Fingerprints lists the class, and reads it the first time.
func (l *Lineup) Fingerprints() []*grader.Fingerprint {
	if l.class == nil && l.err == nil {
		l.class, l.err = l.load()
	}
	if l.err != nil {
		return nil
	}
	return l.class.prints
}

// Worksheet solves the variant of a fingerprint.
func (l *Lineup) Worksheet(i int) *grader.Worksheet {
	worksheet, err := l.worksheet(l.class.tasks[i])
	if err != nil && !errors.Is(err, store.ErrNotFound) { // the marker passes over a classmate just erased
		l.err = err
	}
	return worksheet
}

func (c *Cache) classOf(ctx context.Context, q *store.Queries, a store.Assignment) (*class, error) {
	known, ok := c.classes.get(a.ID)
	if ok && !c.now().After(known.expires) {
		return known, nil
	}
	// A transaction waits for nobody else's load, which might be waiting for its connection.
	if q != c.store.Queries {
		return c.loadClass(ctx, q, a, known)
	}
	loaded, err, _ := c.classLoads.Do(strconv.FormatInt(a.ID, 10), func() (any, error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), classTimeout)
		defer cancel()
		return c.loadClass(ctx, q, a, known)
	})
	return loaded.(*class), err
}

// loadClass solves only the variants that the expired class, if there is one, did not have.
func (c *Cache) loadClass(ctx context.Context, q *store.Queries, a store.Assignment, expired *class) (*class, error) {
	tasks, err := q.TasksByVariant(ctx, a.ID, maxClassmates)
	if err != nil {
		return nil, err
	}
	prints := make(map[string]*grader.Fingerprint, len(tasks))
	if expired != nil {
		for i, task := range expired.tasks {
			prints[task.Digest] = expired.prints[i]
		}
	}
	unknown := slices.DeleteFunc(slices.Clone(tasks), func(task store.TaskDigest) bool { return prints[task.Digest] != nil })
	err = c.eachWorksheet(ctx, q, a, unknown, func(task store.TaskDigest, worksheet *grader.Worksheet) {
		prints[task.Digest] = worksheet.Fingerprint()
	})
	if err != nil {
		return nil, err
	}
	loaded, bytes := &class{expires: c.now().Add(classLifetime)}, classBytes
	for _, task := range tasks {
		if fingerprint := prints[task.Digest]; fingerprint != nil && !fingerprint.Public() {
			loaded.tasks, loaded.prints = append(loaded.tasks, task), append(loaded.prints, fingerprint)
			bytes += classmateBytes + 8*fingerprint.Cells()
		}
	}
	c.classes.put(a.ID, loaded, bytes)
	return loaded, nil
}

// Classmates solves all the variants handed out in an assignment, for a teacher's page.
func (c *Cache) Classmates(ctx context.Context, q *store.Queries, a store.Assignment) ([]*grader.Worksheet, error) {
	tasks, err := q.TasksByVariant(ctx, a.ID, maxClassmates)
	if err != nil {
		return nil, err
	}
	worksheets := make([]*grader.Worksheet, len(tasks))
	err = c.eachWorksheet(ctx, q, a, tasks, func(task store.TaskDigest, worksheet *grader.Worksheet) {
		i, _ := slices.BinarySearchFunc(tasks, task.ID, func(t store.TaskDigest, id int64) int { return cmp.Compare(t.ID, id) })
		worksheets[i] = worksheet
	})
	return slices.DeleteFunc(worksheets, func(w *grader.Worksheet) bool { return w == nil }), err
}

// Mark runs the marker. The mark's Penalty and Score are left for the count.
func (l *Lineup) Mark(worksheet *grader.Worksheet, sheet grader.Sheet, settings grader.Settings) (store.Mark, error) {
	result := worksheet.MarkAmong(sheet, settings, l)
	ids, marked := worksheet.StepIDs(), result.Steps
	verdicts := make([]byte, len(ids))
	for i, id := range ids {
		var verdict grader.Verdict
		if len(marked) > 0 && marked[0].ID == id {
			verdict, marked = marked[0].Verdict, marked[1:]
		}
		verdicts[i] = store.VerdictLetter(verdict)
	}
	return store.Mark{GraderVersion: grader.Version, Verdicts: string(verdicts), Settings: settings, Result: result}, l.err
}

// Explain is Mark with all that a teacher may know.
func (l *Lineup) Explain(worksheet *grader.Worksheet, sheet grader.Sheet, settings grader.Settings) (grader.Explanation, error) {
	explanation := worksheet.ExplainAmong(sheet, settings, l)
	return explanation, l.err
}
