package review

import (
	"context"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A Defence is what a teacher asks a student about one sheet. It gives the answers away.
type Defence struct {
	Task       tasks.Task
	Submission store.Marked
	Round      Round
	Questions  []grader.DefenceQuestion
	// Theory is one of a built-in lab's questions, or empty.
	Theory grader.Text
}

// Defence makes questions on a submission for a teacher of its course. Another turn, from 0, gives others.
func (s *Service) Defence(ctx context.Context, actor access.Actor, submissionID int64, turn int) (Defence, error) {
	d, err := s.defenceOf(ctx, actor, submissionID)
	if err != nil {
		return d, err
	}
	d.Questions = d.Task.Worksheet.Defence(d.Submission.Sheet, d.Submission.Settings, turn)
	if theory := catalogue.PlacementOf(d.Task.Assignment.Lab).Questions; len(theory) > 0 {
		d.Theory = theory[(int(d.Task.Task.ID)+turn)%len(theory)]
	}
	return d, nil
}

// NextToDefend returns a submission's task, and who of its group is to defend after it, or nil.
func (s *Service) NextToDefend(ctx context.Context, actor access.Actor, submissionID int64) (tasks.Task, *Stop, error) {
	d, err := s.defenceOf(ctx, actor, submissionID)
	if err != nil {
		return d.Task, nil, err
	}
	return d.Task, d.Round.NextToDefend(), nil
}

func (s *Service) defenceOf(ctx context.Context, actor access.Actor, submissionID int64) (d Defence, err error) {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return d, err
	}
	if d.Submission, d.Task, err = s.tasks.Submission(ctx, actor, submissionID); err != nil {
		return d, err
	}
	d.Round, err = s.roundOf(ctx, d.Task)
	return d, err
}

// A DefenceList is those who have handed in an assignment.
type DefenceList struct {
	Subject
	Stops []Stop
}

// DefenceList lists who can defend an assignment that the actor teaches.
func (s *Service) DefenceList(ctx context.Context, actor access.Actor, assignmentID int64) (list DefenceList, err error) {
	if list.Subject, err = s.subject(ctx, s.store.Queries, actor, assignmentID, access.ToRead); err != nil {
		return list, err
	}
	list.Stops, err = s.stops(ctx, list.Assignment)
	return list, err
}
