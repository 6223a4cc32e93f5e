package lms

import (
	"strings"

	"github.com/korelat/korelat/internal/lti"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

const platformsPath = "/admin/lti"

func (s *pages) platformRoutes(r site.Routers) {
	r.Admin.Get(platformsPath, func(c *site.Context) error { return s.showPlatforms(c, platformsPage{}, nil) })
	r.Admin.Post(platformsPath, s.savePlatform)
	r.Admin.Post(platformsPath+"/invitation", s.invitePlatform)
	r.Admin.Post(platformsPath+"/key", s.rotateKey)
	r.Admin.Post(platformsPath+"/remove", s.removePlatform)
	r.Bare.Get("/lti/register/:token", s.framed(s.registerPlatform))
}

type platformsPage struct {
	Tool      lti.Tool
	Secure    bool
	Platforms []store.Platform
	// Invitation is a registration link just made, and Typed a registration just refused.
	Invitation string
	Typed      store.Platform
}

func (s *pages) showPlatforms(c *site.Context, page platformsPage, refusal error) (err error) {
	page.Tool, page.Secure = s.moodle.Tool(), c.Site.Secure
	if page.Platforms, err = s.moodle.Platforms(c.Ctx, c.Actor); err != nil {
		return err
	}
	return c.ShowOrRefuse(refusal, "lms/platforms", page)
}

func (s *pages) savePlatform(c *site.Context) error {
	typed := store.Platform{
		Platform: lti.Platform{
			Issuer: c.FormValue("issuer"), ClientID: c.FormValue("client_id"), Deployments: strings.Fields(c.FormValue("deployments")),
			AuthURL: c.FormValue("auth_url"), TokenURL: c.FormValue("token_url"), KeysURL: c.FormValue("keys_url"),
		},
		CreatesTeachers: c.Ticked("creates_teachers"),
	}
	if err := s.moodle.SavePlatform(c.Ctx, c.Actor, typed); err != nil {
		return s.showPlatforms(c, platformsPage{Typed: typed}, err)
	}
	return c.Done(platformsPath, "common.saved")
}

func (s *pages) invitePlatform(c *site.Context) error {
	link, err := s.moodle.InvitePlatform(c.Ctx, c.Actor, c.FormValue("site"), c.Ticked("creates_teachers"))
	return s.showPlatforms(c, platformsPage{Invitation: link}, err)
}

func (s *pages) removePlatform(c *site.Context) error {
	if err := s.moodle.RemovePlatform(c.Ctx, c.Actor, c.IDField("platform")); err != nil {
		return err
	}
	return c.Done(platformsPath, "platforms.removed")
}

func (s *pages) rotateKey(c *site.Context) error {
	if err := s.moodle.RotateKey(c.Ctx, c.Actor, c.Ticked("withdraw")); err != nil {
		return err
	}
	return c.Done(platformsPath, "platforms.rotated")
}

func (s *pages) registerPlatform(c *site.Context) error {
	origins, err := s.moodle.RegisterPlatform(c.Ctx, c.Param("token"),
		c.QueryParam("openid_configuration"), c.QueryParam("registration_token"))
	if origins != nil {
		c.AllowOrigins(origins, nil)
	}
	if err != nil {
		return err
	}
	return c.Show("lms/registered", nil)
}
