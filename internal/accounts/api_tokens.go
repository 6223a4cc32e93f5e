package accounts

import (
	"context"
	"crypto/rand"
	"errors"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

const (
	// tokenPrefix lets people and secret scanners tell what a stray token is.
	tokenPrefix  = "korelat_"
	maxTokens    = 20
	maxTokenDays = 366
)

// CreateToken returns a new API token that acts as the actor. It cannot be read again.
func (s *Service) CreateToken(ctx context.Context, actor access.Actor, name string, days int) (string, error) {
	existing, err := s.Tokens(ctx, actor)
	if err != nil {
		return "", err
	}
	if name, err = tidy.Name(name, "error.title_empty"); err != nil {
		return "", err
	}
	if days < 1 || days > maxTokenDays {
		return "", fault.New(fault.Invalid, "tokens.bad_days", "Max", maxTokenDays)
	}
	if len(existing) >= maxTokens {
		return "", fault.New(fault.Conflict, "tokens.too_many", "Max", maxTokens)
	}
	token := tokenPrefix + rand.Text()
	return token, s.store.CreateAPIToken(ctx, hashToken(token), actor.ID, name, s.now().AddDate(0, 0, days))
}

// Tokens lists the actor's API tokens.
func (s *Service) Tokens(ctx context.Context, actor access.Actor) ([]store.APIToken, error) {
	if err := actor.Require(true); err != nil {
		return nil, err
	}
	return s.store.APITokens(ctx, actor.ID)
}

// RevokeToken ends one of the actor's API tokens at once.
func (s *Service) RevokeToken(ctx context.Context, actor access.Actor, id int64) error {
	if err := actor.Require(true); err != nil {
		return err
	}
	return s.store.DeleteAPIToken(ctx, actor.ID, id)
}

// TokenActor returns who an API token acts as.
func (s *Service) TokenActor(ctx context.Context, token string) (access.Actor, error) {
	user, err := s.store.APITokenUser(ctx, hashToken(token), s.now())
	if errors.Is(err, store.ErrNotFound) {
		return access.Actor{}, fault.New(fault.Unauthenticated, "api.bad_token")
	}
	return access.Actor{User: user}, err
}
