package moodle

import (
	"context"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/lti"
	"github.com/korelat/korelat/internal/store"
)

const (
	keyLifetime = 180 * 24 * time.Hour
	// keyOverlap is how long a replaced key stays published, for messages still on their way.
	keyOverlap = 24 * time.Hour
)

// signingKeys returns the published keys, the one that signs first. The first call makes one.
func (s *Service) signingKeys(ctx context.Context) ([]store.SigningKey, error) {
	keys, err := s.store.SigningKeys(ctx)
	if err != nil || len(keys) > 0 {
		return keys, err
	}
	if err := s.addSigningKey(ctx); err != nil {
		return nil, err
	}
	return s.store.SigningKeys(ctx)
}

func (s *Service) signingKey(ctx context.Context) (lti.Key, error) {
	keys, err := s.signingKeys(ctx)
	if err != nil {
		return nil, err
	}
	return keys[0].Key, nil
}

func (s *Service) addSigningKey(ctx context.Context) error {
	key, err := lti.NewKey()
	if err != nil {
		return err
	}
	return s.store.AddSigningKey(ctx, store.SigningKey{Key: key, CreatedAt: s.now()})
}

// PublicKeys returns the tool's JSON Web Key Set.
func (s *Service) PublicKeys(ctx context.Context) ([]byte, error) {
	stored, err := s.signingKeys(ctx)
	if err != nil {
		return nil, err
	}
	keys := make([]lti.Key, len(stored))
	for i, key := range stored {
		keys[i] = key.Key
	}
	return lti.PublicKeys(keys)
}

// RotateKey starts signing with a new key. If the old ones have leaked, withdraw unpublishes them at once.
func (s *Service) RotateKey(ctx context.Context, actor access.Actor, withdraw bool) error {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return err
	}
	if err := s.addSigningKey(ctx); err != nil || !withdraw {
		return err
	}
	return s.store.DeleteSigningKeys(ctx, s.now())
}

func (s *Service) ageKeys(ctx context.Context) error {
	keys, err := s.store.SigningKeys(ctx)
	if err != nil || len(keys) == 0 {
		return err
	}
	if s.now().Sub(keys[0].CreatedAt) > keyLifetime {
		return s.addSigningKey(ctx)
	}
	return s.store.DeleteSigningKeys(ctx, s.now().Add(-keyOverlap))
}
