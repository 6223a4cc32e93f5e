package web

import (
	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/store"
)

func (s *server) courseSettingsRoutes(r routers) {
	r.teacher.post("/courses", s.createCourse)
	r.teacher.get("/courses/:course/settings", settingsScreen.show(s))
	r.teacher.post("/courses/:course/settings", s.updateCourse)
	r.teacher.post("/courses/:course/settings/archive", s.archiveCourse)
	r.teacher.post("/courses/:course/settings/copy", s.copyCourse)
	r.teacher.post("/courses/:course/settings/delete", s.deleteCourse)
	r.teacher.post("/courses/:course/settings/colleagues", s.addColleague)
	r.teacher.post("/courses/:course/settings/colleagues/remove", s.removeColleague)
}

var coursesScreen = screen[[]courses.Overview]{"roster/courses", func(s *server, c echo.Context) ([]courses.Overview, error) {
	return s.service.Courses.Overviews(c.Request().Context(), actorOf(c))
}}

func (s *server) teacherHome(c echo.Context) error { return coursesScreen.show(s)(c) }

func (s *server) createCourse(c echo.Context) error {
	created, err := s.service.Courses.Create(c.Request().Context(), actorOf(c), c.FormValue("title"), c.FormValue("time_zone"))
	if err != nil {
		return coursesScreen.refuse(s, c, err)
	}
	return redirect(c, coursePath(created.ID)+"/students")
}

type courseSettingsPage struct {
	Course     store.Course
	Colleagues []store.User
}

var settingsScreen = screen[courseSettingsPage]{"roster/settings", func(s *server, c echo.Context) (page courseSettingsPage, err error) {
	if page.Course, err = s.service.Courses.Course(c.Request().Context(), actorOf(c), idParam(c, "course")); err != nil {
		return page, err
	}
	page.Colleagues, err = s.service.Courses.Colleagues(c.Request().Context(), actorOf(c), page.Course.ID)
	return page, err
}}

func (s *server) settingsSaved(c echo.Context, err error) error {
	if err != nil {
		return settingsScreen.refuse(s, c, err)
	}
	return s.done(c, coursePath(idParam(c, "course"))+"/settings", "common.saved")
}

func (s *server) updateCourse(c echo.Context) error {
	return s.settingsSaved(c, s.service.Courses.Update(c.Request().Context(), actorOf(c), idParam(c, "course"), c.FormValue("title"), c.FormValue("time_zone")))
}

func (s *server) archiveCourse(c echo.Context) error {
	return s.settingsSaved(c, s.service.Courses.Archive(c.Request().Context(), actorOf(c), idParam(c, "course"), tickedField(c, "archived")))
}

func (s *server) addColleague(c echo.Context) error {
	return s.settingsSaved(c, s.service.Courses.AddColleague(c.Request().Context(), actorOf(c), idParam(c, "course"), c.FormValue("login")))
}

func (s *server) removeColleague(c echo.Context) error {
	id := idField(c, "teacher")
	err := s.service.Courses.RemoveColleague(c.Request().Context(), actorOf(c), idParam(c, "course"), id)
	if err == nil && id == actorOf(c).ID {
		return s.done(c, "/", "teachers.left")
	}
	return s.settingsSaved(c, err)
}

func (s *server) copyCourse(c echo.Context) error {
	how := courses.CopyOptions{Title: c.FormValue("copy_title"), ShiftDates: tickedField(c, "shift_dates"), Archive: tickedField(c, "archive")}
	copied, err := s.service.Courses.Copy(c.Request().Context(), actorOf(c), idParam(c, "course"), how)
	if err != nil {
		return settingsScreen.refuse(s, c, err)
	}
	return s.done(c, coursePath(copied.ID)+"/students", "course_settings.copied")
}

func (s *server) deleteCourse(c echo.Context) error {
	if err := s.service.Courses.Delete(c.Request().Context(), actorOf(c), idParam(c, "course")); err != nil {
		return settingsScreen.refuse(s, c, err)
	}
	return s.done(c, "/", "roster.deleted")
}
