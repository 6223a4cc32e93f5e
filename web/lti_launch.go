package web

import (
	"errors"
	"net/http"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/moodle"
)

// launchCookie, with the start of a login's state after it, ties that login to its browser.
const launchCookie = "korelat_launch_"

func (s *server) launchRoutes(r routers) {
	r.bare.get("/lti/jwks", s.showPublicKeys)
	r.bare.get("/lti/login", s.framed(s.beginLaunch))
	r.bare.post("/lti/login", s.framed(s.beginLaunch))
	r.bare.post("/lti/launch", s.framed(s.acceptLaunch))
	r.bare.post("/lti/open", s.launchStep(s.advance))
	r.bare.post("/lti/connect", s.launchStep(s.connectLaunch))
	r.bare.post("/lti/new-account", s.launchStep(s.registerLaunch))
	r.bare.post("/lti/course", s.launchStep(s.tieCourse))
	r.bare.post("/lti/lab", s.launchStep(s.pickLab))
}

func (s *server) showPublicKeys(c echo.Context) error {
	keys, err := s.service.Moodle.PublicKeys(c.Request().Context())
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, keys)
}

// framed serves a request that may come from a platform's frame, where even a refusal must be readable.
func (s *server) framed(handler echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		origins, err := s.service.Moodle.PlatformOrigins(c.Request().Context())
		if err != nil {
			return err
		}
		allowOrigins(c, origins, nil)
		if err := parseForm(c.Request()); err != nil {
			return err
		}
		if err = handler(c); err == nil {
			return nil
		}
		failure := describe(err)
		if httpStatus[failure.Code] >= http.StatusInternalServerError {
			return err
		}
		return s.renderStatus(c, httpStatus[failure.Code], "lti/refused", s.message(c, failure), "")
	}
}

func (s *server) beginLaunch(c echo.Context) error {
	form, err := c.FormParams()
	if err != nil {
		return errBadRequest
	}
	onward, state, err := s.service.Moodle.BeginLaunch(c.Request().Context(), form, c.RealIP())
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
func (s *server) acceptLaunch(c echo.Context) error {
	r := c.Request()
	if problem := r.PostFormValue("error"); problem != "" {
		return fault.New(fault.Forbidden, "launch.platform_declined", "Detail", problem[:min(len(problem), 60)])
	}
	state := r.PostFormValue("state")
	launch, err := s.service.Moodle.AcceptLaunch(r.Context(), state, r.PostFormValue("id_token"))
	if err != nil {
		return err
	}
	origins := launch.Platform.Origins()
	allowOrigins(c, origins, origins)
	spent := stateCookie(state, -1)
	c.SetCookie(spent)
	sameBrowser, shownIn := cookieValue(c, spent.Name) == state, r.Header.Get("Sec-Fetch-Dest")
	switch {
	case !sameBrowser && shownIn != "iframe" && !slices.Contains(origins, r.Header.Get(echo.HeaderOrigin)):
		return fault.New(fault.Forbidden, "launch.other_browser")
	case launch.Message.DeepLinking(), sameBrowser && shownIn == "document":
		return s.advance(c, launch)
	}
	return s.render(c, "lti/open", launchPage{Launch: launch})
}

// launchStep serves a form of a launch. The ticket and the browser's word that
// the form is ours stand in for the cookies that a frame may not have.
func (s *server) launchStep(step func(echo.Context, moodle.Launch) error) echo.HandlerFunc {
	return s.framed(func(c echo.Context) error {
		r := c.Request()
		if crossOrigin.Check(r) != nil {
			return errForgery
		}
		launch, err := s.service.Moodle.ResumeLaunch(r.Context(), r.PostFormValue("ticket"))
		if errors.Is(err, moodle.ErrLaunchOver) && s.identify(c) == nil && actorOf(c).SignedIn() && r.Header.Get("Sec-Fetch-Dest") == "document" {
			return redirect(c, "/") // they have closed the window, and pressed the button again
		}
		if err != nil {
			return err
		}
		allowOrigins(c, launch.Platform.Origins(), launch.Platform.Origins())
		return step(c, launch)
	})
}
