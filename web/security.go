package web

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
)

const (
	sessionCookie  = "korelat_session"
	csrfCookie     = "korelat_csrf"
	languageCookie = "korelat_language"
	flashCookie    = "korelat_flash"

	year = 365 * 24 * time.Hour
	// sessionTimeout bounds a request's first query, so that a silent database gives a page and not a hang.
	sessionTimeout = 15 * time.Second
)

var (
	crossOrigin = http.NewCrossOriginProtection()
	errForgery  = fault.New(fault.Forbidden, "error.forgery")
	strictCSP   = contentPolicy(nil, nil)
)

func contentPolicy(frameAncestors, formTargets []string) string {
	ancestors := "'none'"
	if len(frameAncestors) > 0 {
		ancestors = strings.Join(frameAncestors, " ")
	}
	return "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'; worker-src 'self'; " +
		"base-uri 'none'; form-action " + strings.Join(append([]string{"'self'"}, formTargets...), " ") + "; frame-ancestors " + ancestors
}

// allowOrigins lets the given origins frame this one reply, or receive its forms.
func allowOrigins(c echo.Context, frameAncestors, formTargets []string) {
	header := c.Response().Header()
	header.Set(echo.HeaderContentSecurityPolicy, contentPolicy(frameAncestors, formTargets))
	if len(frameAncestors) > 0 {
		header.Del(echo.HeaderXFrameOptions)
	}
}

func (s *server) secureHeaders(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		header := c.Response().Header()
		header.Set(echo.HeaderContentSecurityPolicy, strictCSP)
		header.Set(echo.HeaderXFrameOptions, "DENY")
		header.Set(echo.HeaderXContentTypeOptions, "nosniff")
		header.Set(echo.HeaderReferrerPolicy, "same-origin")
		// Computer rooms are shared: Back must not show the last person's pages.
		header.Set(echo.HeaderCacheControl, "no-store")
		if s.secure {
			header.Set(echo.HeaderStrictTransportSecurity, "max-age=15552000")
		}
		return next(c)
	}
}

func (s *server) clientAddress() echo.IPExtractor {
	if len(s.options.TrustedProxies) == 0 {
		return echo.ExtractIPDirect()
	}
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range s.options.TrustedProxies {
		trust = append(trust, echo.TrustIPRange(&net.IPNet{IP: proxy.Addr().AsSlice(), Mask: net.CIDRMask(proxy.Bits(), proxy.Addr().BitLen())}))
	}
	return echo.ExtractIPFromXFFHeader(trust...)
}

// setCookie sets a cookie that scripts cannot read. A negative lifetime deletes it.
func (s *server) setCookie(c echo.Context, name, value string, lifetime time.Duration) {
	c.SetCookie(&http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: int(lifetime.Seconds()),
		HttpOnly: true, Secure: s.secure, SameSite: http.SameSiteLaxMode,
	})
}

func cookieValue(c echo.Context, name string) string {
	cookie, err := c.Cookie(name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

// identify finds the session's actor, for actorOf.
func (s *server) identify(c echo.Context) error {
	token := cookieValue(c, sessionCookie)
	if token == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(c.Request().Context(), sessionTimeout)
	defer cancel()
	actor, err := s.service.Accounts.SessionActor(ctx, token)
	c.Set(actorKey, actor)
	return err
}

// startSession signs in an actor who has just proved who they are, in place of whoever was signed in.
func (s *server) startSession(c echo.Context, actor access.Actor) error {
	ctx := c.Request().Context()
	if old := cookieValue(c, sessionCookie); old != "" {
		if err := s.service.Accounts.EndSession(ctx, old); err != nil {
			return err
		}
	}
	token, err := s.service.Accounts.StartSession(ctx, actor)
	if err != nil {
		return err
	}
	s.setCookie(c, sessionCookie, token, accounts.SessionLifetime)
	c.Set(actorKey, actor)
	return nil
}

// csrfToken belongs to the browser and not to the session, so a form outlives a new sign-in.
func (s *server) csrfToken(c echo.Context) string {
	if token, ok := c.Get(csrfKey).(string); ok {
		return token
	}
	token := cookieValue(c, csrfCookie)
	if token == "" {
		token = rand.Text()
		s.setCookie(c, csrfCookie, token, year)
	}
	c.Set(csrfKey, token)
	return token
}

// checkCSRF wants proof that a change was asked for by one of our own pages: the
// browser's word, which it gives over HTTPS and on localhost, or else the token.
func checkCSRF(c echo.Context) error {
	r := c.Request()
	if r.Method == http.MethodGet || r.Method == http.MethodHead || r.Header.Get("Sec-Fetch-Site") == "same-origin" {
		return nil
	}
	sent := r.Header.Get(echo.HeaderXCSRFToken)
	if sent == "" {
		sent = r.PostForm.Get("csrf")
	}
	if sent == "" || subtle.ConstantTimeCompare([]byte(sent), []byte(cookieValue(c, csrfCookie))) != 1 {
		return errForgery
	}
	return nil
}
