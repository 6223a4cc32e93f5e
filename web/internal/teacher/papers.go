package teacher

import (
	"bytes"
	"html/template"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/drawing"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

func (s *pages) paperRoutes(r site.Routers) {
	r.Teacher.Get("/assignments/:assignment/papers", papersScreen.Show(s))
	r.Teacher.Get("/assignments/:assignment/papers/print", s.printPapers)
	r.Teacher.Get("/assignments/:assignment/papers/workbook", s.downloadPapers)
}

var papersScreen = site.NewScreen("teacher/papers", func(s *pages, c *site.Context) (assignments.View, error) {
	return s.assignments.View(c.Ctx, c.Actor, c.ID("assignment"))
})

// A paperSet is the task sheets of an assignment's variants, or their keys.
type paperSet struct {
	assignments.View
	Statement grader.Text
	Keys      bool
	Sheets    []paperSheet
}

type paperSheet struct {
	Variant  string
	Students []assignments.Reader
	// Deadline and Questions are those of the one student whose task sheet it is.
	Deadline  *time.Time
	Questions []string
	Figure    grader.Figure
	Data      []paperTable
	// Steps have no rows on a task sheet.
	Steps []paperTable
}

// Pages gives each student a task sheet of their own. A variant has one key, whoever holds it.
func (set paperSet) Pages() (pages []paperSheet) {
	for _, sheet := range set.Sheets {
		if set.Keys || len(sheet.Students) == 0 {
			pages = append(pages, sheet)
			continue
		}
		for _, reader := range sheet.Students {
			own := sheet
			own.Students, own.Deadline, own.Questions = []assignments.Reader{reader}, reader.Deadline, reader.Questions
			pages = append(pages, own)
		}
	}
	return pages
}

// Drawing returns the variant's figure.
func (p paperSheet) Drawing(language string) template.HTML { return drawing.SVG(p.Figure, language) }

// A paperTable is a table of data, or a step's answer, in one language.
type paperTable struct {
	Title, Symbol, Unit string
	Head                []string
	Rows                [][]string
	// Labelled says that each row's first cell is its label.
	Labelled bool
}

// Math returns the step's symbol, typeset.
func (t paperTable) Math() template.HTML { return mathml.Render(t.Symbol) }

// paperWidth is how many characters of a table fit across a printed page.
const paperWidth = 105

// Parts cuts the table into runs of columns that fit the page, with the language's decimal mark.
func (t paperTable) Parts(language string) []paperTable {
	var parts []paperTable
	first, used := 0, paperWidth
	if t.Labelled {
		first = 1
	}
	for column := first; len(t.Rows) > 0 && column < len(t.Rows[0]); column++ {
		width := 0
		for _, row := range t.Rows {
			width = max(width, utf8.RuneCountInString(row[column])+2)
		}
		if used += width; used > paperWidth {
			parts, used = append(parts, paperTable{Labelled: t.Labelled, Rows: make([][]string, len(t.Rows))}), width
			if t.Labelled {
				parts[len(parts)-1].addColumn(t, 0, language)
			}
		}
		parts[len(parts)-1].addColumn(t, column, language)
	}
	return parts
}

func (t *paperTable) addColumn(from paperTable, column int, language string) {
	if column < len(from.Head) {
		t.Head = append(t.Head, from.Head[column])
	}
	for i, row := range from.Rows {
		t.Rows[i] = append(t.Rows[i], sheetview.Decimal(row[column], language))
	}
}

// maxKeyCells bounds the numbers in one set of keys. Only a large network of a teacher's own comes near it.
const maxKeyCells = 1_000_000

func cellCount(steps []grader.Step) (cells int) {
	for _, step := range steps {
		cells += step.Rows * step.Cols
	}
	return cells
}

func (s *pages) loadPapers(c *site.Context) (paperSet, error) {
	papers, err := s.assignments.Papers(c.Ctx, c.Actor, c.ID("assignment"), c.QueryParam("variants") != "given")
	if err != nil {
		return paperSet{}, err
	}
	set := paperSet{View: papers.View, Statement: papers.Lab.Task, Keys: c.Ticked("keys")}
	if set.Keys && len(papers.Papers)*cellCount(papers.Lab.Steps()) > maxKeyCells {
		return paperSet{}, fault.New(fault.Invalid, "papers.too_many", "Max", maxKeyCells)
	}
	for _, paper := range papers.Papers {
		sheet := newPaperSheet(c, paper.Worksheet, papers.Settings, set.Keys)
		if sheet.Students = paper.Readers; !set.Keys && len(papers.GroupDates) == 0 {
			sheet.Deadline = papers.Deadline
		}
		set.Sheets = append(set.Sheets, sheet)
	}
	return set, nil
}

func newPaperSheet(c *site.Context, w *grader.Worksheet, settings grader.Settings, withKey bool) paperSheet {
	sheet, language := paperSheet{Variant: w.Variant().ID, Figure: w.Figure()}, c.Language()
	yesNo := strings.NewReplacer("true", c.T("papers.yes"), "false", c.T("papers.no"))
	for _, data := range w.Data() {
		table := paperTable{Title: data.Title.In(language), Rows: data.Rows}
		for _, column := range data.Columns {
			table.Head = append(table.Head, column.In(language))
		}
		sheet.Data = append(sheet.Data, table)
	}
	var solution grader.Sheet
	if withKey {
		solution = w.Solution()
	}
	for _, step := range w.Steps() {
		step, _ = settings.Apply(step)
		table := paperTable{Title: step.Title.In(language), Symbol: step.Symbol, Unit: step.Unit.In(language)}
		if step.Optional {
			table.Title += " " + c.T("papers.optional")
		}
		table.fill(step, solution[step.ID], yesNo)
		sheet.Steps = append(sheet.Steps, table)
	}
	return sheet
}

// fill lays out a step's answer. A vector lies on its side, which saves paper.
func (t *paperTable) fill(step grader.Step, value grader.Value, yesNo *strings.Replacer) {
	cells := slices.Concat(value...)
	if len(cells) != step.Rows*step.Cols {
		return
	}
	for i, cell := range cells {
		if step.Kind == grader.YesNo {
			cells[i] = yesNo.Replace(cell)
		}
	}
	if step.Rows == 1 || step.Cols == 1 {
		t.Head, t.Rows = sheetview.VectorLabels(step), [][]string{cells}
		return
	}
	t.Head, t.Labelled = slices.Concat([]string{""}, step.ColLabels), true
	for i, row := range slices.Collect(slices.Chunk(cells, step.Cols)) {
		t.Rows = append(t.Rows, slices.Concat(step.RowLabels[i:i+1], row))
	}
}

func (s *pages) printPapers(c *site.Context) error {
	set, err := s.loadPapers(c)
	if err != nil {
		return err
	}
	return c.Show("teacher/print", set)
}

func (s *pages) downloadPapers(c *site.Context) error {
	set, err := s.loadPapers(c)
	if err != nil {
		return err
	}
	title, kind := set.Title.In(c.Language()), c.T("papers.tasks")
	if set.Keys {
		kind = c.T("papers.keys")
	}
	head := []string{c.T("common.variant"), c.T("common.group"), c.T("common.student")}
	sheets := []tabular.Sheet{{Name: c.T("variants.tab"), Rows: [][]string{head}}}
	for _, sheet := range set.Sheets {
		for _, student := range sheet.Students {
			sheets[0].Rows = append(sheets[0].Rows, []string{sheet.Variant, student.GroupName, student.Name})
		}
		rows := [][]string{{title + ". " + c.T("common.variant") + " " + sheet.Variant}, {set.Statement.In(c.Language())}}
		for _, table := range slices.Concat(sheet.Data, sheet.Steps) {
			rows = append(rows, table.sheetRows()...)
		}
		sheets = append(sheets, tabular.Sheet{Name: sheet.Variant, Rows: rows})
	}
	var file bytes.Buffer
	if err := tabular.WriteXLSX(&file, sheets...); err != nil {
		return err
	}
	return c.Download(title+" - "+kind+".xlsx", tabular.XLSXType, file.Bytes())
}

func (t paperTable) sheetRows() [][]string {
	caption := t.Title
	if t.Symbol != "" {
		caption += ": " + mathml.Plain(t.Symbol)
	}
	if t.Unit != "" {
		caption += ", " + t.Unit
	}
	rows := [][]string{nil, {caption}}
	if len(t.Head) > 0 {
		rows = append(rows, t.Head)
	}
	return append(rows, t.Rows...)
}
