package web

import (
	"html/template"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/tabular"
)

// rosterBodyLimit leaves room for a form around the largest table.
const rosterBodyLimit bodyLimit = tabular.MaxBytes + 64<<10

// rosterArea is the teacher's setting up: courses, students, assignments, exports and accounts.
func (s *server) rosterArea() area {
	return area{
		links: []link{
			{place: teacherMenu, order: 10, label: "roster.courses", path: "/"},
			{place: courseTabs, order: 20, label: "roster.students", path: "/students"},
			{place: courseTabs, order: 30, label: "roster.assignments", path: "/assignments"},
			{place: courseTabs, order: 70, label: "gradebook.tab", path: "/export"},
			{place: courseTabs, order: 90, label: "roster.settings", path: "/settings"},
			{place: assignmentTabs, order: 20, label: "assignment.rules", path: "/edit"},
			{place: assignmentTabs, order: 30, label: "variants.tab", path: "/variants"},
			{place: assignmentTabs, order: 70, label: "papers.tab", path: "/papers"},
			{place: adminTabs, order: 10, label: "teachers.title", path: "/admin/teachers"},
		},
		routes: func(r routers) {
			s.courseSettingsRoutes(r)
			s.groupRoutes(r)
			s.studentFileRoutes(r)
			s.entranceRoutes(r)
			s.assignmentRuleRoutes(r)
			s.exportRoutes(r)
		},
		funcs: func(string) template.FuncMap {
			return template.FuncMap{
				"formatCode": accounts.FormatCode,
				"localTime":  localtime.Field,
				"typedOr":    typedOr,
				"holds":      slices.Contains[[]string],
			}
		},
	}
}

// A screen is a page with forms, and the way to load it: a refused form needs the page again.
type screen[T any] struct {
	name string
	load func(*server, echo.Context) (T, error)
}

func (p screen[T]) show(s *server) echo.HandlerFunc {
	return func(c echo.Context) error {
		data, err := p.load(s, c)
		if err != nil {
			return err
		}
		return s.render(c, p.name, data)
	}
}

func (p screen[T]) refuse(s *server, c echo.Context, refusal error) error {
	data, err := p.load(s, c)
	if err != nil {
		return err
	}
	return s.refuse(c, refusal, p.name, data)
}

// typedOr is a field's value: what was just typed in it, or else what is stored.
func typedOr(form url.Values, name, stored string) string {
	if form.Has(name) {
		return form.Get(name)
	}
	return stored
}

// wholeField reads a count. Blank is 0, and what is no number is -1, which every rule refuses.
func wholeField(c echo.Context, name string) int {
	text := strings.TrimSpace(c.FormValue(name))
	n, err := strconv.Atoi(text)
	if err != nil && text != "" {
		return -1
	}
	return n
}

func tickedField(c echo.Context, name string) bool { return c.FormValue(name) != "" }

// idField reads an id from a form or a query, and anything else as 0.
func idField(c echo.Context, name string) int64 {
	id, _ := strconv.ParseInt(c.FormValue(name), 10, 64)
	return id
}
