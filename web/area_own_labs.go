package web

import (
	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
)

const (
	ownFileLimit    bodyLimit = tabular.MaxBytes
	definitionLimit bodyLimit = 1 << 20
)

func (s *server) ownLabsArea() area {
	return area{
		links: []link{{place: courseTabs, order: 50, label: "own.tab", path: "/labs"}},
		routes: func(r routers) {
			r.teacher.get("/courses/:course/labs", func(c echo.Context) error { return s.showOwnLabs(c, nil) })
			r.teacher.post("/courses/:course/labs", s.saveOwnLab, definitionLimit)
			r.teacher.post("/courses/:course/labs/network", s.readNetwork, ownFileLimit)
			r.teacher.post("/courses/:course/labs/import", s.importOwnLab, ownFileLimit)
			r.teacher.get("/courses/:course/labs/:lab", s.showOwnLab)
			r.teacher.get("/courses/:course/labs/:lab/copy", s.copyOwnLab)
			r.teacher.get("/courses/:course/labs/:lab/export", s.exportOwnLab)
			r.teacher.post("/courses/:course/labs/:lab/remove", s.removeOwnLab)
			r.teacher.get("/courses/:course/labs/starter", s.downloadStarterTable)
			r.teacher.post("/courses/:course/labs/tables", s.createOwnTable, ownFileLimit)
			r.teacher.get("/courses/:course/labs/tables/:table", func(c echo.Context) error { return s.showOwnTable(c, nil) })
			r.teacher.post("/courses/:course/labs/tables/:table", s.replaceOwnTable, ownFileLimit)
			r.teacher.get("/courses/:course/labs/tables/:table/download", s.downloadOwnTable)
			r.teacher.post("/courses/:course/labs/tables/:table/delete", s.deleteOwnTable)
		},
	}
}

func ownLabsPath(c echo.Context) string { return coursePath(idParam(c, "course")) + "/labs" }

type ownLabsPage struct {
	Course          store.Course
	Labs, Own       []catalogue.LabChoice
	Tables          []ownTableRow
	MaxObservations int
}

type ownTableRow struct {
	store.OwnTable
	LabTitle grader.Text
}

// showOwnLabs shows a course's own labs and tables, with the problem of the form just sent, if any.
func (s *server) showOwnLabs(c echo.Context, problem error) (err error) {
	ctx, actor, id := c.Request().Context(), actorOf(c), idParam(c, "course")
	page := ownLabsPage{MaxObservations: grader.MaxObservations}
	if page.Course, err = s.service.Courses.Course(ctx, actor, id); err != nil {
		return err
	}
	if page.Labs, err = s.service.Catalogue.Labs(ctx, actor, id); err != nil {
		return err
	}
	tables, err := s.service.Catalogue.OwnTables(ctx, actor, id)
	if err != nil {
		return err
	}
	for _, choice := range page.Labs {
		if choice.OwnLabID() != 0 {
			page.Own = append(page.Own, choice)
		}
		for _, table := range tables {
			if table.Lab == choice.Reference {
				page.Tables = append(page.Tables, ownTableRow{table, choice.Lab.Title})
			}
		}
	}
	return s.renderOrRefuse(c, problem, "own/labs", page)
}
