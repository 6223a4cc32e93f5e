package accounts

import (
	"context"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

const (
	invitationPurpose = "invitation"
	// InvitationDays is how long an invitation can be used.
	InvitationDays = 7
)

// Teachers lists all teachers, for the administrator.
func (s *Service) Teachers(ctx context.Context, actor access.Actor) ([]store.User, error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return nil, err
	}
	teachers, err := s.store.Staff(ctx)
	store.SortUsers(teachers)
	return teachers, err
}

// InviteTeacher returns a one-time link that makes a teacher's account.
func (s *Service) InviteTeacher(ctx context.Context, actor access.Actor) (string, error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return "", err
	}
	token, err := s.newLink(ctx, s.store.Queries, invitationPurpose, nil, InvitationDays*24*time.Hour)
	return s.baseURL + "/invitation/" + token, err
}

// WithdrawInvitations cancels every invitation that has not been used.
func (s *Service) WithdrawInvitations(ctx context.Context, actor access.Actor) error {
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
func (s *Service) AcceptInvitation(ctx context.Context, token string, account NewAccount) (access.Actor, error) {
	if err := s.CheckInvitation(ctx, token); err != nil {
		return access.Actor{}, err
	}
	user, hash, err := PrepareAccount(ctx, store.RoleTeacher, account)
	if err != nil {
		return access.Actor{}, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) (err error) {
		if _, err := tx.UseLink(ctx, hashToken(token), invitationPurpose, s.now()); err != nil {
			return linkError(err)
		}
		user, err = CreateUser(ctx, tx.Queries, user, hash)
		return err
	})
	return access.Actor{User: user}, err
}

// ResetTeacher cancels a teacher's password and sessions, and returns a slip for a new one.
func (s *Service) ResetTeacher(ctx context.Context, actor access.Actor, userID int64) (slip Slip, err error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return slip, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		user, err := tx.User(ctx, userID)
		if err != nil {
			return err
		}
		if user.Role != store.RoleTeacher {
			return fault.ErrNotFound
		}
		slip, err = s.ResetPassword(ctx, tx, actor, user)
		return err
	})
	return slip, err
}
