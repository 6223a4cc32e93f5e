package desk

import (
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/site"
)

var markScreen = site.NewScreen("desk/mark", func(s *pages, c *site.Context) (tasks.Written, error) {
	return s.tasks.Written(c.Ctx, c.Actor, c.ID("task"))
})

func (s *pages) setMark(c *site.Context) error {
	page, err := markScreen.Load(s, c)
	if err != nil {
		return err
	}
	mark := store.TeacherMark{MarkComment: c.FormValue("comment")}
	switch c.FormValue("kind") {
	case "excuse":
		mark.Excused = true
	case "remove":
	default:
		mark.GivenScore = new(c.ShareField("score"))
	}
	if err := s.gradebook.SetMark(c.Ctx, c.Actor, c.ID("task"), mark, c.Consent()); err != nil {
		return c.Refuse(err, markScreen.Name, page)
	}
	return c.Done(site.CoursePath(page.Task.Course.ID)+"/grades", "inspect.changed")
}
