package site

import (
	"cmp"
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

// AllowOrigins lets the given origins frame this one reply, or receive its forms.
func (c *Context) AllowOrigins(frameAncestors, formTargets []string) {
	header := c.Response().Header()
	header.Set(echo.HeaderContentSecurityPolicy, contentPolicy(frameAncestors, formTargets))
	if len(frameAncestors) > 0 {
		header.Del(echo.HeaderXFrameOptions)
	}
}

func secureHeaders(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		header := c.Response().Header()
		header.Set(echo.HeaderContentSecurityPolicy, strictCSP)
		header.Set(echo.HeaderXFrameOptions, "DENY")
		header.Set(echo.HeaderXContentTypeOptions, "nosniff")
		header.Set(echo.HeaderReferrerPolicy, "same-origin")
		// Computer rooms are shared: Back must not show the last person's pages.
		header.Set(echo.HeaderCacheControl, "no-store")
		if c.(*Context).Site.Secure {
			header.Set(echo.HeaderStrictTransportSecurity, "max-age=15552000")
		}
		return next(c)
	}
}

func (s *Site) clientAddress() echo.IPExtractor {
	if len(s.TrustedProxies) == 0 {
		return echo.ExtractIPDirect()
	}
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range s.TrustedProxies {
		trust = append(trust, echo.TrustIPRange(&net.IPNet{
			IP: proxy.Addr().AsSlice(), Mask: net.CIDRMask(proxy.Bits(), proxy.Addr().BitLen()),
		}))
	}
	return echo.ExtractIPFromXFFHeader(trust...)
}

// KeepCookie sets a cookie that scripts cannot read. A negative lifetime deletes it.
func (c *Context) KeepCookie(name, value string, lifetime time.Duration) {
	c.SetCookie(&http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: int(lifetime.Seconds()),
		HttpOnly: true, Secure: c.Site.Secure, SameSite: http.SameSiteLaxMode,
	})
}

// CookieValue is empty if there is no such cookie.
func (c *Context) CookieValue(name string) string {
	cookie, err := c.Cookie(name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

// Identify sets Actor from the session.
func (c *Context) Identify() error {
	token := c.CookieValue(sessionCookie)
	if token == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(c.Ctx, sessionTimeout)
	defer cancel()
	actor, err := c.Site.Accounts.SessionActor(ctx, token)
	c.Actor = actor
	return err
}

// StartSession signs in an actor who has just proved who they are, in place of whoever was signed in.
func (c *Context) StartSession(actor access.Actor) error {
	if old := c.CookieValue(sessionCookie); old != "" {
		if err := c.Site.Accounts.EndSession(c.Ctx, old); err != nil {
			return err
		}
	}
	token, err := c.Site.Accounts.StartSession(c.Ctx, actor)
	if err != nil {
		return err
	}
	c.KeepCookie(sessionCookie, token, accounts.SessionLifetime)
	c.Actor = actor
	return nil
}

// csrfToken belongs to the browser and not to the session, so a form outlives a new sign-in.
func (c *Context) csrfToken() string {
	if c.csrf = cmp.Or(c.csrf, c.CookieValue(csrfCookie)); c.csrf == "" {
		c.csrf = rand.Text()
		c.KeepCookie(csrfCookie, c.csrf, year)
	}
	return c.csrf
}

// checkCSRF wants proof that a change was asked for by one of our own pages: the
// browser's word, which it gives over HTTPS and on localhost, or else the token.
func (c *Context) checkCSRF() error {
	r := c.Request()
	if r.Method == http.MethodGet || r.Method == http.MethodHead || r.Header.Get("Sec-Fetch-Site") == "same-origin" {
		return nil
	}
	sent := r.Header.Get(echo.HeaderXCSRFToken)
	if sent == "" {
		sent = r.PostForm.Get("csrf")
	}
	if sent == "" || subtle.ConstantTimeCompare([]byte(sent), []byte(c.CookieValue(csrfCookie))) != 1 {
		return errForgery
	}
	return nil
}

// EndSession signs out whoever is signed in.
func (c *Context) EndSession() error {
	if err := c.Site.Accounts.EndSession(c.Ctx, c.CookieValue(sessionCookie)); err != nil {
		return err
	}
	c.KeepCookie(sessionCookie, "", -time.Second)
	return nil
}

// CheckOrigin refuses a request that the browser says comes from another site's page.
func (c *Context) CheckOrigin() error {
	if crossOrigin.Check(c.Request()) != nil {
		return errForgery
	}
	return nil
}
