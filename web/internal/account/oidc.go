package account

import (
	"net/http"
	"net/url"
	"time"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/oidc"
	"github.com/korelat/korelat/web/internal/site"
)

const (
	providerPath = "/admin/oidc"
	signInCookie = "korelat_sign_in"
)

func (s *pages) oidcRoutes(r site.Routers) {
	r.Public.Get("/oidc/start", s.beginSignIn)
	r.Public.Get("/oidc/callback", s.finishSignIn)
	r.Public.Post("/oidc/connect", s.connectSignIn)
	r.Admin.Get(providerPath, providerScreen.Show(s))
	r.Admin.Post(providerPath, s.setProvider)
	r.Admin.Post(providerPath+"/remove", s.removeProvider)
}

// signInOptions lists the other ways in. Each should end at the local path next.
func (s *pages) signInOptions(c *site.Context, next string) ([]signInOption, error) {
	kind, err := s.accounts.ProviderKind(c.Ctx)
	if err != nil || kind == "" {
		return nil, err
	}
	return []signInOption{{c.T("oidc.button." + string(kind)), "/oidc/start?next=" + url.QueryEscape(next)}}, nil
}

func (s *pages) beginSignIn(c *site.Context) error {
	onward, state, err := s.accounts.BeginSignIn(c.Ctx, c.QueryParam("next"), c.RealIP())
	if err != nil {
		return err
	}
	c.KeepCookie(signInCookie, state, accounts.SignInTime)
	return c.Redirect(http.StatusFound, onward)
}

func (s *pages) finishSignIn(c *site.Context) error {
	state := c.QueryParam("state")
	if state == "" || state != c.CookieValue(signInCookie) {
		return fault.New(fault.Forbidden, "oidc.start_again")
	}
	c.KeepCookie(signInCookie, "", -time.Second)
	if c.QueryParam("error") != "" {
		return fault.New(fault.Forbidden, "oidc.declined")
	}
	result, err := s.accounts.FinishSignIn(c.Ctx, state, c.QueryParam("code"))
	if err != nil {
		return err
	}
	if !result.Actor.SignedIn() {
		return c.Show("account/oidc-connect", result)
	}
	return admit(c, result)
}

func (s *pages) connectSignIn(c *site.Context) error {
	result, err := s.accounts.ConnectSignIn(c.Ctx, c.FormValue("ticket"), c.Credentials())
	if err != nil {
		return c.Refuse(err, "account/oidc-connect", accounts.SignedIn{Ticket: c.FormValue("ticket"), Email: c.FormValue("email")})
	}
	return admit(c, result)
}

func admit(c *site.Context, result accounts.SignedIn) error {
	if err := c.StartSession(result.Actor); err != nil {
		return err
	}
	return c.GoTo(site.LocalPath(result.Next))
}

type providerPage struct {
	accounts.ProviderSettings
	On       bool
	Callback string
}

var providerScreen = site.NewScreen("account/provider", func(s *pages, c *site.Context) (providerPage, error) {
	settings, err := s.accounts.Provider(c.Ctx, c.Actor)
	return providerPage{settings, settings.Kind != "", s.accounts.CallbackURL()}, err
})

func (s *pages) setProvider(c *site.Context) error {
	page, err := providerScreen.Load(s, c)
	if err != nil {
		return err
	}
	page.ProviderSettings = accounts.ProviderSettings{
		Kind: oidc.Kind(c.FormValue("kind")), Issuer: c.FormValue("issuer"), Domains: c.FormValue("domains"),
		ClientID: c.FormValue("client_id"), ClientSecret: c.FormValue("client_secret"),
	}
	if err := s.accounts.SetProvider(c.Ctx, c.Actor, page.ProviderSettings); err != nil {
		return c.Refuse(err, "account/provider", page)
	}
	return c.Done(providerPath, "common.saved")
}

func (s *pages) removeProvider(c *site.Context) error {
	if err := s.accounts.RemoveProvider(c.Ctx, c.Actor); err != nil {
		return err
	}
	return c.Done(providerPath, "common.saved")
}
