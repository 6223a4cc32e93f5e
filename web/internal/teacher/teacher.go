// Package teacher has the pages that set a course up: lists, assignments, printing and colleagues.
// It imports the rules, site and sheetview, and no other area.
package teacher

import (
	"embed"
	"html/template"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/qr"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/web/internal/site"
)

// rosterBodyLimit leaves room for a form around the largest table.
const rosterBodyLimit site.BodyLimit = tabular.MaxBytes + 64<<10

//go:embed templates locales
var files embed.FS

type pages struct {
	accounts    *accounts.Service
	assignments *assignments.Service
	catalogue   *catalogue.Service
	courses     *courses.Service
	gradebook   *gradebook.Service
	review      *review.Service
	tasks       *tasks.Service
	cards       *lru.Cache[cardKey, labCard]
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	cards, _ := lru.New[cardKey, labCard](cachedCards) // the size is valid
	s := &pages{rules.Accounts, rules.Assignments, rules.Catalogue, rules.Courses, rules.Gradebook, rules.Review, rules.Tasks, cards}
	return site.Area{
		Name: "teacher", Files: files,
		Links: []site.Link{
			site.TeacherMenu.Link(10, "roster.courses", "/"),
			site.CourseTabs.Link(20, "roster.students", "/students"),
			site.CourseTabs.Link(30, "roster.assignments", "/assignments"),
			site.CourseTabs.Link(90, "roster.settings", "/settings"),
			site.AssignmentTabs.Link(20, "assignment.rules", "/edit"),
			site.AssignmentTabs.Link(30, "variants.tab", "/variants"),
			site.AssignmentTabs.Link(70, "papers.tab", "/papers"),
			site.AdminTabs.Link(10, "teachers.title", "/admin/teachers"),
		},
		Routes: func(r site.Routers) {
			s.courseSettingsRoutes(r)
			s.groupRoutes(r)
			s.studentFileRoutes(r)
			s.staffRoutes(r)
			s.assignmentRuleRoutes(r)
			s.paperRoutes(r)
		},
		Funcs: func(site.Words) template.FuncMap {
			return template.FuncMap{
				"formatCode": accounts.FormatCode,
				"localTime":  localtime.Field,
				"qr":         qr.SVG,
				"holds":      slices.Contains[[]string],
			}
		},
	}
}
