package worksheet

import (
	"slices"
	"strings"
)

// Meanings says where on the student's page each of the variant's columns is shown. Some are not shown as they are.
func (p *Plan) Meanings() map[string]Meaning {
	meanings := map[string]Meaning{}
	for _, table := range p.tables {
		for _, shown := range table.columns {
			what := Say("%s: %s", "%s: %s", table.title, shown.Heading)
			for row, column := range shown.From {
				meanings[column] = Meaning{what, table.label(row, len(shown.From))}
			}
		}
	}
	return meanings
}

// A Meaning is a table's title with a column's heading, and the label of a row.
type Meaning struct {
	What Text
	Row  string
}

// label is empty for a column that fills all the rows itself.
func (t shownTable) label(row, rows int) string {
	if i := slices.IndexFunc(t.columns, func(s Shown) bool { return len(s.Labels) == rows }); i >= 0 {
		return strings.TrimSpace(t.columns[i].Labels[row])
	}
	return ""
}
