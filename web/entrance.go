package web

import (
	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/store"
)

// entranceRoutes are the ways to get an account: a slip, a group's code and an invitation.
func (s *server) entranceRoutes(r routers) {
	r.public.get("/join", s.showJoin)
	r.public.post("/join", s.join)
	r.public.get("/welcome/:token", welcomeScreen.show(s))
	r.public.post("/welcome/:token", s.useSlip)
	r.public.get("/invitation/:token", s.showInvitation)
	r.public.post("/invitation/:token", s.acceptInvitation)
	r.admin.get("/admin/teachers", teachersScreen.show(s))
	r.admin.post("/admin/teachers/invite", s.inviteTeacher)
	r.admin.post("/admin/teachers/withdraw", s.withdrawInvitations)
	r.admin.post("/admin/teachers/reset", s.resetTeacher)
}

func (s *server) showJoin(c echo.Context) error {
	if c.QueryParam("code") == "" {
		return s.render(c, "roster/code", "")
	}
	door, err := s.service.Courses.OpenDoor(c.Request().Context(), c.QueryParam("code"))
	switch {
	case err != nil:
		return s.refuse(c, err, "roster/code", c.QueryParam("code"))
	case door.IsSlip:
		return redirect(c, "/welcome/"+door.Code)
	}
	return s.render(c, "roster/join", door)
}

func (s *server) join(c echo.Context) error {
	ctx, actor := c.Request().Context(), actorOf(c)
	door, err := s.service.Courses.OpenDoor(ctx, c.FormValue("code"))
	if err != nil {
		return s.refuse(c, err, "roster/code", c.FormValue("code"))
	}
	if actor.SignedIn() {
		err = s.service.Courses.Join(ctx, actor, door.Code)
	} else if actor, err = s.service.Courses.JoinAsNew(ctx, door.Code, accountForm(c), c.FormValue("record_book")); err == nil {
		err = s.startSession(c, actor)
	}
	if err != nil {
		return s.refuse(c, err, "roster/join", door)
	}
	return s.done(c, "/", "join.done", "Course", door.Course.Title)
}

var welcomeScreen = screen[store.User]{"roster/welcome", func(s *server, c echo.Context) (store.User, error) {
	return s.service.Accounts.SlipOwner(c.Request().Context(), c.Param("token"))
}}

func (s *server) useSlip(c echo.Context) error {
	actor, err := s.service.Accounts.UseSlip(c.Request().Context(), c.Param("token"), c.FormValue("password"))
	if err != nil {
		return welcomeScreen.refuse(s, c, err)
	}
	if err := s.startSession(c, actor); err != nil {
		return err
	}
	return s.done(c, "/", "join.password_set", "Login", actor.Login)
}

func (s *server) showInvitation(c echo.Context) error {
	if err := s.service.Accounts.CheckInvitation(c.Request().Context(), c.Param("token")); err != nil {
		return err
	}
	return s.render(c, "roster/invitation", nil)
}

func (s *server) acceptInvitation(c echo.Context) error {
	actor, err := s.service.Accounts.AcceptInvitation(c.Request().Context(), c.Param("token"), accountForm(c))
	if err != nil {
		return s.refuse(c, err, "roster/invitation", nil)
	}
	if err := s.startSession(c, actor); err != nil {
		return err
	}
	return s.done(c, "/", "setup.done")
}

type teachersPage struct {
	Teachers []store.User
	// Invitation is the link just made.
	Invitation string
	Days       int
	Site       siteAddress
}

var teachersScreen = screen[teachersPage]{"roster/teachers", func(s *server, c echo.Context) (teachersPage, error) {
	teachers, err := s.service.Accounts.Teachers(c.Request().Context(), actorOf(c))
	return teachersPage{Teachers: teachers, Days: accounts.InvitationDays, Site: s.siteAddress()}, err
}}

func (s *server) inviteTeacher(c echo.Context) error {
	page, err := teachersScreen.load(s, c)
	if err != nil {
		return err
	}
	if page.Invitation, err = s.service.Accounts.InviteTeacher(c.Request().Context(), actorOf(c)); err != nil {
		return err
	}
	return s.render(c, teachersScreen.name, page)
}

func (s *server) withdrawInvitations(c echo.Context) error {
	if err := s.service.Accounts.WithdrawInvitations(c.Request().Context(), actorOf(c)); err != nil {
		return err
	}
	return s.done(c, "/admin/teachers", "teachers.withdrawn")
}

func (s *server) resetTeacher(c echo.Context) error {
	slip, err := s.service.Accounts.ResetTeacher(c.Request().Context(), actorOf(c), idField(c, "teacher"))
	if err != nil {
		return err
	}
	return s.showSlips(c, slipsPage{Slips: []accounts.Slip{slip}, Back: "/admin/teachers"})
}
