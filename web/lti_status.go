package web

import (
	"context"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
)

func (s *server) lmsRoutes(r routers) {
	const path = "/courses/:course/lms"
	r.teacher.get(path, func(c echo.Context) error { return s.showLMS(c, nil) })
	r.teacher.post(path+"/sync", s.onTie("lms.synced", s.service.Moodle.SyncRoster))
	r.teacher.post(path+"/resend", s.onTie("lms.resent", s.service.Moodle.ResendScores))
	r.teacher.post(path+"/untie", s.onTie("lms.untied", s.service.Moodle.Untie))
	r.teacher.post(path+"/match", func(c echo.Context) error {
		return s.afterTie(c, "lms.matched", s.service.Moodle.MatchMember(c.Request().Context(), actorOf(c),
			idParam(c, "course"), postedID(c, "tie"), c.FormValue("subject"), postedID(c, "student")))
	})
	r.teacher.post(path+"/forget", func(c echo.Context) error {
		return s.afterTie(c, "lms.forgotten", s.service.Moodle.ForgetActivity(c.Request().Context(), actorOf(c),
			idParam(c, "course"), postedID(c, "tie"), postedID(c, "activity")))
	})
}

func (s *server) showLMS(c echo.Context, refusal error) error {
	status, err := s.service.Moodle.Status(c.Request().Context(), actorOf(c), idParam(c, "course"))
	if err != nil {
		return err
	}
	return s.renderOrRefuse(c, refusal, "lti/status", status)
}

func (s *server) onTie(doneKey string, act func(ctx context.Context, actor access.Actor, courseID, contextID int64) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		return s.afterTie(c, doneKey, act(c.Request().Context(), actorOf(c), idParam(c, "course"), postedID(c, "tie")))
	}
}

func (s *server) afterTie(c echo.Context, doneKey string, refusal error) error {
	if refusal != nil {
		return s.showLMS(c, refusal)
	}
	return s.done(c, coursePath(idParam(c, "course"))+"/lms", doneKey)
}
