package lms

import (
	"errors"
	"net/http"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/moodle"
	"github.com/korelat/korelat/web/internal/site"
)

// launchCookie, with the start of a login's state after it, ties that login to its browser.
const launchCookie = "korelat_launch_"

func (s *pages) launchRoutes(r site.Routers) {
	r.Bare.Get("/lti/jwks", s.showPublicKeys)
	r.Bare.Get("/lti/login", s.framed(s.beginLaunch))
	r.Bare.Post("/lti/login", s.framed(s.beginLaunch))
	r.Bare.Post("/lti/launch", s.framed(s.acceptLaunch))
	r.Bare.Post("/lti/open", s.launchStep(s.advance))
	r.Bare.Post("/lti/connect", s.launchStep(s.connectLaunch))
	r.Bare.Post("/lti/new-account", s.launchStep(s.registerLaunch))
	r.Bare.Post("/lti/course", s.launchStep(s.tieCourse))
	r.Bare.Post("/lti/lab", s.launchStep(s.pickLab))
}

func (s *pages) showPublicKeys(c *site.Context) error {
	keys, err := s.moodle.PublicKeys(c.Ctx)
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, keys)
}

// framed serves a request that may come from a platform's frame, where even a refusal must be readable.
func (s *pages) framed(handler site.Handler) site.Handler {
	return func(c *site.Context) error {
		origins, err := s.moodle.PlatformOrigins(c.Ctx)
		if err != nil {
			return err
		}
		c.AllowOrigins(origins, nil)
		if err := site.ParseForm(c.Request()); err != nil {
			return err
		}
		if err = handler(c); err == nil {
			return nil
		}
		if site.StatusOf(err) >= http.StatusInternalServerError {
			return err
		}
		return c.ShowStatus(site.StatusOf(err), "lms/refused", c.Message(err), "")
	}
}

func (s *pages) beginLaunch(c *site.Context) error {
	form, err := c.FormParams()
	if err != nil {
		return site.ErrBadRequest
	}
	onward, state, err := s.moodle.BeginLaunch(c.Ctx, form, c.RealIP())
	if err != nil {
		return err
	}
	c.SetCookie(stateCookie(state, int(moodle.LoginTime.Seconds())))
	return c.Redirect(http.StatusFound, onward)
}

// stateCookie has to come back with another site's POST, which only a Secure, SameSite=None cookie does.
func stateCookie(state string, maxAge int) *http.Cookie {
	return &http.Cookie{
		Name: launchCookie + state[:min(len(state), 8)], Value: state, Path: "/lti/launch", MaxAge: maxAge,
		HttpOnly: true, Secure: true, SameSite: http.SameSiteNoneMode,
	}
}

// acceptLaunch signs somebody in by itself only in a window whose cookie shows that it began the
// login; otherwise a page could post its author's launch and put a visitor in the wrong account.
// Without the cookie it wants a click, in a frame that only the platform can show or after its post.
func (s *pages) acceptLaunch(c *site.Context) error {
	r := c.Request()
	if problem := r.PostFormValue("error"); problem != "" {
		return fault.New(fault.Forbidden, "launch.platform_declined", "Detail", problem[:min(len(problem), 60)])
	}
	state := r.PostFormValue("state")
	launch, err := s.moodle.AcceptLaunch(r.Context(), state, r.PostFormValue("id_token"))
	if err != nil {
		return err
	}
	origins := launch.Platform.Origins()
	c.AllowOrigins(origins, origins)
	spent := stateCookie(state, -1)
	c.SetCookie(spent)
	sameBrowser, shownIn := c.CookieValue(spent.Name) == state, r.Header.Get("Sec-Fetch-Dest")
	switch {
	case !sameBrowser && shownIn != "iframe" && !slices.Contains(origins, r.Header.Get(echo.HeaderOrigin)):
		return fault.New(fault.Forbidden, "launch.other_browser")
	case launch.Message.DeepLinking(), sameBrowser && shownIn == "document":
		return s.advance(c, launch)
	}
	return c.Show("lms/open", launchPage{Launch: launch})
}

// launchStep serves a form of a launch. The ticket and the browser's word that
// the form is ours stand in for the cookies that a frame may not have.
func (s *pages) launchStep(step func(*site.Context, moodle.Launch) error) site.Handler {
	return s.framed(func(c *site.Context) error {
		r := c.Request()
		if err := c.CheckOrigin(); err != nil {
			return err
		}
		launch, err := s.moodle.ResumeLaunch(r.Context(), r.PostFormValue("ticket"))
		inWindow := r.Header.Get("Sec-Fetch-Dest") == "document"
		if errors.Is(err, moodle.ErrLaunchOver) && c.Identify() == nil && c.Actor.SignedIn() && inWindow {
			return c.GoTo("/") // they have closed the window, and pressed the button again
		}
		if err != nil {
			return err
		}
		c.AllowOrigins(launch.Platform.Origins(), launch.Platform.Origins())
		return step(c, launch)
	})
}
