// Package fault has the kinds of failure, and what a user may be told of each.
// It imports no rules: only store, to recognise its errors, and grader, for text in two languages.
package fault

import (
	"context"
	"errors"
	"fmt"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

// A Code is a kind of failure. Package web maps each to an HTTP status.
type Code string

// The kinds of failure.
const (
	Invalid         Code = "invalid"
	Unauthenticated Code = "unauthenticated"
	Forbidden       Code = "forbidden"
	NotFound        Code = "not_found"
	Conflict        Code = "conflict"
	TooLarge        Code = "too_large"
	Throttled       Code = "throttled"
	Unavailable     Code = "unavailable"
	Internal        Code = "internal"
)

// An Error is a failure with a message that is safe to show.
type Error struct {
	Code Code
	// Key names the message in the translations, and Args are its values as name, value, name, value.
	Key  string
	Args []any
	// Text is the message when there is no Key.
	Text grader.Text
}

func (e *Error) Error() string {
	if e.Key == "" {
		return e.Text.EN
	}
	return fmt.Sprint(e.Key, e.Args)
}

// New returns an Error with a translated message.
func New(code Code, key string, args ...any) error { return &Error{Code: code, Key: key, Args: args} }

// Worded returns an Error whose message is already in both languages.
func Worded(code Code, uk, en string) error {
	return &Error{Code: code, Text: grader.Text{UK: uk, EN: en}}
}

// What belongs to somebody else is "not found", so that its existence stays private.
var (
	ErrNotFound  = &Error{Code: NotFound, Key: "error.not_found"}
	ErrForbidden = &Error{Code: Forbidden, Key: "error.forbidden"}
	ErrSignedOut = &Error{Code: Unauthenticated, Key: "error.unauthenticated"}
	ErrBusy      = &Error{Code: Unavailable, Key: "error.busy"}
	ErrArchived  = &Error{Code: Conflict, Key: "error.archived"}
)

// Describe returns what a user may be told of any error.
func Describe(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	switch {
	case errors.Is(err, store.ErrNotFound):
		return ErrNotFound
	case store.IsBadText(err):
		return &Error{Code: Invalid, Key: "error.bad_text"}
	case store.IsDiskFull(err):
		return &Error{Code: Unavailable, Key: "error.disk_full"}
	case errors.Is(err, context.DeadlineExceeded) && !store.IsUnreachable(err):
		return ErrBusy
	case store.IsUnavailable(err):
		return &Error{Code: Unavailable, Key: "error.unavailable"}
	}
	return &Error{Code: Internal, Key: "error.internal"}
}
