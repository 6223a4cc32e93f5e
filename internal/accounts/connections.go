package accounts

import (
	"context"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// Credentials are a login and a password typed at a network address. Connecting an identity
// to an account in use asks for them, as a session may be one left open in a computer room.
type Credentials struct{ Login, Password, Address string }

// Connect lets an identity open an account, unless either is already connected to another.
func Connect(ctx context.Context, q *store.Queries, identity store.Identity, userID int64) error {
	err := q.Connect(ctx, identity, userID)
	if store.IsDuplicate(err) {
		return fault.New(fault.Conflict, "connect.taken")
	}
	return err
}

// Claim gives a line of a group list to an identity, and voids its printed sign-in slip.
func Claim(ctx context.Context, tx *store.Tx, identity store.Identity, userID int64) error {
	if err := Connect(ctx, tx.Queries, identity, userID); err != nil {
		return err
	}
	return tx.SetPasswordHash(ctx, userID, "")
}

// Connections lists the outside accounts that open the actor's.
func (s *Service) Connections(ctx context.Context, actor access.Actor) ([]store.Connection, error) {
	if err := actor.Require(true); err != nil {
		return nil, err
	}
	return s.store.Connections(ctx, actor.ID)
}

// Disconnect stops an outside account from opening the actor's, who needs a password to get in without it.
func (s *Service) Disconnect(ctx context.Context, actor access.Actor, connectionID int64) error {
	if err := actor.Require(true); err != nil {
		return err
	}
	has, err := s.HasPassword(ctx, actor)
	if err != nil {
		return err
	}
	if !has {
		return fault.New(fault.Conflict, "connect.password_first")
	}
	return s.store.Disconnect(ctx, actor.ID, connectionID)
}
