package teacher

import (
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

func (s *pages) courseSettingsRoutes(r site.Routers) {
	r.Teacher.Home(coursesScreen.Show(s))
	r.Teacher.Post("/courses", s.createCourse)
	r.Teacher.Get("/courses/:course/settings", settingsScreen.Show(s))
	r.Teacher.Post("/courses/:course/settings", s.updateCourse)
	r.Teacher.Post("/courses/:course/settings/archive", s.archiveCourse)
	r.Teacher.Post("/courses/:course/settings/copy", s.copyCourse)
	r.Teacher.Post("/courses/:course/settings/delete", s.deleteCourse)
	r.Teacher.Post("/courses/:course/settings/colleagues", s.addColleague)
	r.Teacher.Post("/courses/:course/settings/colleagues/remove", s.removeColleague)
}

type courseCard struct {
	courses.Overview
	// Agenda is nil for a course that is archived or not yet under way.
	Agenda *review.Agenda
}

var coursesScreen = site.NewScreen("teacher/courses", func(s *pages, c *site.Context) ([]courseCard, error) {
	overviews, err := s.courses.Overviews(c.Ctx, c.Actor)
	cards := make([]courseCard, len(overviews))
	for i, course := range overviews {
		if cards[i].Overview = course; course.Archived || course.Students == 0 || course.Assignments == 0 {
			continue
		}
		agenda, err := s.review.Agenda(c.Ctx, c.Actor, course.ID)
		if err != nil {
			return nil, err
		}
		cards[i].Agenda = &agenda
	}
	return cards, err
})

func (s *pages) createCourse(c *site.Context) error {
	created, err := s.courses.Create(c.Ctx, c.Actor, c.FormValue("title"), c.FormValue("time_zone"))
	if err != nil {
		return coursesScreen.Refuse(s, c, err)
	}
	return c.GoTo(site.CoursePath(created.ID) + "/students")
}

type courseSettingsPage struct {
	Course     store.Course
	Colleagues []store.User
}

var settingsScreen = site.NewScreen("teacher/settings", func(s *pages, c *site.Context) (page courseSettingsPage, err error) {
	if page.Course, err = s.courses.Course(c.Ctx, c.Actor, c.ID("course")); err != nil {
		return page, err
	}
	page.Colleagues, err = s.courses.Colleagues(c.Ctx, c.Actor, page.Course.ID)
	return page, err
})

func (s *pages) settingsSaved(c *site.Context, err error) error {
	return settingsScreen.Finish(s, c, err, site.CoursePath(c.ID("course"))+"/settings", "common.saved")
}

func (s *pages) updateCourse(c *site.Context) error {
	return s.settingsSaved(c, s.courses.Update(c.Ctx, c.Actor, c.ID("course"), c.FormValue("title"), c.FormValue("time_zone")))
}

func (s *pages) archiveCourse(c *site.Context) error {
	return s.settingsSaved(c, s.courses.Archive(c.Ctx, c.Actor, c.ID("course"), c.Ticked("archived")))
}

func (s *pages) addColleague(c *site.Context) error {
	return s.settingsSaved(c, s.courses.AddColleague(c.Ctx, c.Actor, c.ID("course"), c.FormValue("login")))
}

func (s *pages) removeColleague(c *site.Context) error {
	id := c.IDField("teacher")
	err := s.courses.RemoveColleague(c.Ctx, c.Actor, c.ID("course"), id)
	if err == nil && id == c.Actor.ID {
		return c.Done("/", "teachers.left")
	}
	return s.settingsSaved(c, err)
}

func (s *pages) copyCourse(c *site.Context) error {
	how := courses.CopyOptions{Title: c.FormValue("copy_title"), ShiftDates: c.Ticked("shift_dates"), Archive: c.Ticked("archive")}
	copied, err := s.courses.Copy(c.Ctx, c.Actor, c.ID("course"), how)
	return settingsScreen.Finish(s, c, err, site.CoursePath(copied.ID)+"/students", "course_settings.copied")
}

func (s *pages) deleteCourse(c *site.Context) error {
	err := s.courses.Delete(c.Ctx, c.Actor, c.ID("course"))
	return settingsScreen.Finish(s, c, err, "/", "roster.deleted")
}
