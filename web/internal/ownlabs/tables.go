package ownlabs

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/web/internal/site"
)

// shownTableRows is how much of a table its page shows; the download has all of it.
const shownTableRows = 200

type ownTablePage struct {
	Course store.Course
	catalogue.OwnTable
	Header []string
	Shown  [][]string
	IsCut  bool
	Runs   []columnRun
}

var tableScreen = site.NewScreen("ownlabs/table", func(s *pages, c *site.Context) (page ownTablePage, err error) {
	courseID := c.ID("course")
	if page.Course, err = s.courses.Course(c.Ctx, c.Actor, courseID); err != nil {
		return page, err
	}
	if page.OwnTable, err = s.catalogue.OwnTable(c.Ctx, c.Actor, courseID, c.ID("table")); err != nil {
		return page, err
	}
	body := page.Rows[1:]
	page.Header, page.Shown, page.IsCut = page.Rows[0], body[:min(len(body), shownTableRows)], len(body) > shownTableRows
	page.Runs = columnRuns(page.Columns)
	return page, nil
})

func (s *pages) createOwnTable(c *site.Context) error {
	data, filename, err := c.Upload("file")
	if err != nil {
		return labsScreen.Refuse(s, c, err)
	}
	title := cmp.Or(strings.TrimSpace(c.FormValue("title")), withoutExtension(filename))
	id, err := s.catalogue.CreateTable(c.Ctx, c.Actor, c.ID("course"), c.FormValue("lab"), title, data)
	return labsScreen.Finish(s, c, err, ownLabsPath(c)+site.PathTo("tables", id), "own.table_saved")
}

func (s *pages) replaceOwnTable(c *site.Context) error {
	data, _, err := c.Upload("file")
	if err == nil {
		err = s.catalogue.ReplaceTable(c.Ctx, c.Actor, c.ID("course"), c.ID("table"), data)
	}
	return tableScreen.Finish(s, c, err, ownLabsPath(c)+site.PathTo("tables", c.ID("table")), "own.table_replaced")
}

func (s *pages) deleteOwnTable(c *site.Context) error {
	err := s.catalogue.DeleteTable(c.Ctx, c.Actor, c.ID("course"), c.ID("table"))
	return tableScreen.Finish(s, c, err, ownLabsPath(c), "own.table_deleted")
}

func (s *pages) downloadStarterTable(c *site.Context) error {
	lab := cmp.Or(c.QueryParam("lab"), "levelling")
	rows, err := s.catalogue.StarterTable(c.Ctx, c.Actor, c.ID("course"), lab)
	if err != nil {
		return err
	}
	return downloadVariants(c, lab, rows)
}

func (s *pages) downloadOwnTable(c *site.Context) error {
	table, err := s.catalogue.OwnTable(c.Ctx, c.Actor, c.ID("course"), c.ID("table"))
	if err != nil {
		return err
	}
	return downloadVariants(c, table.Title, table.Rows)
}

func downloadVariants(c *site.Context, name string, rows [][]string) error {
	var file bytes.Buffer
	if c.QueryParam("format") == "csv" {
		if err := tabular.WriteExcelCSV(&file, rows); err != nil {
			return err
		}
		return c.Download(name+".csv", tabular.CSVType, file.Bytes())
	}
	if err := tabular.WriteXLSX(&file, tabular.Sheet{Name: name, Rows: rows}); err != nil {
		return err
	}
	return c.Download(name+".xlsx", tabular.XLSXType, file.Bytes())
}
