package course

import (
	"context"
	"errors"
	"time"

	"github.com/korelat/korelat/internal/store"
)

const (
	invitationPurpose = "invitation"
	// InvitationDays is how long an invitation can be used.
	InvitationDays = 7
)

// Teachers lists all teachers, for the administrator.
func (s *Service) Teachers(ctx context.Context, actor Actor) ([]store.User, error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return nil, err
	}
	teachers, err := s.store.Staff(ctx)
	sortUsers(teachers)
	return teachers, err
}

// InviteTeacher returns a one-time link that makes a teacher's account.
func (s *Service) InviteTeacher(ctx context.Context, actor Actor) (string, error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return "", err
	}
	token, err := s.newLink(ctx, s.store.Queries, invitationPurpose, nil, InvitationDays*24*time.Hour)
	return s.baseURL + "/invitation/" + token, err
}

// WithdrawInvitations cancels every invitation that has not been used.
func (s *Service) WithdrawInvitations(ctx context.Context, actor Actor) error {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return err
	}
	return s.store.DeleteLinks(ctx, invitationPurpose)
}

// CheckInvitation reports whether an invitation can still be used.
func (s *Service) CheckInvitation(ctx context.Context, token string) error {
	_, err := s.store.Link(ctx, hashToken(token), invitationPurpose, s.now())
	return linkError(err)
}

// AcceptInvitation spends an invitation on a teacher's account.
func (s *Service) AcceptInvitation(ctx context.Context, token string, account NewAccount) (Actor, error) {
	if err := s.CheckInvitation(ctx, token); err != nil {
		return Actor{}, err
	}
	user, hash, err := prepareAccount(ctx, store.RoleTeacher, account)
	if err != nil {
		return Actor{}, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) (err error) {
		if _, err := tx.UseLink(ctx, hashToken(token), invitationPurpose, s.now()); err != nil {
			return linkError(err)
		}
		user, err = createUser(ctx, tx.Queries, user, hash)
		return err
	})
	return Actor{user}, err
}

// ResetTeacher cancels a teacher's password and sessions, and returns a slip for a new one.
func (s *Service) ResetTeacher(ctx context.Context, actor Actor, userID int64) (slip Slip, err error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return slip, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		user, err := tx.User(ctx, userID)
		if err != nil {
			return err
		}
		if user.Role != store.RoleTeacher {
			return errNotFound
		}
		slip, err = s.resetPassword(ctx, tx, actor, user)
		return err
	})
	return slip, err
}

// Colleagues lists who teaches a course that the actor teaches.
func (s *Service) Colleagues(ctx context.Context, actor Actor, courseID int64) ([]store.User, error) {
	if _, err := s.Course(ctx, actor, courseID); err != nil {
		return nil, err
	}
	teachers, err := s.store.CourseTeachers(ctx, courseID)
	sortUsers(teachers)
	return teachers, err
}

// AddColleague lets the teacher with a login do all that the actor can in a course.
func (s *Service) AddColleague(ctx context.Context, actor Actor, courseID int64, login string) error {
	return s.changeCourse(ctx, actor, courseID, toRead, func(tx *store.Tx, _ store.Course) error {
		user, err := tx.UserByLogin(ctx, fold(login))
		if errors.Is(err, store.ErrNotFound) || err == nil && !(Actor{user}).IsTeacher() {
			return Fail(Invalid, "teachers.unknown", "Login", login)
		} else if err != nil {
			return err
		}
		return tx.AddCourseTeacher(ctx, courseID, user.ID)
	})
}

// RemoveColleague takes a teacher, who may be the actor, off a course. The last one cannot go.
func (s *Service) RemoveColleague(ctx context.Context, actor Actor, courseID, userID int64) error {
	return s.changeCourse(ctx, actor, courseID, toRead, func(tx *store.Tx, _ store.Course) error {
		if err := tx.RemoveCourseTeacher(ctx, courseID, userID); err != nil {
			return err
		}
		left, err := tx.CourseTeachers(ctx, courseID)
		if err == nil && len(left) == 0 {
			return Fail(Conflict, "teachers.last")
		}
		return err
	})
}
