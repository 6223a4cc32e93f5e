package web

import (
	"context"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/store"
)

const readyTimeout = 2 * time.Second

func (s *server) accountArea() area {
	return area{
		links: []link{{place: accountTabs, order: 10, label: "account.password", path: "/account/password"}},
		routes: func(r routers) {
			r.bare.get("/healthz", func(c echo.Context) error { return c.String(http.StatusOK, "ok\n") })
			r.bare.get("/readyz", s.ready)
			r.bare.get("/static/:version/*", serveStatic)
			r.bare.get("/language/:code", s.switchLanguage)
			r.public.get("/", s.home)
			r.public.get("/setup/:token", s.showSetup)
			r.public.post("/setup/:token", s.setup)
			r.public.get("/sign-in", s.showSignIn)
			r.public.post("/sign-in", s.signIn)
			r.public.post("/sign-out", s.signOut)
			r.user.get("/account/password", s.showPassword)
			r.user.post("/account/password", s.changePassword)
		},
	}
}

func (s *server) ready(c echo.Context) error {
	ctx, cancel := context.WithTimeout(c.Request().Context(), readyTimeout)
	defer cancel()
	switch err := s.service.Store.Ready(ctx, s.service.Now()); {
	case store.IsDiskFull(err):
		return c.String(http.StatusServiceUnavailable, "the database's disk is full\n")
	case err != nil:
		return c.String(http.StatusServiceUnavailable, "the database does not answer, or takes no writes\n")
	}
	return c.String(http.StatusOK, "ok\n")
}

func (s *server) home(c echo.Context) error {
	switch actor := actorOf(c); {
	case actor.IsStudent():
		return s.studentHome(c)
	case actor.IsTeacher():
		return s.teacherHome(c)
	}
	return redirect(c, "/sign-in")
}

func (s *server) showSetup(c echo.Context) error {
	if err := s.service.Accounts.CheckSetup(c.Request().Context(), c.Param("token")); err != nil {
		return err
	}
	return s.render(c, "account/setup", nil)
}

// accountForm reads the fields of the partial "new-account".
func accountForm(c echo.Context) accounts.NewAccount {
	return accounts.NewAccount{Name: c.FormValue("name"), Login: c.FormValue("login"), Password: c.FormValue("password")}
}

func (s *server) setup(c echo.Context) error {
	actor, err := s.service.Accounts.Setup(c.Request().Context(), c.Param("token"), accountForm(c))
	if err != nil {
		return s.refuse(c, err, "account/setup", nil)
	}
	if err := s.startSession(c, actor); err != nil {
		return err
	}
	return s.done(c, "/", "setup.done")
}

type signInPage struct {
	Next    string
	Options []signInOption
}

// A signInOption is another way in, shown as a button. Its label is already translated.
type signInOption struct{ Label, Path string }

func (s *server) signInPage(c echo.Context) (page signInPage, err error) {
	page.Next = localPath(c.FormValue("next"))
	page.Options, err = s.signInOptions(c, page.Next)
	return page, err
}

func (s *server) showSignIn(c echo.Context) error {
	page, err := s.signInPage(c)
	if err != nil {
		return err
	}
	return s.render(c, "account/sign-in", page)
}

func (s *server) signIn(c echo.Context) error {
	actor, refusal := s.service.Accounts.SignIn(c.Request().Context(), c.FormValue("login"), c.FormValue("password"), c.RealIP())
	if refusal != nil {
		page, err := s.signInPage(c)
		if err != nil {
			return err
		}
		return s.refuse(c, refusal, "account/sign-in", page)
	}
	if err := s.startSession(c, actor); err != nil {
		return err
	}
	return redirect(c, localPath(c.FormValue("next")))
}

func (s *server) signOut(c echo.Context) error {
	if err := s.service.Accounts.EndSession(c.Request().Context(), cookieValue(c, sessionCookie)); err != nil {
		return err
	}
	s.setCookie(c, sessionCookie, "", -time.Second)
	return s.done(c, "/sign-in", "sign_in.signed_out")
}

type passwordPage struct{ HasPassword bool }

func (s *server) showPassword(c echo.Context) error {
	has, err := s.service.Accounts.HasPassword(c.Request().Context(), actorOf(c))
	if err != nil {
		return err
	}
	return s.render(c, "account/password", passwordPage{has})
}

func (s *server) changePassword(c echo.Context) error {
	ctx, actor := c.Request().Context(), actorOf(c)
	has, err := s.service.Accounts.HasPassword(ctx, actor)
	if err == nil {
		err = s.service.Accounts.ChangePassword(ctx, actor, c.RealIP(), c.FormValue("current_password"), c.FormValue("password"))
	}
	if err != nil {
		return s.refuse(c, err, "account/password", passwordPage{has})
	}
	if err := s.startSession(c, actor); err != nil {
		return err
	}
	return s.done(c, "/account/password", "account.password_changed")
}
