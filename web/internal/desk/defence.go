package desk

import (
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/web/internal/site"
)

func (s *pages) defenceRoutes(r site.Routers) {
	r.Teacher.Get("/assignments/:assignment/defence", defenceListScreen.Show(s))
	r.Teacher.Get("/submissions/:submission/defence", defenceScreen.Show(s))
	r.Teacher.Post("/submissions/:submission/defence", s.setDefended)
}

var defenceListScreen = site.NewScreen("desk/defences", func(s *pages, c *site.Context) (review.DefenceList, error) {
	return s.review.DefenceList(c.Ctx, c.Actor, c.ID("assignment"))
})

type defencePage struct {
	review.Defence
	NextTurn int
}

// defenceTurns is how many sets of questions there are before the first comes round again.
const defenceTurns = 1000

var defenceScreen = site.NewScreen("desk/defence", func(s *pages, c *site.Context) (defencePage, error) {
	turn := max(0, c.WholeField("turn")) % defenceTurns
	defence, err := s.review.Defence(c.Ctx, c.Actor, c.ID("submission"), turn)
	return defencePage{defence, turn + 1}, err
})

func (s *pages) setDefended(c *site.Context) error {
	task, next, err := s.review.NextToDefend(c.Ctx, c.Actor, c.ID("submission"))
	if err != nil {
		return err
	}
	defended := !c.Ticked("undo")
	switch err := s.gradebook.SetDefended(c.Ctx, c.Actor, task.Task.ID, defended, c.Consent()); {
	case err != nil || !defended:
		return defenceScreen.Finish(s, c, err, site.PathTo("submissions", c.ID("submission"))+"/defence", "inspect.changed")
	case next == nil:
		return c.Done(site.PathTo("assignments", task.Assignment.ID)+"/defence", "defence.last", "Name", task.Owner.Name)
	}
	return c.Done(site.PathTo("submissions", *next.Task.CountedSubmissionID)+"/defence", "defence.recorded", "Name", task.Owner.Name)
}
