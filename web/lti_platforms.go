package web

import (
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/lti"
	"github.com/korelat/korelat/internal/store"
)

const platformsPath = "/admin/lti"

func (s *server) platformRoutes(r routers) {
	r.admin.get(platformsPath, func(c echo.Context) error { return s.showPlatforms(c, platformsPage{}, nil) })
	r.admin.post(platformsPath, s.savePlatform)
	r.admin.post(platformsPath+"/invitation", s.invitePlatform)
	r.admin.post(platformsPath+"/key", s.rotateKey)
	r.admin.post(platformsPath+"/remove", s.removePlatform)
	r.bare.get("/lti/register/:token", s.framed(s.registerPlatform))
}

type platformsPage struct {
	Tool      lti.Tool
	Secure    bool
	Platforms []store.Platform
	// Invitation is a registration link just made, and Typed a registration just refused.
	Invitation string
	Typed      store.Platform
}

func (s *server) showPlatforms(c echo.Context, page platformsPage, refusal error) (err error) {
	page.Tool, page.Secure = s.service.Moodle.Tool(), s.secure
	if page.Platforms, err = s.service.Moodle.Platforms(c.Request().Context(), actorOf(c)); err != nil {
		return err
	}
	return s.renderOrRefuse(c, refusal, "lti/platforms", page)
}

func (s *server) savePlatform(c echo.Context) error {
	typed := store.Platform{
		Platform: lti.Platform{
			Issuer: c.FormValue("issuer"), ClientID: c.FormValue("client_id"), Deployments: strings.Fields(c.FormValue("deployments")),
			AuthURL: c.FormValue("auth_url"), TokenURL: c.FormValue("token_url"), KeysURL: c.FormValue("keys_url"),
		},
		CreatesTeachers: c.FormValue("creates_teachers") != "",
	}
	if err := s.service.Moodle.SavePlatform(c.Request().Context(), actorOf(c), typed); err != nil {
		return s.showPlatforms(c, platformsPage{Typed: typed}, err)
	}
	return s.done(c, platformsPath, "common.saved")
}

func (s *server) invitePlatform(c echo.Context) error {
	link, err := s.service.Moodle.InvitePlatform(c.Request().Context(), actorOf(c), c.FormValue("site"), c.FormValue("creates_teachers") != "")
	return s.showPlatforms(c, platformsPage{Invitation: link}, err)
}

func (s *server) removePlatform(c echo.Context) error {
	if err := s.service.Moodle.RemovePlatform(c.Request().Context(), actorOf(c), postedID(c, "platform")); err != nil {
		return err
	}
	return s.done(c, platformsPath, "platforms.removed")
}

func (s *server) rotateKey(c echo.Context) error {
	if err := s.service.Moodle.RotateKey(c.Request().Context(), actorOf(c), c.FormValue("withdraw") != ""); err != nil {
		return err
	}
	return s.done(c, platformsPath, "platforms.rotated")
}

func (s *server) registerPlatform(c echo.Context) error {
	origins, err := s.service.Moodle.RegisterPlatform(c.Request().Context(), c.Param("token"),
		c.QueryParam("openid_configuration"), c.QueryParam("registration_token"))
	if origins != nil {
		allowOrigins(c, origins, nil)
	}
	if err != nil {
		return err
	}
	return s.render(c, "lti/registered", nil)
}

// postedID reads an id from a form as idParam does from a path.
func postedID(c echo.Context, name string) int64 { return append(formIDs(c, name), 0)[0] }
