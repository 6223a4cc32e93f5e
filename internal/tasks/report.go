package tasks

import (
	"context"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/store"
)

// A Report is an attempt with all else that a student hands in on paper.
type Report struct {
	Written
	Submission store.Marked
}

// Report returns one to its student or to a teacher of its course, with as much of the mark as they may see.
func (s *Service) Report(ctx context.Context, actor access.Actor, submissionID int64) (Report, error) {
	submission, task, err := s.Submission(ctx, actor, submissionID)
	if err != nil {
		return Report{}, err
	}
	written, err := s.WrittenOf(ctx, task)
	if err != nil {
		return Report{}, err
	}
	written.Owner, err = s.store.Owner(ctx, task.Task.ID)
	return Report{written, submission}, err
}
