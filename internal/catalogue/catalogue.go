// Package catalogue has the labs that a course can assign, built-in and its own, and their tables of variants.
// It imports no other rules.
package catalogue

import (
	"context"
	"errors"
	"strconv"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

const cachedOwnLabs = 128

// A Service finds and stores labs.
type Service struct {
	store *store.Store
	// builtLabs cannot go stale, since a stored definition never changes.
	builtLabs *lru.Cache[ownLabKey, *grader.Lab]
	// drafting has a place for each lab file being worked out, so that editors cannot take all the cores from marking.
	drafting chan struct{}
}

// New returns the catalogue of a database.
func New(db *store.Store) *Service {
	built, _ := lru.New[ownLabKey, *grader.Lab](cachedOwnLabs) // the size is valid
	return &Service{db, built, make(chan struct{}, draftsAtOnce)}
}

// ownLabPrefix starts the reference of a teacher's own lab.
const ownLabPrefix = "own-"

// A LabChoice is a lab that can be assigned. Reference goes in Assignment.Lab.
type LabChoice struct {
	Reference string
	Lab       *grader.Lab
}

// Labs lists what a course can assign: the built-in labs, then its own.
func (s *Service) Labs(ctx context.Context, actor access.Actor, courseID int64) ([]LabChoice, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return nil, err
	}
	var choices []LabChoice
	for _, lab := range grader.Labs() {
		choices = append(choices, LabChoice{lab.ID, lab})
	}
	own, err := s.ownLabs(ctx, s.store.Queries, courseID)
	return append(choices, own...), err
}

// Lab is the one place where a lab that a course can assign is found.
func (s *Service) Lab(ctx context.Context, q *store.Queries, courseID int64, reference string) (*grader.Lab, error) {
	if !strings.HasPrefix(reference, ownLabPrefix) {
		if lab, err := grader.Find(reference); err == nil {
			return lab, nil
		}
	} else if lab, err := s.builtLab(ctx, q, courseID, ownLabID(reference)); !errors.Is(err, store.ErrNotFound) {
		return lab, err
	}
	return nil, fault.New(fault.Invalid, "error.unknown_lab", "Lab", reference)
}

// LabOf finds an assignment's lab.
func (s *Service) LabOf(ctx context.Context, q *store.Queries, a store.Assignment) (*grader.Lab, error) {
	return s.Lab(ctx, q, a.CourseID, a.Lab)
}

// Title returns the teacher's title for an assignment, or else its lab's.
func Title(a store.Assignment, lab *grader.Lab) grader.Text {
	if a.Title == "" {
		return lab.Title
	}
	return grader.Text{UK: a.Title, EN: a.Title}
}

type ownLabKey struct{ course, lab int64 }

func ownLabReference(id int64) string { return ownLabPrefix + strconv.FormatInt(id, 10) }

// ownLabID is zero, which no lab has, for anything but a reference as ownLabReference writes it.
func ownLabID(reference string) int64 {
	id, err := strconv.ParseInt(strings.TrimPrefix(reference, ownLabPrefix), 10, 64)
	if err != nil || reference != ownLabReference(id) {
		return 0
	}
	return id
}

func (s *Service) builtLab(ctx context.Context, q *store.Queries, courseID, id int64) (*grader.Lab, error) {
	if lab, ok := s.builtLabs.Get(ownLabKey{courseID, id}); ok {
		return lab, nil
	}
	source, err := q.OwnLab(ctx, courseID, id)
	if err != nil {
		return nil, err
	}
	lab, err := build(id, source)
	if err == nil {
		s.builtLabs.Add(ownLabKey{courseID, id}, lab)
	}
	return lab, err
}

func build(id int64, source store.LabSource) (*grader.Lab, error) {
	if source.File != "" {
		return grader.ReadLab(ownLabReference(id), []byte(source.File))
	}
	return grader.NewLab(ownLabReference(id), source.Definition)
}

// ownLabs lists the labs of its own that a course can assign.
func (s *Service) ownLabs(ctx context.Context, q *store.Queries, courseID int64) ([]LabChoice, error) {
	ids, err := q.OwnLabIDs(ctx, courseID)
	if err != nil {
		return nil, err
	}
	choices := make([]LabChoice, len(ids))
	for i, id := range ids {
		choices[i].Reference = ownLabReference(id)
		if choices[i].Lab, err = s.builtLab(ctx, q, courseID, id); err != nil {
			return nil, err
		}
	}
	return choices, nil
}

// copyOwnLabs copies a course's own labs to another, and returns each one's new reference by its old one.
func copyOwnLabs(ctx context.Context, tx *store.Tx, fromID, toID int64) (map[string]string, error) {
	ids, err := tx.CopyOwnLabs(ctx, fromID, toID)
	references := map[string]string{}
	for old, copied := range ids {
		references[ownLabReference(old)] = ownLabReference(copied)
	}
	return references, err
}

// Copy copies a course's own labs and tables, and returns the new reference of each lab and the new id of each table.
func Copy(ctx context.Context, tx *store.Tx, fromID, toID int64) (labs map[string]string, tables map[int64]int64, err error) {
	if labs, err = copyOwnLabs(ctx, tx, fromID, toID); err != nil {
		return nil, nil, err
	}
	tables = map[int64]int64{}
	for _, lab := range grader.Labs() {
		labs[lab.ID] = lab.ID
	}
	for old, copied := range labs {
		choices, err := tx.TableChoices(ctx, fromID, old)
		if err != nil {
			return nil, nil, err
		}
		for _, choice := range choices {
			if tables[choice.ID], err = tx.CopyVariantTable(ctx, choice.ID, toID, copied); err != nil {
				return nil, nil, err
			}
		}
	}
	return labs, tables, nil
}

// FindStep finds a step by its id. One that is not there is known by its id alone.
func FindStep(steps []grader.Step, id string) grader.Step {
	for i := range steps {
		if steps[i].ID == id {
			return steps[i]
		}
	}
	return grader.Step{ID: id, Title: grader.Text{UK: id, EN: id}}
}
