package site

import (
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
)

// defaultBodyLimit is the largest request body that a route reads unless it sets its own.
const defaultBodyLimit BodyLimit = 256 << 10

// A BodyLimit is the largest request body of a route, in bytes.
type BodyLimit int64

// Routers add routes for each kind of visitor. They only turn the wrong kind
// away early: whose course or task it is, the rules decide.
type Routers struct {
	// Bare routes have no session, no CSRF check and no parsed form: the API, probes, posts from other sites.
	Bare                                  Router
	Public, User, Student, Teacher, Admin Router
}

// A Router adds the routes of one kind of visitor.
type Router struct {
	site *Site
	// Admit is nil for a bare route.
	Admit func(access.Actor) error
}

func (s *Site) routers() Routers {
	return Routers{
		Bare:    Router{s, nil},
		Public:  Router{s, func(access.Actor) error { return nil }},
		User:    Router{s, func(a access.Actor) error { return a.Require(true) }},
		Student: Router{s, func(a access.Actor) error { return a.Require(a.IsStudent()) }},
		Teacher: Router{s, func(a access.Actor) error { return a.Require(a.IsTeacher()) }},
		Admin:   Router{s, func(a access.Actor) error { return a.Require(a.IsAdmin()) }},
	}
}

// Get adds a page.
func (r Router) Get(path string, handler Handler) { r.Add(http.MethodGet, path, handler) }

// Post adds a form.
func (r Router) Post(path string, handler Handler, limit ...BodyLimit) {
	r.Add(http.MethodPost, path, handler, limit...)
}

// Add adds a route, with a limit of its own on the body if one is given.
func (r Router) Add(method, path string, handler Handler, limit ...BodyLimit) {
	size := append(limit, defaultBodyLimit)[0]
	r.site.echo.Add(method, path, func(plain echo.Context) error {
		c := plain.(*Context)
		if err := c.limitBody(size); err != nil {
			return err
		}
		if r.Admit != nil {
			if err := r.enter(c, size); err != nil {
				return err
			}
		}
		return handler(c)
	})
}

func (r Router) enter(c *Context, size BodyLimit) error {
	if err := c.CheckOrigin(); err != nil {
		return err
	}
	// The form is read first, so that it can be handed back if the session or the database is gone.
	if err := ParseForm(c.Request()); err != nil {
		return err
	}
	if err := c.Identify(); err != nil {
		return err
	}
	if err := r.Admit(c.Actor); err != nil {
		return err
	}
	if err := parseUpload(c.Request(), size); err != nil {
		return err
	}
	return c.checkCSRF()
}

// A home is the page at / for the visitors that it admits.
type home struct {
	admit   func(access.Actor) error
	handler Handler
}

// Home sets what the router's visitors get at /.
func (r Router) Home(handler Handler) { r.site.homes = append(r.site.homes, home{r.Admit, handler}) }

func (s *Site) showHome(c *Context) error {
	for _, home := range s.homes {
		if home.admit(c.Actor) == nil {
			return home.handler(c)
		}
	}
	return c.GoTo("/sign-in")
}

// observe makes a request's Context, turns its error or panic into a reply, and logs it.
// It logs the route's pattern and never the URL or the form, which hold tokens and answers.
func (s *Site) observe(next echo.HandlerFunc) echo.HandlerFunc {
	return func(plain echo.Context) error {
		c := &Context{Context: plain, Ctx: plain.Request().Context(), Site: s}
		started := time.Now()
		c.Request().Pattern = c.Path() // for the metrics
		err := recovering(next, c)
		if err != nil {
			c.handleError(err)
		}
		r, status, level := c.Request(), c.Response().Status, slog.LevelDebug
		if status >= http.StatusInternalServerError && c.Ctx.Err() == nil {
			level = slog.LevelError
		}
		if s.Logger.Enabled(c.Ctx, level) {
			fields := []any{"method", r.Method, "route", c.Path(), "status", status, "took", time.Since(started), "user", c.Actor.ID}
			if level == slog.LevelError {
				fields = append(fields, "error", err)
			}
			s.Logger.Log(c.Ctx, level, "request", fields...)
		}
		return nil
	}
}

func recovering(next echo.HandlerFunc, c echo.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return next(c)
}
