// Package account has the ways in: the first run, signing in, slips and codes, passwords, tokens and the university's sign-in.
// It imports the rules and site, and no other area.
package account

import (
	"embed"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/web/internal/site"
)

//go:embed templates locales
var files embed.FS

type pages struct {
	accounts *accounts.Service
	courses  *courses.Service
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	s := &pages{rules.Accounts, rules.Courses}
	return site.Area{
		Name: "account", Files: files,
		Links: []site.Link{
			site.AccountTabs.Link(10, "account.password", "/account/password"),
			site.AccountTabs.Link(20, "connect.tab", connectionsPath),
			site.AccountTabs.Link(30, "tokens.tab", tokensPath),
			site.AdminTabs.Link(30, "oidc.tab", providerPath),
		},
		Routes: func(r site.Routers) {
			r.Public.Get("/setup/:token", s.showSetup)
			r.Public.Post("/setup/:token", s.setup)
			r.Public.Get("/sign-in", signInScreen.Show(s))
			r.Public.Post("/sign-in", s.signIn)
			r.Public.Post("/sign-out", signOut)
			r.User.Get("/account/password", passwordScreen.Show(s))
			r.User.Post("/account/password", s.changePassword)
			s.entranceRoutes(r)
			s.accessRoutes(r)
			s.oidcRoutes(r)
		},
	}
}

func (s *pages) showSetup(c *site.Context) error {
	if err := s.accounts.CheckSetup(c.Ctx, c.Param("token")); err != nil {
		return err
	}
	return c.Show("account/setup", nil)
}

// accountForm reads the fields of the partial "new-account".
func accountForm(c *site.Context) accounts.NewAccount {
	return accounts.NewAccount{Name: c.FormValue("name"), Login: c.FormValue("login"), Password: c.FormValue("password")}
}

func (s *pages) setup(c *site.Context) error {
	actor, err := s.accounts.Setup(c.Ctx, c.Param("token"), accountForm(c))
	if err != nil {
		return c.Refuse(err, "account/setup", nil)
	}
	return welcome(c, actor, "/", "setup.done")
}

type signInPage struct {
	Next    string
	Options []signInOption
}

// A signInOption is another way in, shown as a button. Its label is already translated.
type signInOption struct{ Label, Path string }

var signInScreen = site.NewScreen("account/sign-in", func(s *pages, c *site.Context) (page signInPage, err error) {
	page.Next = site.LocalPath(c.FormValue("next"))
	page.Options, err = s.signInOptions(c, page.Next)
	return page, err
})

func (s *pages) signIn(c *site.Context) error {
	actor, refusal := s.accounts.SignIn(c.Ctx, c.FormValue("login"), c.FormValue("password"), c.RealIP())
	if refusal != nil {
		return signInScreen.Refuse(s, c, refusal)
	}
	if err := c.StartSession(actor); err != nil {
		return err
	}
	return c.GoTo(site.LocalPath(c.FormValue("next")))
}

func signOut(c *site.Context) error {
	if err := c.EndSession(); err != nil {
		return err
	}
	return c.Done("/sign-in", "sign_in.signed_out")
}

type passwordPage struct{ HasPassword bool }

var passwordScreen = site.NewScreen("account/password", func(s *pages, c *site.Context) (passwordPage, error) {
	has, err := s.accounts.HasPassword(c.Ctx, c.Actor)
	return passwordPage{has}, err
})

func (s *pages) changePassword(c *site.Context) error {
	err := s.accounts.ChangePassword(c.Ctx, c.Actor, c.RealIP(), c.FormValue("current_password"), c.FormValue("password"))
	if err != nil {
		return passwordScreen.Refuse(s, c, err)
	}
	return welcome(c, c.Actor, "/account/password", "account.password_changed")
}

func welcome(c *site.Context, actor access.Actor, path, key string, args ...any) error {
	if err := c.StartSession(actor); err != nil {
		return err
	}
	return c.Done(path, key, args...)
}
