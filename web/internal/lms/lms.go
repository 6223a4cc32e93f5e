// Package lms has the pages of the link to Moodle: launches, registration and a course's status.
// It imports the rules and site, and no other area.
package lms

import (
	"context"
	"embed"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/moodle"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/web/internal/site"
)

//go:embed templates locales
var files embed.FS

type pages struct {
	courses *courses.Service
	moodle  *moodle.Service
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	s := &pages{rules.Courses, rules.Moodle}
	return site.Area{
		Name: "lms", Files: files,
		Links: []site.Link{
			site.AdminTabs.Link(20, "platforms.tab", platformsPath),
			site.CourseTabs.Link(60, "lms.tab", "/lms").With(func(c *site.Context, _ int64) (bool, int, error) {
				registered, err := rules.Store.HasPlatform(c.Ctx)
				return registered, 0, err
			}),
		},
		Routes: func(r site.Routers) {
			s.launchRoutes(r)
			s.platformRoutes(r)
			s.lmsRoutes(r)
		},
	}
}

func (s *pages) lmsRoutes(r site.Routers) {
	const path = "/courses/:course/lms"
	r.Teacher.Get(path, statusScreen.Show(s))
	r.Teacher.Post(path+"/sync", s.onTie("lms.synced", s.moodle.SyncRoster))
	r.Teacher.Post(path+"/resend", s.onTie("lms.resent", s.moodle.ResendScores))
	r.Teacher.Post(path+"/untie", s.onTie("lms.untied", s.moodle.Untie))
	r.Teacher.Post(path+"/match", func(c *site.Context) error {
		return s.afterTie(c, "lms.matched", s.moodle.MatchMember(c.Ctx, c.Actor,
			c.ID("course"), c.IDField("tie"), c.FormValue("subject"), c.IDField("student")))
	})
	r.Teacher.Post(path+"/forget", func(c *site.Context) error {
		return s.afterTie(c, "lms.forgotten", s.moodle.ForgetActivity(c.Ctx, c.Actor,
			c.ID("course"), c.IDField("tie"), c.IDField("activity")))
	})
}

func (s *pages) onTie(doneKey string, act func(ctx context.Context, actor access.Actor, courseID, contextID int64) error) site.Handler {
	return func(c *site.Context) error {
		return s.afterTie(c, doneKey, act(c.Ctx, c.Actor, c.ID("course"), c.IDField("tie")))
	}
}

func (s *pages) afterTie(c *site.Context, doneKey string, refusal error) error {
	return statusScreen.Finish(s, c, refusal, site.CoursePath(c.ID("course"))+"/lms", doneKey)
}

var statusScreen = site.NewScreen("lms/status", func(s *pages, c *site.Context) (moodle.Status, error) {
	return s.moodle.Status(c.Ctx, c.Actor, c.ID("course"))
})
