package site

import (
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/fault"
)

var httpStatus = map[fault.Code]int{
	fault.Invalid:         http.StatusUnprocessableEntity,
	fault.Unauthenticated: http.StatusUnauthorized,
	fault.Forbidden:       http.StatusForbidden,
	fault.NotFound:        http.StatusNotFound,
	fault.Conflict:        http.StatusConflict,
	fault.TooLarge:        http.StatusRequestEntityTooLarge,
	fault.Throttled:       http.StatusTooManyRequests,
	fault.Unavailable:     http.StatusServiceUnavailable,
	fault.Internal:        http.StatusInternalServerError,
}

// describe is fault.Describe with the failures of HTTP itself.
func describe(err error) *fault.Error {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return &fault.Error{Code: fault.TooLarge, Key: "error.too_large", Args: []any{"KB", tooLarge.Limit >> 10}}
	}
	if failure, ok := errors.AsType[*echo.HTTPError](err); ok && failure.Code < http.StatusInternalServerError {
		if failure.Code == http.StatusNotFound || failure.Code == http.StatusMethodNotAllowed {
			return &fault.Error{Code: fault.NotFound, Key: "error.not_found"}
		}
		return fault.Describe(ErrBadRequest)
	}
	return fault.Describe(err)
}

// IsUsersToMend reports whether an error is about what was typed.
func IsUsersToMend(err error) bool {
	return slices.Contains([]fault.Code{fault.Invalid, fault.Conflict, fault.TooLarge, fault.Throttled}, describe(err).Code)
}

// Message returns what the user may be told of an error, in their language.
func (c *Context) Message(err error) string {
	failure := describe(err)
	if failure.Key == "" {
		return failure.Text.In(c.Language())
	}
	return c.T(failure.Key, failure.Args...)
}

// An errorReply is a failure in JSON.
type errorReply struct {
	Error struct {
		Code    fault.Code `json:"code"`
		Message string     `json:"message"`
	} `json:"error"`
}

type errorPage struct {
	Code    fault.Code
	Message string
	// Held is the form that could not be taken, to be sent again to Action.
	Held   []heldField
	Action string
}

type heldField struct{ Name, Value string }

func (c *Context) handleError(err error) {
	if c.Response().Committed {
		return
	}
	// Once the reply has begun, only a visitor who has left can make it fail.
	if err := c.replyError(err); err != nil && !c.Response().Committed {
		c.Site.Logger.Error("showing an error", "error", err)
		c.Response().WriteHeader(http.StatusInternalServerError)
	}
}

func (c *Context) replyError(err error) error {
	r, failure := c.Request(), describe(err)
	status, message := httpStatus[failure.Code], c.Message(failure)
	c.Response().Header().Del(echo.HeaderContentDisposition)
	if failure.Code == fault.Unavailable {
		c.Response().Header().Set(echo.HeaderRetryAfter, "5")
	}
	if strings.HasPrefix(r.URL.Path, "/api/") || strings.Contains(r.Header.Get(echo.HeaderAccept), echo.MIMEApplicationJSON) {
		var reply errorReply
		reply.Error.Code, reply.Error.Message = failure.Code, message
		return c.JSON(status, reply)
	}
	if failure.Code == fault.Unauthenticated && r.Method == http.MethodGet {
		return c.GoTo("/sign-in?next=" + url.QueryEscape(r.URL.RequestURI()))
	}
	if failure.Code == fault.NotFound && !c.Actor.SignedIn() {
		_ = c.Identify() // only for the menu, on a path that has no route
	}
	page := errorPage{Code: failure.Code, Message: message, Action: r.URL.RequestURI()}
	if slices.Contains([]fault.Code{fault.Unavailable, fault.Unauthenticated, fault.Internal}, failure.Code) {
		page.Held = heldFields(r.PostForm)
	}
	return c.ShowStatus(status, "site/error", page, "")
}

// heldFields returns a form to be shown back, or nothing if it holds a secret.
func heldFields(form url.Values) []heldField {
	var held []heldField
	for _, name := range slices.Sorted(maps.Keys(form)) {
		if strings.Contains(name, "password") || strings.Contains(name, "secret") {
			return nil
		}
		for _, value := range form[name] {
			if name != "csrf" {
				held = append(held, heldField{name, value})
			}
		}
	}
	return held
}

// StatusOf returns the HTTP status that an error is answered with.
func StatusOf(err error) int { return httpStatus[describe(err).Code] }
