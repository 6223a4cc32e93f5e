package web

import (
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/labstack/echo/v4"
)

// observe turns a request's error or panic into a reply, and logs it.
// It logs the route's pattern and never the URL or the form, which hold tokens and answers.
func (s *server) observe(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		started := time.Now()
		c.Request().Pattern = c.Path() // for the metrics
		err := recovering(next, c)
		if err != nil {
			c.Error(err)
		}
		r, status, level := c.Request(), c.Response().Status, slog.LevelDebug
		if status >= http.StatusInternalServerError && r.Context().Err() == nil {
			level = slog.LevelError
		}
		if s.log.Enabled(r.Context(), level) {
			fields := []any{"method", r.Method, "route", c.Path(), "status", status, "took", time.Since(started), "user", actorOf(c).ID}
			if level == slog.LevelError {
				fields = append(fields, "error", err)
			}
			s.log.Log(r.Context(), level, "request", fields...)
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
