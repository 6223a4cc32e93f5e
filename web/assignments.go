package web

import (
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/store"
)

func (s *server) assignmentRuleRoutes(r routers) {
	r.teacher.get("/courses/:course/assignments", assignmentsScreen.show(s))
	r.teacher.get("/courses/:course/assignments/new", s.showNewAssignment)
	r.teacher.post("/courses/:course/assignments", s.assign)
	r.teacher.get("/assignments/:assignment/edit", editAssignmentScreen.show(s))
	r.teacher.post("/assignments/:assignment/edit", s.updateAssignment)
	r.teacher.post("/assignments/:assignment/edit/delete", s.deleteAssignment)
	r.teacher.get("/assignments/:assignment/variants", variantsScreen.show(s))
	r.teacher.post("/assignments/:assignment/variants", s.setVariants)
}

type assignmentsPage struct {
	courses.Roster
	Assignments []assignments.View
	Labs        []catalogue.LabChoice
}

var assignmentsScreen = screen[assignmentsPage]{"roster/assignments", func(s *server, c echo.Context) (page assignmentsPage, err error) {
	ctx, actor := c.Request().Context(), actorOf(c)
	if page.Roster, err = rosterScreen.load(s, c); err != nil {
		return page, err
	}
	if page.Assignments, err = s.service.Assignments.List(ctx, actor, page.Course.ID); err != nil {
		return page, err
	}
	page.Labs, err = s.service.Catalogue.Labs(ctx, actor, page.Course.ID)
	return page, err
}}

var newAssignmentScreen = screen[assignmentForm]{"roster/assign", func(s *server, c echo.Context) (assignmentForm, error) {
	taught, err := s.service.Courses.Course(c.Request().Context(), actorOf(c), idParam(c, "course"))
	if err != nil {
		return assignmentForm{}, err
	}
	return s.loadAssignmentForm(c, assignments.View{Assignment: assignments.Default(taught.ID, c.FormValue("lab")), Course: taught})
}}

var editAssignmentScreen = screen[assignmentForm]{"roster/assign", func(s *server, c echo.Context) (assignmentForm, error) {
	view, err := s.service.Assignments.View(c.Request().Context(), actorOf(c), idParam(c, "assignment"))
	if err != nil {
		return assignmentForm{}, err
	}
	return s.loadAssignmentForm(c, view)
}}

func (s *server) showNewAssignment(c echo.Context) error {
	if c.QueryParam("lab") == "" {
		return assignmentsScreen.show(s)(c)
	}
	return newAssignmentScreen.show(s)(c)
}

func (s *server) assign(c echo.Context) error {
	form, err := newAssignmentScreen.load(s, c)
	if err != nil {
		return err
	}
	a, err := form.read()
	if err == nil {
		a, err = s.service.Assignments.Assign(c.Request().Context(), actorOf(c), a, formIDs(c, "group"))
	}
	if err != nil {
		return s.refuse(c, err, newAssignmentScreen.name, form)
	}
	message := "assignment.assigned"
	if a.VariantRule == store.ByHand {
		message = "assignment.assigned_by_hand"
	}
	return s.done(c, pathTo("assignments", a.ID)+"/variants", message)
}

func (s *server) updateAssignment(c echo.Context) error {
	form, err := editAssignmentScreen.load(s, c)
	if err != nil {
		return err
	}
	a, err := form.read()
	if err == nil {
		_, err = s.service.Assignments.Update(c.Request().Context(), actorOf(c), a, formIDs(c, "group"))
	}
	if err != nil {
		return s.refuse(c, err, editAssignmentScreen.name, form)
	}
	return s.done(c, pathTo("assignments", a.ID)+"/edit", "common.saved")
}

func (s *server) deleteAssignment(c echo.Context) error {
	form, err := editAssignmentScreen.load(s, c)
	if err != nil {
		return err
	}
	if err := s.service.Assignments.Delete(c.Request().Context(), actorOf(c), form.ID); err != nil {
		return s.refuse(c, err, editAssignmentScreen.name, form)
	}
	return s.done(c, coursePath(form.Course.ID)+"/assignments", "roster.deleted")
}

var variantsScreen = screen[assignments.VariantList]{"roster/variants", func(s *server, c echo.Context) (assignments.VariantList, error) {
	return s.service.Assignments.VariantList(c.Request().Context(), actorOf(c), idParam(c, "assignment"))
}}

func (s *server) setVariants(c echo.Context) error {
	chosen := map[int64]string{}
	for name := range c.Request().PostForm {
		if id, err := strconv.ParseInt(strings.TrimPrefix(name, "variant-"), 10, 64); err == nil {
			chosen[id] = strings.TrimSpace(c.FormValue(name))
		}
	}
	id := idParam(c, "assignment")
	if err := s.service.Assignments.SetVariants(c.Request().Context(), actorOf(c), id, chosen); err != nil {
		return variantsScreen.refuse(s, c, err)
	}
	return s.done(c, pathTo("assignments", id)+"/variants", "common.saved")
}
