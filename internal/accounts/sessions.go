package accounts

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/korelat/korelat/internal/tidy"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/password"
	"github.com/korelat/korelat/internal/store"
)

// SessionLifetime is how long a sign-in lasts.
const SessionLifetime = 14 * 24 * time.Hour

// Wrong passwords allowed in a window. An address alone is never locked out,
// as a whole classroom may be behind it: a noisy one just gets fewer tries at each login.
const (
	throttleWindow       = 15 * time.Minute
	triesFromOneAddress  = 10
	triesFromNoisy       = 3
	noisyAddressTries    = 500
	triesFromAllTogether = 100
)

var errThrottled = &fault.Error{Code: fault.Throttled, Key: "error.throttled", Args: []any{"Minutes", int(throttleWindow.Minutes())}}

// SignIn checks a login and a password that came from a network address.
func (s *Service) SignIn(ctx context.Context, login, typed, address string) (access.Actor, error) {
	wrong := fault.New(fault.Invalid, "error.wrong_password")
	login, err := cleanLogin(login)
	if err != nil {
		return access.Actor{}, wrong
	}
	var hash string
	user, err := s.store.UserByLogin(ctx, login)
	if err == nil {
		hash, err = s.store.PasswordHash(ctx, user.ID)
	}
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return access.Actor{}, err
	}
	matches, err := s.tryPassword(ctx, login, address, typed, hash)
	if err != nil {
		return access.Actor{}, err
	}
	if !matches {
		return access.Actor{}, wrong
	}
	return access.Actor{User: user}, nil
}

// tryPassword counts a try before it checks it, so that tries sent all at once are counted too.
func (s *Service) tryPassword(ctx context.Context, login, address, typed, hash string) (bool, error) {
	// The hash is in the key so that a reset password starts with no tries against it.
	byAddress, byLogin := "address "+address, "login "+login+" "+hash
	byBoth := byLogin + " " + byAddress
	fromAddress, err := s.store.CountTry(ctx, hashToken(byAddress), s.now(), throttleWindow)
	if err != nil {
		return false, err
	}
	allowed := triesFromOneAddress
	if fromAddress > noisyAddressTries {
		allowed = triesFromNoisy
	}
	if err := s.throttle(ctx, byBoth, allowed); err != nil {
		return false, err
	}
	if err := s.throttle(ctx, byLogin, triesFromAllTogether); err != nil {
		return false, err
	}
	matches, err := password.Matches(ctx, typed, hash)
	if err != nil || !matches {
		return false, err
	}
	return true, s.forgive(ctx, byAddress, byBoth, byLogin)
}

// throttle counts a try under a key, and refuses once a window has had more than are allowed.
// Call it outside any transaction: a rollback would forget the try.
func (s *Service) throttle(ctx context.Context, key string, allowed int) error {
	tries, err := s.store.CountTry(ctx, hashToken(key), s.now(), throttleWindow)
	if err == nil && tries > allowed {
		return errThrottled
	}
	return err
}

// forgive takes back a try that turned out well.
func (s *Service) forgive(ctx context.Context, keys ...string) error {
	for _, key := range keys {
		if err := s.store.UncountTry(ctx, hashToken(key)); err != nil {
			return err
		}
	}
	return nil
}

// StartSession returns a session's token for an actor who has just proved who they are.
func (s *Service) StartSession(ctx context.Context, actor access.Actor) (string, error) {
	token, hash := newToken()
	return token, s.store.CreateSession(ctx, hash, actor.ID, s.now().Add(SessionLifetime))
}

// SessionActor returns whose session it is, or a stranger if it has ended.
func (s *Service) SessionActor(ctx context.Context, token string) (access.Actor, error) {
	user, err := s.store.SessionUser(ctx, hashToken(token), s.now())
	if errors.Is(err, store.ErrNotFound) {
		return access.Actor{}, nil
	}
	return access.Actor{User: user}, err
}

// EndSession signs a session out.
func (s *Service) EndSession(ctx context.Context, token string) error {
	return s.store.DeleteSession(ctx, hashToken(token))
}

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
