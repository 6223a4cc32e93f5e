package web

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
)

// defaultBodyLimit is the largest request body that a route reads unless it sets its own.
const defaultBodyLimit bodyLimit = 256 << 10

// A bodyLimit is the largest request body of a route, in bytes.
type bodyLimit int64

// routers add routes for each kind of visitor. They only turn the wrong kind
// away early: whose course or task it is, package course decides.
type routers struct {
	// bare routes have no session, no CSRF check and no parsed form: the API, probes, posts from other sites.
	bare                                  router
	public, user, student, teacher, admin router
}

type router struct {
	server *server
	// admit is nil for a bare route.
	admit func(access.Actor) error
}

func (s *server) routers() routers {
	return routers{
		bare:    router{s, nil},
		public:  router{s, func(access.Actor) error { return nil }},
		user:    router{s, func(a access.Actor) error { return a.Require(true) }},
		student: router{s, func(a access.Actor) error { return a.Require(a.IsStudent()) }},
		teacher: router{s, func(a access.Actor) error { return a.Require(a.IsTeacher()) }},
		admin:   router{s, func(a access.Actor) error { return a.Require(a.IsAdmin()) }},
	}
}

func (r router) get(path string, handler echo.HandlerFunc) { r.add(http.MethodGet, path, handler) }

func (r router) post(path string, handler echo.HandlerFunc, limit ...bodyLimit) {
	r.add(http.MethodPost, path, handler, limit...)
}

func (r router) add(method, path string, handler echo.HandlerFunc, limit ...bodyLimit) {
	size := append(limit, defaultBodyLimit)[0]
	r.server.echo.Add(method, path, func(c echo.Context) error {
		if err := limitBody(c, size, r.server.service.Now); err != nil {
			return err
		}
		if r.admit != nil {
			if err := r.enter(c, size); err != nil {
				return err
			}
		}
		return handler(c)
	})
}

func (r router) enter(c echo.Context, size bodyLimit) error {
	if err := crossOrigin.Check(c.Request()); err != nil {
		return errForgery
	}
	// The form is read first, so that it can be handed back if the session or the database is gone.
	if err := parseForm(c.Request()); err != nil {
		return err
	}
	if err := r.server.identify(c); err != nil {
		return err
	}
	if err := r.admit(actorOf(c)); err != nil {
		return err
	}
	if err := parseUpload(c.Request(), size); err != nil {
		return err
	}
	return checkCSRF(c)
}
