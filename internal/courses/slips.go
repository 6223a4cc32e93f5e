package courses

import (
	"context"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// IssueSlips makes a slip for each student of a group who has no way in. Their earlier slips stay good.
func (s *Service) IssueSlips(ctx context.Context, actor access.Actor, groupID int64) (slips []accounts.Slip, err error) {
	r, err := s.GroupRoster(ctx, actor, groupID)
	if err != nil {
		return nil, err
	}
	list := r.Groups[0]
	err = access.Group.Change(ctx, s.store, actor, groupID, func(tx *store.Tx, _ store.Group) error {
		for _, student := range list.Students {
			if !list.WithoutPassword[student.ID] || student.Role != store.RoleStudent {
				continue
			}
			own, err := accounts.OwnAccount(ctx, tx, actor, student.User)
			if err != nil {
				return err
			}
			slip, err := s.accounts.NewSlip(ctx, tx.Queries, actor, own)
			if err != nil {
				return err
			}
			slip.ListNumber, slip.NewLogin = student.ListNumber, own.ID != student.ID
			slips = append(slips, slip)
		}
		return nil
	})
	return slips, err
}

// ResetStudent closes every way into a student's work in the actor's courses, and returns a new slip.
func (s *Service) ResetStudent(ctx context.Context, actor access.Actor, courseID, userID int64) (slip accounts.Slip, err error) {
	// A student may need to look at an archived course, so this is allowed there too.
	err = access.ChangeCourse(ctx, s.store, actor, courseID, access.ToRead, func(tx *store.Tx, _ store.Course) error {
		student, err := studentOf(ctx, tx.Queries, courseID, userID)
		if err != nil {
			return err
		}
		if student.GroupID == 0 {
			return fault.ErrNotFound
		}
		own, err := accounts.OwnAccount(ctx, tx, actor, student.User)
		if err != nil {
			return err
		}
		slip, err = s.accounts.ResetPassword(ctx, tx, actor, own)
		slip.NewLogin = own.ID != student.ID
		return err
	})
	return slip, err
}
