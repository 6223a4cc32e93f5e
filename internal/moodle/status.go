package moodle

import (
	"context"
	"slices"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// An Status is what has and has not passed between a course and its platforms.
type Status struct {
	Course store.Course
	// Available says that some platform is registered.
	Available bool
	Ties      []Tie
	// Strangers are students whom no tied course knows, and Unlinked the
	// assignments with no gradebook column. Their scores go nowhere.
	Strangers []store.Student
	Unlinked  []AssignmentChoice
}

// A Tie is one platform course's part of an LMSStatus.
type Tie struct {
	store.Context
	Issuer     string
	Activities []store.Activity
	Members    int
	Unmatched  []UnmatchedMember
	Arrived    int
	Waiting    []store.WaitingScore
}

// An UnmatchedMember is a platform's learner who may be one of the Candidates.
type UnmatchedMember struct {
	store.Member
	Candidates []store.UnconnectedStudent
}

func (s *Service) taughtContext(ctx context.Context, actor access.Actor, courseID, contextID int64, want access.Intent) (store.Context, error) {
	tie, _, err := access.Tie.Find(ctx, s.store.Queries, actor, contextID, want)
	if err == nil && tie.CourseID != courseID {
		err = fault.ErrNotFound
	}
	return tie, err
}

// Status reports on a course that the actor teaches.
func (s *Service) Status(ctx context.Context, actor access.Actor, courseID int64) (status Status, err error) {
	if status.Course, err = access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return status, err
	}
	platforms, err := s.store.Platforms(ctx)
	if err != nil {
		return status, err
	}
	status.Available = len(platforms) > 0
	contexts, err := s.store.Contexts(ctx, courseID)
	if err != nil || len(contexts) == 0 {
		return status, err
	}
	if status.Strangers, err = s.store.CourseStudents(ctx, courseID); err != nil {
		return status, err
	}
	if status.Unlinked, err = s.assignmentChoices(ctx, courseID); err != nil {
		return status, err
	}
	for _, tied := range contexts {
		if err := s.addTie(ctx, &status, tied); err != nil {
			return status, err
		}
	}
	return status, nil
}

func (s *Service) addTie(ctx context.Context, status *Status, tied store.Context) error {
	platform, err := s.store.Platform(ctx, tied.PlatformID)
	if err != nil {
		return err
	}
	tie := Tie{Context: tied, Issuer: platform.Issuer}
	if tie.Activities, err = s.store.Activities(ctx, tie.ID); err != nil {
		return err
	}
	if tie.Arrived, err = s.store.ArrivedScores(ctx, tie.ID); err != nil {
		return err
	}
	if tie.Waiting, err = s.store.WaitingScores(ctx, tie.ID); err != nil {
		return err
	}
	members, err := s.store.Members(ctx, tie.ID)
	if err != nil {
		return err
	}
	unconnected, err := s.store.UnconnectedStudents(ctx, tie.CourseID, platform.Issuer)
	if err != nil {
		return err
	}
	known := map[int64]bool{}
	for _, member := range members {
		if member.UserID == nil {
			tie.Unmatched = append(tie.Unmatched, UnmatchedMember{member, lookalikes(member, unconnected)})
		} else {
			known[*member.UserID] = true
		}
	}
	tie.Members = len(known)
	status.Strangers = slices.DeleteFunc(status.Strangers, func(student store.Student) bool { return known[student.ID] })
	status.Unlinked = slices.DeleteFunc(status.Unlinked, func(choice AssignmentChoice) bool {
		return slices.ContainsFunc(tie.Activities, func(a store.Activity) bool { return a.AssignmentID == choice.ID && a.LineItem != "" })
	})
	status.Ties = append(status.Ties, tie)
	return nil
}

// ResendScores tries at once every score of a context that has not arrived.
func (s *Service) ResendScores(ctx context.Context, actor access.Actor, courseID, contextID int64) error {
	if _, err := s.taughtContext(ctx, actor, courseID, contextID, access.ToRead); err != nil {
		return err
	}
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		if err := s.outbox.queueMissedScores(ctx, tx, contextID); err != nil {
			return err
		}
		versions, err := tx.RequeueScores(ctx, contextID)
		if err != nil {
			return err
		}
		return s.outbox.queueDeliveries(ctx, tx, versions)
	})
}

// ForgetActivity stops sending scores to an activity, until somebody opens it again.
func (s *Service) ForgetActivity(ctx context.Context, actor access.Actor, courseID, contextID, activityID int64) error {
	if _, err := s.taughtContext(ctx, actor, courseID, contextID, access.ToRead); err != nil {
		return err
	}
	return s.store.DeleteActivity(ctx, contextID, activityID)
}

// Untie frees a platform's course, even from an archived one, to be tied to another.
func (s *Service) Untie(ctx context.Context, actor access.Actor, courseID, contextID int64) error {
	if _, err := s.taughtContext(ctx, actor, courseID, contextID, access.ToRead); err != nil {
		return err
	}
	return s.store.DeleteContext(ctx, contextID)
}
