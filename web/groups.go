package web

import (
	"net"
	"net/url"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

func (s *server) groupRoutes(r routers) {
	r.teacher.get("/courses/:course/students", rosterScreen.show(s))
	r.teacher.post("/courses/:course/students/preview", s.previewRoster, rosterBodyLimit)
	r.teacher.post("/courses/:course/students/import", s.importRoster, rosterBodyLimit)
	r.teacher.post("/courses/:course/groups", s.createGroup)
	r.teacher.get("/groups/:group", groupScreen.show(s))
	r.teacher.post("/groups/:group", s.updateGroup)
	r.teacher.post("/groups/:group/students", s.addStudent)
	r.teacher.post("/groups/:group/joining", s.setJoining)
	r.teacher.post("/groups/:group/renumber", s.renumberGroup)
	r.teacher.post("/groups/:group/slips", s.issueSlips)
	r.teacher.post("/groups/:group/delete", s.deleteGroup)
}

var rosterScreen = screen[courses.Roster]{"roster/students", func(s *server, c echo.Context) (courses.Roster, error) {
	return s.service.Courses.Roster(c.Request().Context(), actorOf(c), idParam(c, "course"))
}}

// A siteAddress is where people are told to go.
type siteAddress struct {
	URL string
	// Local says that the address works on this computer alone.
	Local bool
}

func (s *server) siteAddress() siteAddress {
	site := siteAddress{URL: s.service.BaseURL}
	if parsed, err := url.Parse(site.URL); err == nil {
		ip := net.ParseIP(parsed.Hostname())
		site.Local = parsed.Hostname() == "localhost" || ip.IsLoopback() || ip.IsUnspecified()
	}
	return site
}

type groupPage struct {
	courses.Roster
	Group courses.GroupList
	Site  siteAddress
}

var groupScreen = screen[groupPage]{"roster/group", func(s *server, c echo.Context) (groupPage, error) {
	r, err := s.service.Courses.GroupRoster(c.Request().Context(), actorOf(c), idParam(c, "group"))
	if err != nil {
		return groupPage{}, err
	}
	return groupPage{r, r.Groups[0], s.siteAddress()}, nil
}}

func (s *server) createGroup(c echo.Context) error {
	group, err := s.service.Courses.CreateGroup(c.Request().Context(), actorOf(c), idParam(c, "course"), c.FormValue("name"))
	if err != nil {
		return rosterScreen.refuse(s, c, err)
	}
	return redirect(c, pathTo("groups", group.ID))
}

func (s *server) groupSaved(c echo.Context, err error) error {
	if err != nil {
		return groupScreen.refuse(s, c, err)
	}
	return s.done(c, pathTo("groups", idParam(c, "group")), "common.saved")
}

func (s *server) updateGroup(c echo.Context) error {
	return s.groupSaved(c, s.service.Courses.UpdateGroup(c.Request().Context(), actorOf(c), idParam(c, "group"), c.FormValue("group_name"), wholeField(c, "u")))
}

func studentDetails(c echo.Context) roster.Student {
	return roster.Student{Name: c.FormValue("name"), RecordBook: c.FormValue("record_book"), Email: c.FormValue("email"), Number: wholeField(c, "number")}
}

func (s *server) addStudent(c echo.Context) error {
	_, err := s.service.Courses.AddStudent(c.Request().Context(), actorOf(c), idParam(c, "group"), studentDetails(c))
	return s.groupSaved(c, err)
}

func (s *server) setJoining(c echo.Context) error {
	return s.groupSaved(c, s.service.Courses.SetJoining(c.Request().Context(), actorOf(c), idParam(c, "group"), tickedField(c, "open")))
}

func (s *server) renumberGroup(c echo.Context) error {
	return s.groupSaved(c, s.service.Courses.RenumberGroup(c.Request().Context(), actorOf(c), idParam(c, "group")))
}

func (s *server) deleteGroup(c echo.Context) error {
	page, err := groupScreen.load(s, c)
	if err != nil {
		return err
	}
	if err := s.service.Courses.DeleteGroup(c.Request().Context(), actorOf(c), page.Group.ID); err != nil {
		return groupScreen.refuse(s, c, err)
	}
	return s.done(c, coursePath(page.Course.ID)+"/students", "roster.deleted")
}

type slipsPage struct {
	Slips []accounts.Slip
	// Course is zero on a teacher's slip.
	Course store.Course
	Group  string
	Back   string
	Site   siteAddress
	Days   int
}

// showSlips answers the form itself: only the codes' hashes are stored, so no later page could show them.
func (s *server) showSlips(c echo.Context, page slipsPage) error {
	page.Site, page.Days = s.siteAddress(), accounts.SlipDays
	return s.render(c, "roster/slips", page)
}

func (s *server) issueSlips(c echo.Context) error {
	page, err := groupScreen.load(s, c)
	if err != nil {
		return err
	}
	slips, err := s.service.Courses.IssueSlips(c.Request().Context(), actorOf(c), page.Group.ID)
	if err != nil {
		return groupScreen.refuse(s, c, err)
	}
	return s.showSlips(c, slipsPage{Slips: slips, Course: page.Course, Group: page.Group.Name, Back: pathTo("groups", page.Group.ID)})
}
