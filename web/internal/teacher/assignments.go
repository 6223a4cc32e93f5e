package teacher

import (
	"strconv"
	"strings"

	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

func (s *pages) assignmentRuleRoutes(r site.Routers) {
	r.Teacher.Get("/courses/:course/assignments", assignmentsScreen.Show(s))
	r.Teacher.Get("/courses/:course/assignments/new", s.showNewAssignment)
	r.Teacher.Get("/courses/:course/assignments/preview", labPreviewScreen.Show(s))
	r.Teacher.Post("/courses/:course/assignments", s.assign)
	r.Teacher.Get("/assignments/:assignment/edit", editAssignmentScreen.Show(s))
	r.Teacher.Post("/assignments/:assignment/edit", s.updateAssignment)
	r.Teacher.Post("/assignments/:assignment/edit/delete", s.deleteAssignment)
	r.Teacher.Post("/assignments/:assignment/move", s.moveAssignment)
	r.Teacher.Get("/assignments/:assignment/variants", variantsScreen.Show(s))
	r.Teacher.Post("/assignments/:assignment/variants", s.setVariants)
}

type assignmentsPage struct {
	courses.Roster
	Assignments []assignments.View
	Shelves     []labShelf
}

var assignmentsScreen = site.NewScreen("teacher/assignments", func(s *pages, c *site.Context) (page assignmentsPage, err error) {
	if page.Roster, err = rosterScreen.Load(s, c); err != nil {
		return page, err
	}
	if page.Assignments, err = s.assignments.List(c.Ctx, c.Actor, page.Course.ID); err != nil {
		return page, err
	}
	page.Shelves, err = s.labShelves(c, page.Course.ID, page.Assignments)
	return page, err
})

var newAssignmentScreen = site.NewScreen("teacher/assign", func(s *pages, c *site.Context) (assignmentForm, error) {
	taught, err := s.courses.Course(c.Ctx, c.Actor, c.ID("course"))
	if err != nil {
		return assignmentForm{}, err
	}
	return s.loadAssignmentForm(c, assignments.View{Assignment: assignments.Default(taught.ID, c.FormValue("lab")), Course: taught})
})

var editAssignmentScreen = site.NewScreen("teacher/assign", func(s *pages, c *site.Context) (assignmentForm, error) {
	view, err := s.assignments.View(c.Ctx, c.Actor, c.ID("assignment"))
	if err != nil {
		return assignmentForm{}, err
	}
	return s.loadAssignmentForm(c, view)
})

func (s *pages) showNewAssignment(c *site.Context) error {
	if c.QueryParam("lab") == "" {
		return assignmentsScreen.Show(s)(c)
	}
	return newAssignmentScreen.Show(s)(c)
}

func (s *pages) assign(c *site.Context) error {
	form, err := newAssignmentScreen.Load(s, c)
	if err != nil {
		return err
	}
	a, err := form.read()
	if err == nil {
		a, err = s.assignments.Assign(c.Ctx, c.Actor, a, c.IDFields("group"))
	}
	if err != nil {
		return c.Refuse(err, newAssignmentScreen.Name, form)
	}
	message := "assignment.assigned"
	if a.VariantRule == store.ByHand {
		message = "assignment.assigned_by_hand"
	}
	return c.Done(site.PathTo("assignments", a.ID)+"/variants", message)
}

func (s *pages) updateAssignment(c *site.Context) error {
	form, err := editAssignmentScreen.Load(s, c)
	if err != nil {
		return err
	}
	a, err := form.read()
	if err == nil {
		_, err = s.assignments.Update(c.Ctx, c.Actor, a, c.IDFields("group"), c.Consent())
	}
	if err != nil {
		return c.Refuse(err, editAssignmentScreen.Name, form)
	}
	return c.Done(site.PathTo("assignments", a.ID)+"/edit", "common.saved")
}

func (s *pages) moveAssignment(c *site.Context) error {
	view, err := s.assignments.View(c.Ctx, c.Actor, c.ID("assignment"))
	if err != nil {
		return err
	}
	if err := s.assignments.Move(c.Ctx, c.Actor, view.ID, c.Ticked("earlier")); err != nil {
		return err
	}
	return c.GoTo(site.CoursePath(view.Course.ID) + "/assignments")
}

func (s *pages) deleteAssignment(c *site.Context) error {
	form, err := editAssignmentScreen.Load(s, c)
	if err != nil {
		return err
	}
	if err := s.assignments.Delete(c.Ctx, c.Actor, form.ID); err != nil {
		return c.Refuse(err, editAssignmentScreen.Name, form)
	}
	return c.Done(site.CoursePath(form.Course.ID)+"/assignments", "roster.deleted")
}

var variantsScreen = site.NewScreen("teacher/variants", func(s *pages, c *site.Context) (assignments.VariantList, error) {
	return s.assignments.VariantList(c.Ctx, c.Actor, c.ID("assignment"))
})

func (s *pages) setVariants(c *site.Context) error {
	chosen := map[int64]string{}
	for name := range c.Request().PostForm {
		if id, err := strconv.ParseInt(strings.TrimPrefix(name, "variant-"), 10, 64); err == nil {
			chosen[id] = strings.TrimSpace(c.FormValue(name))
		}
	}
	id := c.ID("assignment")
	err := s.assignments.SetVariants(c.Ctx, c.Actor, id, chosen)
	return variantsScreen.Finish(s, c, err, site.PathTo("assignments", id)+"/variants", "common.saved")
}
