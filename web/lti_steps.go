package web

import (
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/moodle"
	"github.com/korelat/korelat/internal/store"
)

// A launchPage is a step of a launch. Each step fills in what it shows.
type launchPage struct {
	Launch  moodle.Launch
	Courses []courseWithGroups
	Offer   moodle.LabOffer
	// Answer is the signed reply to deep linking.
	Answer string
}

type courseWithGroups struct {
	store.Course
	Groups []store.Group
}

// advance asks for what a launch still lacks, or else signs its user in.
func (s *server) advance(c echo.Context, launch moodle.Launch) error {
	entry, err := s.service.Moodle.Enter(c.Request().Context(), launch)
	if err != nil {
		return err
	}
	switch entry.Needed {
	case moodle.NeedsAccount:
		return s.render(c, "lti/account", launchPage{Launch: launch})
	case moodle.NeedsCourse:
		return s.showCourseChoice(c, launch, entry.Actor)
	case moodle.NeedsLab:
		return s.showLabChoice(c, launch, nil)
	}
	if err := s.startSession(c, entry.Actor); err != nil {
		return err
	}
	if entry.TaskID != 0 {
		return redirect(c, pathTo("tasks", entry.TaskID))
	}
	return redirect(c, pathTo("assignments", entry.AssignmentID))
}

func (s *server) connectLaunch(c echo.Context, launch moodle.Launch) error {
	if err := s.service.Moodle.ConnectLaunch(c.Request().Context(), launch, credentials(c)); err != nil {
		return s.refuse(c, err, "lti/account", launchPage{Launch: launch})
	}
	return s.advance(c, launch)
}

func (s *server) registerLaunch(c echo.Context, launch moodle.Launch) error {
	if err := s.service.Moodle.RegisterLaunch(c.Request().Context(), launch); err != nil {
		return err
	}
	return s.advance(c, launch)
}

func (s *server) showCourseChoice(c echo.Context, launch moodle.Launch, teacher access.Actor) error {
	ctx, page := c.Request().Context(), launchPage{Launch: launch}
	courses, err := s.service.Courses.List(ctx, teacher)
	if err != nil {
		return err
	}
	for _, taught := range courses {
		if taught.Archived {
			continue
		}
		groups, err := s.service.Courses.Groups(ctx, teacher, taught.ID)
		if err != nil {
			return err
		}
		page.Courses = append(page.Courses, courseWithGroups{taught, groups})
	}
	return s.render(c, "lti/course", page)
}

// chosenID reads the field "choice" if it has the form KIND:ID, and is 0 otherwise.
func chosenID(c echo.Context, kind string) int64 {
	text, found := strings.CutPrefix(c.FormValue("choice"), kind+":")
	if id, err := strconv.ParseInt(text, 10, 64); found && err == nil {
		return id
	}
	return 0
}

func (s *server) tieCourse(c echo.Context, launch moodle.Launch) error {
	if err := s.service.Moodle.TieCourse(c.Request().Context(), launch, chosenID(c, "course"), chosenID(c, "group")); err != nil {
		return err
	}
	return s.advance(c, launch)
}

func (s *server) showLabChoice(c echo.Context, launch moodle.Launch, refusal error) error {
	offer, err := s.service.Moodle.OfferLabs(c.Request().Context(), launch)
	if err != nil {
		return err
	}
	return s.renderOrRefuse(c, refusal, "lti/lab", launchPage{Launch: launch, Offer: offer})
}

func (s *server) pickLab(c echo.Context, launch moodle.Launch) error {
	answer, err := s.service.Moodle.PickLab(c.Request().Context(), launch,
		moodle.Pick{AssignmentID: chosenID(c, "assignment"), Lab: c.FormValue("choice"), Language: languageOf(c)})
	switch {
	case err != nil:
		return s.showLabChoice(c, launch, err)
	case launch.Message.DeepLinking():
		return s.render(c, "lti/return", launchPage{Launch: launch, Answer: answer})
	}
	return s.advance(c, launch)
}
