package course

import (
	"context"
	"fmt"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

// ownLabPrefix starts the reference of a teacher's own lab.
const ownLabPrefix = "own-"

// A LabChoice is a lab that can be assigned. Reference goes in Assignment.Lab.
type LabChoice struct {
	Reference string
	Lab       *grader.Lab
}

// Labs lists what a course can assign: the built-in labs, then its own.
func (s *Service) Labs(ctx context.Context, actor Actor, courseID int64) ([]LabChoice, error) {
	if _, err := taughtCourse(ctx, s.store.Queries, actor, courseID, toRead); err != nil {
		return nil, err
	}
	var choices []LabChoice
	for _, lab := range grader.Labs() {
		choices = append(choices, LabChoice{lab.ID, lab})
	}
	own, err := s.ownLabs(ctx, s.store.Queries, courseID)
	return append(choices, own...), err
}

// LoadVariantTables puts the handouts' tables in the database.
func (s *Service) LoadVariantTables(ctx context.Context) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		for _, lab := range grader.Labs() {
			if err := tx.LoadBuiltInTable(ctx, lab.ID, lab.Variants()); err != nil {
				return fmt.Errorf("loading the variants of %s: %w", lab.ID, err)
			}
		}
		return nil
	})
}

// labOf is the one place where an assignment's lab is found.
func (s *Service) labOf(ctx context.Context, q *store.Queries, a store.Assignment) (*grader.Lab, error) {
	if strings.HasPrefix(a.Lab, ownLabPrefix) {
		return s.ownLab(ctx, q, a.CourseID, a.Lab)
	}
	lab, err := grader.Find(a.Lab)
	if err != nil {
		return nil, Fail(Invalid, "error.unknown_lab", "Lab", a.Lab)
	}
	return lab, nil
}

// Title returns the teacher's title for an assignment, or else its lab's.
func Title(a store.Assignment, lab *grader.Lab) grader.Text {
	if a.Title == "" {
		return lab.Title
	}
	return grader.Text{UK: a.Title, EN: a.Title}
}
