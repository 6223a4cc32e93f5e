package web

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
)

// shownTableRows is how much of a table its page shows; the download has all of it.
const shownTableRows = 200

type ownTablePage struct {
	Course store.Course
	catalogue.OwnTable
	Header []string
	Shown  [][]string
	IsCut  bool
}

func (s *server) showOwnTable(c echo.Context, problem error) (err error) {
	ctx, actor, courseID := c.Request().Context(), actorOf(c), idParam(c, "course")
	var page ownTablePage
	if page.Course, err = s.service.Courses.Course(ctx, actor, courseID); err != nil {
		return err
	}
	if page.OwnTable, err = s.service.Catalogue.OwnTable(ctx, actor, courseID, idParam(c, "table")); err != nil {
		return err
	}
	body := page.Rows[1:]
	page.Header, page.Shown, page.IsCut = page.Rows[0], body[:min(len(body), shownTableRows)], len(body) > shownTableRows
	return s.renderOrRefuse(c, problem, "own/table", page)
}

func (s *server) createOwnTable(c echo.Context) error {
	data, filename, err := upload(c, "file")
	if err != nil {
		return s.showOwnLabs(c, err)
	}
	title := cmp.Or(strings.TrimSpace(c.FormValue("title")), withoutExtension(filename))
	id, err := s.service.Catalogue.CreateTable(c.Request().Context(), actorOf(c), idParam(c, "course"), c.FormValue("lab"), title, data)
	if err != nil {
		return s.showOwnLabs(c, err)
	}
	return s.done(c, ownLabsPath(c)+pathTo("tables", id), "own.table_saved")
}

func (s *server) replaceOwnTable(c echo.Context) error {
	data, _, err := upload(c, "file")
	if err == nil {
		err = s.service.Catalogue.ReplaceTable(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "table"), data)
	}
	if err != nil {
		return s.showOwnTable(c, err)
	}
	return s.done(c, ownLabsPath(c)+pathTo("tables", idParam(c, "table")), "own.table_replaced")
}

func (s *server) deleteOwnTable(c echo.Context) error {
	if err := s.service.Catalogue.DeleteTable(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "table")); err != nil {
		return s.showOwnTable(c, err)
	}
	return s.done(c, ownLabsPath(c), "own.table_deleted")
}

func (s *server) downloadStarterTable(c echo.Context) error {
	lab := cmp.Or(c.QueryParam("lab"), "levelling")
	rows, err := s.service.Catalogue.StarterTable(c.Request().Context(), actorOf(c), idParam(c, "course"), lab)
	if err != nil {
		return err
	}
	return downloadVariants(c, lab, rows)
}

func (s *server) downloadOwnTable(c echo.Context) error {
	table, err := s.service.Catalogue.OwnTable(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "table"))
	if err != nil {
		return err
	}
	return downloadVariants(c, table.Title, table.Rows)
}

func downloadVariants(c echo.Context, name string, rows [][]string) error {
	var file bytes.Buffer
	if c.QueryParam("format") == "csv" {
		if err := tabular.WriteExcelCSV(&file, rows); err != nil {
			return err
		}
		return download(c, name+".csv", tabular.CSVType, file.Bytes())
	}
	if err := tabular.WriteXLSX(&file, tabular.Sheet{Name: name, Rows: rows}); err != nil {
		return err
	}
	return download(c, name+".xlsx", tabular.XLSXType, file.Bytes())
}
