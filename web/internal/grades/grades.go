// Package grades has the pages of a course's gradebook: points, the scale of grades, grade sheets and exports.
// It imports the rules and site, and no other area.
package grades

import (
	"embed"
	"html/template"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/web/internal/site"
)

//go:embed templates locales
var files embed.FS

type pages struct {
	courses   *courses.Service
	gradebook *gradebook.Service
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	s := &pages{rules.Courses, rules.Gradebook}
	return site.Area{
		Name: "grades", Files: files,
		Links: []site.Link{site.CourseTabs.Link(45, "grades.tab", "/grades"), site.CourseTabs.Link(70, "gradebook.tab", "/export")},
		Routes: func(r site.Routers) {
			r.Teacher.Get("/courses/:course/grades", bookScreen.Show(s))
			r.Teacher.Get("/courses/:course/grades/sheet", sheetScreen.Show(s))
			r.Teacher.Get("/courses/:course/grades/scale", scaleScreen.Show(s))
			r.Teacher.Post("/courses/:course/grades/scale", s.setScale)
			r.Teacher.Get("/courses/:course/export", exportScreen.Show(s))
			r.Teacher.Get("/courses/:course/export/gradebook", s.downloadGradebook)
		},
		Funcs: func(words site.Words) template.FuncMap {
			return template.FuncMap{
				"cellText":  func(cell *gradebook.Cell) string { return cellText(cell, words.Language) },
				"sheetSize": sheetSize,
			}
		},
	}
}

func loadBook(s *pages, c *site.Context) (gradebook.Book, error) {
	return s.gradebook.Book(c.Ctx, c.Actor, c.ID("course"), c.IDField("group"))
}

var (
	bookScreen  = site.NewScreen("grades/book", loadBook)
	sheetScreen = site.NewScreen("grades/sheet", loadBook)
)

// cellText writes a lab's points, or the sign that the key under the table explains.
func cellText(cell *gradebook.Cell, language string) string {
	switch {
	case cell == nil:
		return ""
	case cell.Excused:
		return "∅"
	case cell.Withheld:
		return "°"
	case cell.Points() != nil:
		return site.FormatNumber(*cell.Points(), language)
	case cell.Debt:
		return "✕"
	}
	return "–"
}

// sheetSize picks the type that keeps a group's grade sheet on one page.
func sheetSize(book gradebook.Book) string {
	const fixedColumns, perLab = 52, 5 // in characters
	longestName := 0
	for _, row := range book.Rows {
		longestName = max(longestName, utf8.RuneCountInString(row.Student.Name))
	}
	switch lines, width := len(book.Rows)+len(book.Assignments)/2, fixedColumns+longestName+perLab*len(book.Assignments); {
	case lines > 46 || width > 116:
		return "tiny"
	case lines > 34 || width > 94:
		return "tight"
	}
	return "roomy"
}

type scalePage struct {
	gradebook.Book
	Grades []scaleRow
}

// A scaleRow is the text in the fields of one grade.
type scaleRow struct{ From, Letter, National string }

// spareGrades is how many blank rows the form offers.
const spareGrades = 2

var scaleScreen = site.NewScreen("grades/scale", func(s *pages, c *site.Context) (page scalePage, err error) {
	if page.Book, err = loadBook(s, c); err != nil {
		return page, err
	}
	if page.Grades = postedScale(c); page.Grades == nil {
		for _, grade := range page.Scale {
			page.Grades = append(page.Grades, scaleRow{strconv.Itoa(grade.From), grade.Letter, grade.National.In(c.Language())})
		}
	}
	page.Grades = append(page.Grades, make([]scaleRow, max(0, min(spareGrades, gradebook.MaxGrades-len(page.Grades))))...)
	return page, nil
})

func postedScale(c *site.Context) (rows []scaleRow) {
	form := c.Request().PostForm
	for i := range min(len(form["from"]), len(form["letter"]), len(form["national"]), gradebook.MaxGrades+1) {
		if row := (scaleRow{form["from"][i], form["letter"][i], form["national"][i]}); strings.TrimSpace(row.From+row.Letter+row.National) != "" {
			rows = append(rows, row)
		}
	}
	return rows
}

func (s *pages) setScale(c *site.Context) error {
	var scale []gradebook.TypedGrade
	for _, row := range postedScale(c) {
		from, err := strconv.Atoi(strings.Trim(row.From, " %"))
		if err != nil {
			from = -1
		}
		scale = append(scale, gradebook.TypedGrade{From: from, Letter: row.Letter, National: row.National})
	}
	err := s.gradebook.SetScale(c.Ctx, c.Actor, c.ID("course"), scale, c.Consent())
	return scaleScreen.Finish(s, c, err, site.CoursePath(c.ID("course"))+"/grades", "common.saved")
}
