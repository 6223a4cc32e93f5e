package account

import (
	"strconv"

	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

const (
	connectionsPath = "/account/connections"
	tokensPath      = "/account/tokens"
)

// accessRoutes are the pages of what opens an account besides its password.
func (s *pages) accessRoutes(r site.Routers) {
	r.User.Get(connectionsPath, connectionsScreen.Show(s))
	r.User.Post(connectionsPath+"/remove", s.disconnect)
	r.User.Get(tokensPath, func(c *site.Context) error { return s.showTokens(c, "", nil) })
	r.User.Post(tokensPath, s.createToken)
	r.User.Post(tokensPath+"/revoke", s.revokeToken)
}

func (s *pages) disconnect(c *site.Context) error {
	err := s.accounts.Disconnect(c.Ctx, c.Actor, c.IDField("connection"))
	return connectionsScreen.Finish(s, c, err, connectionsPath, "connect.removed")
}

type tokensPage struct {
	Tokens []store.APIToken
	// Created is the token just made, which no later page can show.
	Created string
}

func (s *pages) showTokens(c *site.Context, created string, refusal error) error {
	tokens, err := s.accounts.Tokens(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return c.ShowOrRefuse(refusal, "account/tokens", tokensPage{tokens, created})
}

func (s *pages) createToken(c *site.Context) error {
	days, _ := strconv.Atoi(c.FormValue("days")) // what is no number is 0, which is refused
	token, err := s.accounts.CreateToken(c.Ctx, c.Actor, c.FormValue("name"), days)
	return s.showTokens(c, token, err)
}

func (s *pages) revokeToken(c *site.Context) error {
	if err := s.accounts.RevokeToken(c.Ctx, c.Actor, c.IDField("token")); err != nil {
		return err
	}
	return c.Done(tokensPath, "tokens.revoked")
}

var connectionsScreen = site.NewScreen("account/connections", func(s *pages, c *site.Context) ([]store.Connection, error) {
	return s.accounts.Connections(c.Ctx, c.Actor)
})
