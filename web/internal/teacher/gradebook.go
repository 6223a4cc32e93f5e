package teacher

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/web/internal/site"
)

func (s *pages) exportRoutes(r site.Routers) {
	r.Teacher.Get("/courses/:course/export", exportScreen.Show(s))
	r.Teacher.Get("/courses/:course/export/gradebook", s.downloadGradebook)
	r.Teacher.Get("/assignments/:assignment/papers", papersScreen.Show(s))
	r.Teacher.Get("/assignments/:assignment/papers/print", s.printPapers)
	r.Teacher.Get("/assignments/:assignment/papers/workbook", s.downloadPapers)
}

type exportPage struct {
	courses.Roster
	Assignments []assignments.View
	// NoEmail and NoBook count the students whom each of Moodle's files leaves out.
	NoEmail, NoBook int
}

var exportScreen = site.NewScreen("teacher/export", func(s *pages, c *site.Context) (page exportPage, err error) {
	if page.Roster, err = rosterScreen.Load(s, c); err != nil {
		return page, err
	}
	for _, group := range page.Groups {
		for _, student := range group.Students {
			if student.Email == "" {
				page.NoEmail++
			}
			if student.RecordBook == "" {
				page.NoBook++
			}
		}
	}
	page.Assignments, err = s.assignments.List(c.Ctx, c.Actor, page.Course.ID)
	return page, err
})

func (s *pages) downloadGradebook(c *site.Context) error {
	groupID := c.IDField("group")
	book, err := s.review.Gradebook(c.Ctx, c.Actor, c.ID("course"), groupID)
	if err != nil {
		return err
	}
	tables := gradebookTables{book, c.Language(), func(key string) string { return c.T(key) }}
	name := book.Course.Title
	if groupID != 0 && len(book.Rows) > 0 {
		name += " " + book.Rows[0].Student.GroupName
	}
	var file bytes.Buffer
	extension, contentType := ".csv", tabular.CSVType
	switch c.QueryParam("format") {
	case "", "xlsx":
		extension, contentType = ".xlsx", tabular.XLSXType
		err = tabular.WriteXLSX(&file,
			tabular.Sheet{Name: c.T("gradebook.title"), Rows: tables.scores()},
			tabular.Sheet{Name: c.T("gradebook.details"), Rows: tables.details()})
	case "csv":
		err = tabular.WriteExcelCSV(&file, tables.scores())
	case "moodle-email":
		name += " Moodle"
		err = tabular.WriteCSV(&file, tables.forMoodle("Email address", func(u store.User) string { return u.Email }))
	case "moodle-id":
		name += " Moodle"
		err = tabular.WriteCSV(&file, tables.forMoodle("ID number", func(u store.User) string { return u.RecordBook }))
	default:
		return echo.ErrNotFound
	}
	if err != nil {
		return err
	}
	return c.Download(name+extension, contentType, file.Bytes())
}

// gradebookTables lays a gradebook out in rows.
type gradebookTables struct {
	review.Gradebook
	language string
	t        func(key string) string
}

// outOf100 writes a score to two decimals, and no score as the given text.
func outOf100(score *float64, none string) string {
	if score == nil {
		return none
	}
	return strconv.FormatFloat(math.Round(*score*10000)/100, 'f', 2, 64)
}

// titles tells apart assignments that have the same title.
func (g gradebookTables) titles() []string {
	var titles []string
	for _, a := range g.Assignments {
		title := a.Title.In(g.language)
		for n := 2; slices.Contains(titles, title); n++ {
			title = fmt.Sprintf("%s (%d)", a.Title.In(g.language), n)
		}
		titles = append(titles, title)
	}
	return titles
}

func scoreCells(row review.GradebookRow, none string) []string {
	cells := slices.Repeat([]string{none}, len(row.Tasks))
	for i, task := range row.Tasks {
		if task != nil {
			cells[i] = outOf100(task.Score, none)
		}
	}
	return cells
}

func (g gradebookTables) scores() [][]string {
	head := []string{g.t("common.group"), g.t("roster.number"), g.t("common.student"), g.t("roster.record_book"), g.t("roster.email")}
	rows := [][]string{slices.Concat(head, g.titles(), []string{g.t("gradebook.mean")})}
	for _, row := range g.Rows {
		who := []string{row.Student.GroupName, strconv.Itoa(row.Student.ListNumber), row.Student.Name, row.Student.RecordBook, row.Student.Email}
		rows = append(rows, slices.Concat(who, scoreCells(row, ""), []string{outOf100(row.Mean(), "")}))
	}
	return rows
}

func (g gradebookTables) details() [][]string {
	rows := [][]string{{
		g.t("common.group"), g.t("common.student"), g.t("common.lab"), g.t("common.variant"), g.t("assignment.attempts"),
		g.t("gradebook.last_attempt"), g.t("gradebook.written"), g.t("common.score"),
	}}
	titles := g.titles()
	for _, row := range g.Rows {
		for i, task := range row.Tasks {
			if task == nil {
				continue
			}
			last := ""
			if task.LastSubmittedAt != nil {
				last = localtime.Format(*task.LastSubmittedAt, g.Course.TimeZone)
			}
			rows = append(rows, []string{
				row.Student.GroupName, row.Student.Name, titles[i], task.VariantID, strconv.Itoa(task.AttemptsUsed),
				last, outOf100(task.WrittenScore, ""), outOf100(task.Score, ""),
			})
		}
	}
	return rows
}

// forMoodle leaves out students without the identifier: Moodle's import either stops at
// such a row or gives its marks to the student above. A dash is its "no grade".
func (g gradebookTables) forMoodle(heading string, identifier func(store.User) string) [][]string {
	rows := [][]string{slices.Concat([]string{heading, g.t("common.student")}, g.titles())}
	for _, row := range g.Rows {
		if id := identifier(row.Student.User); id != "" {
			rows = append(rows, slices.Concat([]string{id, row.Student.Name}, scoreCells(row, "-")))
		}
	}
	return rows
}
