package desk

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/web/internal/site"
)

// defaultCarriedCredit is the marker's.
const defaultCarriedCredit = 0.5

func (s *pages) regradeRoutes(r site.Routers) {
	r.Teacher.Get("/assignments/:assignment/marking", markingScreen.Show(s))
	r.Teacher.Post("/assignments/:assignment/marking", s.proposeSettings)
	r.Teacher.Get("/assignments/:assignment/marking/:regrade", regradeScreen.Show(s))
	r.Teacher.Post("/assignments/:assignment/marking/:regrade", s.applyRegrade)
}

type markingPage struct {
	review.Marking
	Rows    []markingRow
	Carried float64
}

// A markingRow is a step's marking, beside its default.
type markingRow struct {
	Default grader.Step
	stepMarking
}

type stepMarking struct {
	Tolerance, Factor, Points float64
	Required                  bool
}

func markingOf(settings grader.Settings, step grader.Step) stepMarking {
	change := settings.Steps[step.ID]
	return stepMarking{
		Tolerance: settingOr(change.Tolerance, step.Tolerance.Value), Factor: settingOr(change.ToleranceFactor, 1),
		Points: settingOr(change.Points, 1), Required: settingOr(change.Required, !step.Optional),
	}
}

func carriedCredit(settings grader.Settings) float64 {
	return settingOr(settings.CarriedCredit, defaultCarriedCredit)
}

func settingOr[T float64 | bool](setting *T, standard T) T {
	if setting == nil {
		return standard
	}
	return *setting
}

// markingScreen fills the form from the assignment, or from the preview that the teacher has come back from.
var markingScreen = site.NewScreen("desk/marking", func(s *pages, c *site.Context) (page markingPage, err error) {
	id := c.ID("assignment")
	if page.Marking, err = s.review.Marking(c.Ctx, c.Actor, id); err != nil {
		return page, err
	}
	settings := page.Assignment.Settings
	if from := c.IDField("from"); from != 0 {
		if report, err := s.review.Regrade(c.Ctx, c.Actor, id, from); err == nil {
			settings = report.Regrade.New
		}
	}
	page.Carried = carriedCredit(settings)
	for _, step := range page.Steps {
		page.Rows = append(page.Rows, markingRow{step, markingOf(settings, step)})
	}
	return page, nil
})

func (s *pages) proposeSettings(c *site.Context) error {
	id := c.ID("assignment")
	marking, err := s.review.Marking(c.Ctx, c.Actor, id)
	if err != nil {
		return err
	}
	var settings grader.Settings
	if !c.Ticked("reset") {
		settings = postedSettings(c.Request().PostForm, marking.Steps)
	}
	regradeID, applied, err := s.review.ProposeSettings(c.Ctx, c.Actor, id, settings)
	switch {
	case err != nil:
		return markingScreen.Refuse(s, c, err)
	case applied:
		return c.Done(site.PathTo("assignments", id)+"/marking", "common.saved")
	}
	return c.GoTo(regradePath(id, regradeID))
}

func regradePath(assignmentID, regradeID int64) string {
	return fmt.Sprintf("/assignments/%d/marking/%d", assignmentID, regradeID)
}

// postedSettings keeps only what differs from the defaults. A blank field is the default, and what is no number is -1, which is refused.
func postedSettings(form url.Values, steps []grader.Step) grader.Settings {
	changed := func(name string, standard, scale float64) *float64 {
		value, ok := site.TypedNumber(form.Get(name))
		switch {
		case strings.TrimSpace(form.Get(name)) == "" || ok && site.FormatNumber(value/scale, "") == site.FormatNumber(standard, ""):
			return nil
		case !ok:
			return new(-1.0)
		}
		return new(value / scale)
	}
	settings := grader.Settings{CarriedCredit: changed("carried", defaultCarriedCredit, 100), Steps: map[string]grader.StepSettings{}}
	for _, step := range steps {
		change := grader.StepSettings{
			Tolerance:       changed("tolerance."+step.ID, step.Tolerance.Value, 1),
			ToleranceFactor: changed("factor."+step.ID, 1, 1),
			Points:          changed("points."+step.ID, 1, 1),
		}
		if required := form.Has("required." + step.ID); required == step.Optional {
			change.Required = &required
		}
		if change != (grader.StepSettings{}) {
			settings.Steps[step.ID] = change
		}
	}
	return settings
}

type regradePage struct {
	review.RegradeReport
	Edits                  []markingEdit
	OldCarried, NewCarried float64
}

type markingEdit struct {
	Step     grader.Step
	Old, New stepMarking
}

var regradeScreen = site.NewScreen("desk/regrade", func(s *pages, c *site.Context) (regradePage, error) {
	report, err := s.review.Regrade(c.Ctx, c.Actor, c.ID("assignment"), c.ID("regrade"))
	page := regradePage{RegradeReport: report, OldCarried: carriedCredit(report.Regrade.Old), NewCarried: carriedCredit(report.Regrade.New)}
	for _, step := range report.Steps {
		if edit := (markingEdit{step, markingOf(report.Regrade.Old, step), markingOf(report.Regrade.New, step)}); edit.Old != edit.New {
			page.Edits = append(page.Edits, edit)
		}
	}
	return page, err
})

func (s *pages) applyRegrade(c *site.Context) error {
	assignmentID, regradeID := c.ID("assignment"), c.ID("regrade")
	if err := s.review.ApplyRegrade(c.Ctx, c.Actor, assignmentID, regradeID, c.FormValue("reason")); err != nil {
		return regradeScreen.Refuse(s, c, err)
	}
	return c.GoTo(regradePath(assignmentID, regradeID))
}
