package catalogue

import (
	"cmp"
	"context"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

const draftsAtOnce = 2

// Draft lets a teacher who may change the course work out an unsaved lab file, when its turn comes. It stores nothing.
func (s *Service) Draft(ctx context.Context, actor access.Actor, courseID int64, work func()) error {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return err
	}
	select {
	case s.drafting <- struct{}{}:
		defer func() { <-s.drafting }()
		work()
		return nil
	case <-ctx.Done():
		return fault.ErrBusy
	}
}

// TryLabFile builds a lab and tries it on generated variants and simulated students. It stores nothing.
func (s *Service) TryLabFile(ctx context.Context, actor access.Actor, courseID int64, file string) (OwnLab, error) {
	var lab *grader.Lab
	var warnings []grader.Text
	var refusal error
	source := store.LabSource{File: file}
	err := s.Draft(ctx, actor, courseID, func() {
		if lab, refusal = accept(source); refusal == nil {
			warnings = lab.Try()
		}
	})
	if err = cmp.Or(err, refusal); err != nil {
		return OwnLab{}, err
	}
	tried, err := withExample(0, source, lab)
	tried.Warnings = warnings
	return tried, err
}

// CreateLabFromFile stores a lab file, in UTF-8, which the course can then assign.
func (s *Service) CreateLabFromFile(ctx context.Context, actor access.Actor, courseID int64, file string) (int64, error) {
	return s.createLab(ctx, actor, courseID, store.LabSource{File: file})
}

// LabFile returns a lab, built-in or the course's own, that was read from a file.
func (s *Service) LabFile(ctx context.Context, actor access.Actor, courseID int64, reference string) (*grader.Lab, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return nil, err
	}
	lab, err := s.Lab(ctx, s.store.Queries, courseID, reference)
	if err != nil && fault.Describe(err).Code == fault.Invalid || err == nil && lab.File() == nil {
		return nil, fault.ErrNotFound
	}
	return lab, err
}
