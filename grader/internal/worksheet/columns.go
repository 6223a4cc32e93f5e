package worksheet

import (
	"slices"
	"strings"

	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/variants"
)

// Columns holds a variant's cells by column name.
type Columns map[string][]string

// With puts one cell in each of the named columns, for a variant of one row.
func (c Columns) With(names, cells []string) Columns {
	for i, name := range names {
		c[name] = cells[i : i+1]
	}
	return c
}

// The usual kinds of column.
var (
	HeightColumn     = variants.Column{Min: -9000, Max: 9000}
	LengthColumn     = variants.Column{Min: 0.01, Max: 1000}
	CoordinateColumn = variants.Column{Min: -1e8, Max: 1e8}
	AngleColumn      = variants.Column{Angle: true}
)

// ColumnsLike declares like columns. The defaults, if given, are separated by commas.
func ColumnsLike(model variants.Column, names []string, defaults string) []variants.Column {
	declared := slices.Repeat([]variants.Column{model}, len(names))
	for i, name := range names {
		declared[i].Name = name
		if defaults != "" {
			declared[i].Default = List(defaults)[i]
		}
	}
	return declared
}

// A Shown is one column of a table on the student's page: fixed labels, or the cells of some of the variant's columns.
type Shown struct {
	Heading Text
	Labels  []string
	From    []string
	IsAngle bool
}

// Labels shows the same cells in every variant.
func Labels(heading Text, cells []string) Shown { return Shown{Heading: heading, Labels: cells} }

// Values shows the variant's columns, one under another.
func Values(heading Text, columns ...string) Shown { return Shown{Heading: heading, From: columns} }

// Angles is Values for angles.
func Angles(heading Text, columns ...string) Shown {
	return Shown{Heading: heading, From: columns, IsAngle: true}
}

// The usual headings.
var (
	PointHeading  = Say("Пункт", "Point")
	NumberHeading = Say("№", "No.")
	AtHeading     = Say("У пункті", "At")
	FromHeading   = Say("Від", "From")
	ToHeading     = Say("До", "To")
)

type shownTable struct {
	title   Text
	columns []Shown
}

// Show adds a table of data to the student's page.
func (p *Plan) Show(title Text, columns ...Shown) {
	p.tables = append(p.tables, shownTable{title, columns})
}

func (t shownTable) fill(data variants.Data) display.DataTable {
	table := display.DataTable{Title: t.title}
	for _, column := range t.columns {
		cells := column.Labels
		if column.From != nil {
			cells = data.Texts(column.From...)
		}
		if column.IsAngle {
			cells = Mapped(cells, withAngleMarks)
		}
		if table.Columns = append(table.Columns, column.Heading); table.Rows == nil {
			table.Rows = make([][]string, len(cells))
		}
		for i := range table.Rows {
			table.Rows[i] = append(table.Rows[i], cells[i])
		}
	}
	return table
}

// withAngleMarks puts the marks into a table's "D M S" or "D M".
func withAngleMarks(cell string) string {
	parts := strings.Fields(cell)
	for i, mark := range []string{"°", "′", "″"}[:len(parts)] {
		parts[i] += mark
	}
	return strings.Join(parts, "")
}

// ShownAt returns the table, row and column of each place on the page that shows a cell of the variant.
func (p *Plan) ShownAt(column string, row int) (places [][3]int) {
	for t, table := range p.tables {
		for c, shown := range table.columns {
			if k := slices.Index(shown.From, column); k >= 0 {
				places = append(places, [3]int{t, k*p.rows + row, c})
			}
		}
	}
	return places
}
