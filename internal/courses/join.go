package courses

import (
	"context"
	"errors"
	"slices"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// maxJoined is the size at which a group's code stops working, in case it has got out.
const maxJoined = 300

// SetJoining gives a group a new join code, or takes its code away.
func (s *Service) SetJoining(ctx context.Context, actor access.Actor, groupID int64, open bool) error {
	return access.Group.Change(ctx, s.store, actor, groupID, func(tx *store.Tx, group store.Group) error {
		if group.JoinCode = ""; open {
			group.JoinCode = accounts.NewCode(accounts.JoinCodeLength)
		}
		return tx.UpdateGroup(ctx, group)
	})
}

// A Door is what a code opens: a group, or else the account on a slip.
type Door struct {
	Code   string
	IsSlip bool
	Course store.Course
	Group  store.Group
}

// OpenDoor looks up a typed code of either kind.
func (s *Service) OpenDoor(ctx context.Context, typed string) (Door, error) {
	code := accounts.CleanCode(typed)
	if len(code) != accounts.SlipCodeLength {
		return groupDoor(ctx, s.store.Queries, code)
	}
	_, err := s.accounts.SlipOwner(ctx, code)
	if errors.Is(err, accounts.ErrBadLink) {
		return Door{}, accounts.ErrBadCode
	}
	return Door{Code: code, IsSlip: true}, err
}

func groupDoor(ctx context.Context, q *store.Queries, code string) (door Door, err error) {
	door.Code = code
	if door.Group, err = q.GroupByCode(ctx, code); err == nil {
		door.Course, err = q.Course(ctx, door.Group.CourseID)
	}
	if errors.Is(err, store.ErrNotFound) || door.Course.Archived {
		return Door{}, accounts.ErrBadCode
	}
	return door, err
}

// JoinAsNew makes a student's account and puts it in the group that has the code.
func (s *Service) JoinAsNew(ctx context.Context, code string, account accounts.NewAccount, recordBook string) (access.Actor, error) {
	if _, err := groupDoor(ctx, s.store.Queries, accounts.CleanCode(code)); err != nil {
		return access.Actor{}, err
	}
	user, hash, err := accounts.PrepareAccount(ctx, store.RoleStudent, account)
	if err != nil {
		return access.Actor{}, err
	}
	if user.RecordBook, err = tidy.Optional(recordBook); err != nil {
		return access.Actor{}, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) (err error) {
		if user, err = accounts.CreateUser(ctx, tx.Queries, user, hash); err != nil {
			return err
		}
		return s.join(ctx, tx, accounts.CleanCode(code), user)
	})
	return access.Actor{User: user}, err
}

// Join puts a student who has an account in the group that has the code.
func (s *Service) Join(ctx context.Context, actor access.Actor, code string) error {
	if err := actor.Require(actor.IsStudent()); err != nil {
		return err
	}
	return s.store.InTx(ctx, func(tx *store.Tx) error { return s.join(ctx, tx, accounts.CleanCode(code), actor.User) })
}

// join never hands over an account on the list, as a code is known to the whole
// group; nor does it make a second one, which would be a second set of attempts.
func (s *Service) join(ctx context.Context, tx *store.Tx, code string, user store.User) error {
	door, err := groupDoor(ctx, tx.Queries, code)
	if err != nil {
		return err
	}
	if err := tx.LockCourse(ctx, door.Course.ID); err != nil {
		return err
	}
	known, err := tx.EveryStudent(ctx, door.Course.ID)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(known, func(other store.Student) bool { return other.ID == user.ID }); i >= 0 {
		if known[i].GroupID == 0 {
			return fault.New(fault.Conflict, "join.removed")
		}
		return nil
	}
	details := roster.Student{Name: user.Name, RecordBook: user.RecordBook, Email: user.Email}
	bookTaken := slices.ContainsFunc(known, func(other store.Student) bool { return sharesIdentifier(other.User, details) })
	members := slices.DeleteFunc(known, func(other store.Student) bool { return other.GroupID != door.Group.ID })
	switch {
	case bookTaken || roster.Match(asListed(members), []roster.Student{details})[0] != roster.New:
		return fault.New(fault.Conflict, "join.on_the_list")
	case len(members) >= maxJoined:
		return fault.New(fault.Conflict, "join.full", "Max", maxJoined)
	}
	return s.enrol(ctx, tx, door.Group.ID, user.ID, 0)
}
