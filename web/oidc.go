package web

import (
	"net/http"
	"net/url"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/oidc"
)

const (
	providerPath = "/admin/oidc"
	signInCookie = "korelat_sign_in"
)

func (s *server) oidcRoutes(r routers) {
	r.public.get("/oidc/start", s.beginSignIn)
	r.public.get("/oidc/callback", s.finishSignIn)
	r.public.post("/oidc/connect", s.connectSignIn)
	r.admin.get(providerPath, s.showProvider)
	r.admin.post(providerPath, s.setProvider)
	r.admin.post(providerPath+"/remove", s.removeProvider)
}

// signInOptions lists the other ways in. Each should end at the local path next.
func (s *server) signInOptions(c echo.Context, next string) ([]signInOption, error) {
	kind, err := s.service.Accounts.ProviderKind(c.Request().Context())
	if err != nil || kind == "" {
		return nil, err
	}
	return []signInOption{{s.t(c, "oidc.button."+string(kind)), "/oidc/start?next=" + url.QueryEscape(next)}}, nil
}

func (s *server) beginSignIn(c echo.Context) error {
	onward, state, err := s.service.Accounts.BeginSignIn(c.Request().Context(), c.QueryParam("next"), c.RealIP())
	if err != nil {
		return err
	}
	s.setCookie(c, signInCookie, state, accounts.SignInTime)
	return c.Redirect(http.StatusFound, onward)
}

func (s *server) finishSignIn(c echo.Context) error {
	state := c.QueryParam("state")
	if state == "" || state != cookieValue(c, signInCookie) {
		return fault.New(fault.Forbidden, "oidc.start_again")
	}
	s.setCookie(c, signInCookie, "", -time.Second)
	if c.QueryParam("error") != "" {
		return fault.New(fault.Forbidden, "oidc.declined")
	}
	result, err := s.service.Accounts.FinishSignIn(c.Request().Context(), state, c.QueryParam("code"))
	if err != nil {
		return err
	}
	if !result.Actor.SignedIn() {
		return s.render(c, "lti/oidc-connect", result)
	}
	return s.admit(c, result)
}

func (s *server) connectSignIn(c echo.Context) error {
	result, err := s.service.Accounts.ConnectSignIn(c.Request().Context(), c.FormValue("ticket"), credentials(c))
	if err != nil {
		return s.refuse(c, err, "lti/oidc-connect", accounts.SignedIn{Ticket: c.FormValue("ticket"), Email: c.FormValue("email")})
	}
	return s.admit(c, result)
}

func (s *server) admit(c echo.Context, result accounts.SignedIn) error {
	if err := s.startSession(c, result.Actor); err != nil {
		return err
	}
	return redirect(c, localPath(result.Next))
}

type providerPage struct {
	accounts.ProviderSettings
	On       bool
	Callback string
}

func (s *server) providerPage(c echo.Context) (providerPage, error) {
	settings, err := s.service.Accounts.Provider(c.Request().Context(), actorOf(c))
	return providerPage{settings, settings.Kind != "", s.service.Accounts.CallbackURL()}, err
}

func (s *server) showProvider(c echo.Context) error {
	page, err := s.providerPage(c)
	if err != nil {
		return err
	}
	return s.render(c, "lti/provider", page)
}

func (s *server) setProvider(c echo.Context) error {
	page, err := s.providerPage(c)
	if err != nil {
		return err
	}
	page.ProviderSettings = accounts.ProviderSettings{
		Kind: oidc.Kind(c.FormValue("kind")), Issuer: c.FormValue("issuer"), Domains: c.FormValue("domains"),
		ClientID: c.FormValue("client_id"), ClientSecret: c.FormValue("client_secret"),
	}
	if err := s.service.Accounts.SetProvider(c.Request().Context(), actorOf(c), page.ProviderSettings); err != nil {
		return s.refuse(c, err, "lti/provider", page)
	}
	return s.done(c, providerPath, "common.saved")
}

func (s *server) removeProvider(c echo.Context) error {
	if err := s.service.Accounts.RemoveProvider(c.Request().Context(), actorOf(c)); err != nil {
		return err
	}
	return s.done(c, providerPath, "common.saved")
}
