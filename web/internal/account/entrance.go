package account

import (
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

// entranceRoutes are the ways to get an account: a slip, a group's code and an invitation.
func (s *pages) entranceRoutes(r site.Routers) {
	r.Public.Get("/join", s.showJoin)
	r.Public.Post("/join", s.join)
	r.Public.Get("/welcome/:token", welcomeScreen.Show(s))
	r.Public.Post("/welcome/:token", s.useSlip)
	r.Public.Get("/invitation/:token", s.showInvitation)
	r.Public.Post("/invitation/:token", s.acceptInvitation)
}

func (s *pages) showJoin(c *site.Context) error {
	if c.QueryParam("code") == "" {
		return c.Show("account/code", "")
	}
	door, err := s.courses.OpenDoor(c.Ctx, c.QueryParam("code"))
	switch {
	case err != nil:
		return c.Refuse(err, "account/code", c.QueryParam("code"))
	case door.IsSlip:
		return c.GoTo("/welcome/" + door.Code)
	}
	return c.Show("account/join", door)
}

func (s *pages) join(c *site.Context) error {
	actor := c.Actor
	door, err := s.courses.OpenDoor(c.Ctx, c.FormValue("code"))
	if err != nil {
		return c.Refuse(err, "account/code", c.FormValue("code"))
	}
	if actor.SignedIn() {
		err = s.courses.Join(c.Ctx, actor, door.Code)
	} else if actor, err = s.courses.JoinAsNew(c.Ctx, door.Code, accountForm(c), c.FormValue("record_book")); err == nil {
		err = c.StartSession(actor)
	}
	if err != nil {
		return c.Refuse(err, "account/join", door)
	}
	return c.Done("/", "join.done", "Course", door.Course.Title)
}

var welcomeScreen = site.NewScreen("account/welcome", func(s *pages, c *site.Context) (store.User, error) {
	return s.accounts.SlipOwner(c.Ctx, c.Param("token"))
})

func (s *pages) useSlip(c *site.Context) error {
	actor, err := s.accounts.UseSlip(c.Ctx, c.Param("token"), c.FormValue("password"))
	if err != nil {
		return welcomeScreen.Refuse(s, c, err)
	}
	return welcome(c, actor, "/", "join.password_set", "Login", actor.Login)
}

func (s *pages) showInvitation(c *site.Context) error {
	if err := s.accounts.CheckInvitation(c.Ctx, c.Param("token")); err != nil {
		return err
	}
	return c.Show("account/invitation", nil)
}

func (s *pages) acceptInvitation(c *site.Context) error {
	actor, err := s.accounts.AcceptInvitation(c.Ctx, c.Param("token"), accountForm(c))
	if err != nil {
		return c.Refuse(err, "account/invitation", nil)
	}
	return welcome(c, actor, "/", "setup.done")
}
