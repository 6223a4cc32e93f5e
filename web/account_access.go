package web

import (
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/store"
)

const (
	connectionsPath = "/account/connections"
	tokensPath      = "/account/tokens"
)

// accessRoutes are the pages of what opens an account besides its password.
func (s *server) accessRoutes(r routers) {
	r.user.get(connectionsPath, func(c echo.Context) error { return s.showConnections(c, nil) })
	r.user.post(connectionsPath+"/remove", s.disconnect)
	r.user.get(tokensPath, func(c echo.Context) error { return s.showTokens(c, "", nil) })
	r.user.post(tokensPath, s.createToken)
	r.user.post(tokensPath+"/revoke", s.revokeToken)
}

func (s *server) showConnections(c echo.Context, refusal error) error {
	connections, err := s.service.Accounts.Connections(c.Request().Context(), actorOf(c))
	if err != nil {
		return err
	}
	return s.renderOrRefuse(c, refusal, "lti/connections", connections)
}

func (s *server) disconnect(c echo.Context) error {
	if err := s.service.Accounts.Disconnect(c.Request().Context(), actorOf(c), postedID(c, "connection")); err != nil {
		return s.showConnections(c, err)
	}
	return s.done(c, connectionsPath, "connect.removed")
}

type tokensPage struct {
	Tokens []store.APIToken
	// Created is the token just made, which no later page can show.
	Created string
}

func (s *server) showTokens(c echo.Context, created string, refusal error) error {
	tokens, err := s.service.Accounts.Tokens(c.Request().Context(), actorOf(c))
	if err != nil {
		return err
	}
	return s.renderOrRefuse(c, refusal, "lti/tokens", tokensPage{tokens, created})
}

func (s *server) createToken(c echo.Context) error {
	days, _ := strconv.Atoi(c.FormValue("days")) // what is no number is 0, which is refused
	token, err := s.service.Accounts.CreateToken(c.Request().Context(), actorOf(c), c.FormValue("name"), days)
	return s.showTokens(c, token, err)
}

func (s *server) revokeToken(c echo.Context) error {
	if err := s.service.Accounts.RevokeToken(c.Request().Context(), actorOf(c), postedID(c, "token")); err != nil {
		return err
	}
	return s.done(c, tokensPath, "tokens.revoked")
}
