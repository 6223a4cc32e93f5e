package web

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

type userJSON struct {
	ID    int64      `json:"id"`
	Role  store.Role `json:"role"`
	Login string     `json:"login"`
	Name  string     `json:"name"`
}

func newUserJSON(user store.User) userJSON {
	return userJSON{user.ID, user.Role, user.Login, user.Name}
}

func apiMe(c echo.Context) error { return c.JSON(http.StatusOK, newUserJSON(actorOf(c).User)) }

type courseJSON struct {
	ID       int64  `json:"id"`
	Title    string `json:"title"`
	TimeZone string `json:"time_zone"`
	Archived bool   `json:"archived"`
}

func newCourseJSON(c store.Course) courseJSON {
	return courseJSON{c.ID, c.Title, c.TimeZone, c.Archived}
}

func (s *server) apiCourses(c echo.Context) error {
	courses, err := s.service.Courses.List(c.Request().Context(), actorOf(c))
	return replyList(c, courses, err, newCourseJSON)
}

func (s *server) apiCourse(c echo.Context) error {
	found, err := s.service.Courses.Course(c.Request().Context(), actorOf(c), idParam(c, "course"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newCourseJSON(found))
}

func (s *server) apiCreateCourse(c echo.Context) error {
	var request struct {
		Title    string `json:"title"`
		TimeZone string `json:"time_zone"`
	}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	created, err := s.service.Courses.Create(c.Request().Context(), actorOf(c), request.Title, request.TimeZone)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, newCourseJSON(created))
}

type groupJSON struct {
	ID   int64  `json:"id"`
	Name string `json:"name"`
	U    int    `json:"u"`
}

func (s *server) apiGroups(c echo.Context) error {
	groups, err := s.service.Courses.Groups(c.Request().Context(), actorOf(c), idParam(c, "course"))
	return replyList(c, groups, err, func(g store.Group) groupJSON { return groupJSON{g.ID, g.Name, g.U} })
}

// A listedJSON is a line of a group's list, as "korelat roster --json" prints it.
type listedJSON struct {
	Name       string `json:"name"`
	Number     int    `json:"number"`
	Group      string `json:"group"`
	RecordBook string `json:"record_book"`
	Email      string `json:"email"`
}

type studentJSON struct {
	ID      int64  `json:"id"`
	Login   string `json:"login"`
	GroupID int64  `json:"group_id"`
	listedJSON
}

func (s *server) apiStudents(c echo.Context) error {
	students, err := s.service.Courses.Students(c.Request().Context(), actorOf(c), idParam(c, "course"))
	return replyList(c, students, err, func(s store.Student) studentJSON {
		return studentJSON{s.ID, s.Login, s.GroupID, listedJSON{s.Name, s.ListNumber, s.GroupName, s.RecordBook, s.Email}}
	})
}

type importedJSON struct {
	// The ids are absent for what a dry run would create.
	ID      int64 `json:"id,omitempty"`
	GroupID int64 `json:"group_id,omitempty"`
	listedJSON
	Change courses.RosterChange `json:"change"`
}

func (s *server) apiImportStudents(c echo.Context) error {
	var request struct {
		Students        []listedJSON `json:"students"`
		Group           string       `json:"group"`
		RemoveAbsent    bool         `json:"remove_absent"`
		GiveAssignments bool         `json:"give_assignments"`
		DryRun          bool         `json:"dry_run"`
	}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	list := courses.RosterImport{Group: request.Group, RemoveAbsent: request.RemoveAbsent, GiveAssignments: request.GiveAssignments}
	for i, s := range request.Students {
		list.Students = append(list.Students, roster.Student{Name: s.Name, Number: s.Number, Group: s.Group, RecordBook: s.RecordBook, Email: s.Email, Row: i + 1})
	}
	run := s.service.Courses.ImportRoster
	if request.DryRun {
		run = s.service.Courses.PreviewRoster
	}
	plan, err := run(c.Request().Context(), actorOf(c), idParam(c, "course"), list)
	if err != nil {
		return err
	}
	reply := struct {
		Items  []importedJSON `json:"items"`
		Absent []userJSON     `json:"absent"`
	}{[]importedJSON{}, []userJSON{}}
	for _, part := range plan.Groups {
		for _, line := range part.Lines {
			listed := listedJSON{line.Name, line.Number, part.Group.Name, line.RecordBook, line.Email}
			reply.Items = append(reply.Items, importedJSON{line.UserID, part.Group.ID, listed, line.Change})
		}
		for _, student := range part.Absent {
			reply.Absent = append(reply.Absent, newUserJSON(student.User))
		}
	}
	return c.JSON(http.StatusOK, reply)
}

type slipJSON struct {
	Student userJSON `json:"student"`
	URL     string   `json:"url"`
}

func (s *server) apiIssueSlips(c echo.Context) error {
	slips, err := s.service.Courses.IssueSlips(c.Request().Context(), actorOf(c), idParam(c, "group"))
	return replyList(c, slips, err, func(slip accounts.Slip) slipJSON {
		return slipJSON{newUserJSON(slip.User), s.service.BaseURL + "/welcome/" + slip.Code}
	})
}
