package accounts

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/korelat/korelat/internal/store"
)

// handshakesPerAddress bounds the rows that strangers can make us keep, and leaves room for a whole faculty.
const handshakesPerAddress = 5000

// ThrottleHandshakes counts a handshake that a stranger is about to begin.
func (s *Service) ThrottleHandshakes(ctx context.Context, address string) error {
	return s.throttle(ctx, "handshakes "+address, handshakesPerAddress)
}

// A Handshake keeps a T in the database between two requests, which may reach different copies of the server.
type Handshake[T any] struct {
	Purpose  string
	Lifetime time.Duration
	// Gone is the error for a token that is unknown, spent or expired.
	Gone error
}

// Begin keeps a value, and returns the token that stands for it.
func (h Handshake[T]) Begin(ctx context.Context, q *store.Queries, now time.Time, value T) (string, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return "", err
	}
	token, hash := newToken()
	return token, q.CreateHandshake(ctx, hash, h.Purpose, data, now.Add(h.Lifetime))
}

// Peek returns a token's value, and leaves the token unused.
func (h Handshake[T]) Peek(ctx context.Context, q *store.Queries, now time.Time, token string) (T, error) {
	return h.decode(q.Handshake(ctx, hashToken(token), h.Purpose, now))
}

// Spend returns a token's value, once.
func (h Handshake[T]) Spend(ctx context.Context, q *store.Queries, now time.Time, token string) (T, error) {
	return h.decode(q.UseHandshake(ctx, hashToken(token), h.Purpose, now))
}

func (h Handshake[T]) decode(data json.RawMessage, err error) (value T, _ error) {
	if errors.Is(err, store.ErrNotFound) {
		return value, h.Gone
	}
	if err == nil {
		err = json.Unmarshal(data, &value)
	}
	return value, err
}
