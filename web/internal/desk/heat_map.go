package desk

import (
	"html"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/web/internal/site"
)

// A heatMap writes the rows of a progress table. It does so without a template, which
// would take longer over thousands of cells than the database takes to find them.
type heatMap struct {
	out      strings.Builder
	progress *review.Progress
	language string
	// say returns a message, escaped.
	say func(key string) string
}

func newHeatMap(c *site.Context, progress *review.Progress) *heatMap {
	said := map[string]string{}
	return &heatMap{progress: progress, language: c.Language(), say: func(key string) string {
		if said[key] == "" {
			said[key] = html.EscapeString(c.T(key))
		}
		return said[key]
	}}
}

// heatClass puts a score in one of five bands, by the per cent that is shown for it.
func heatClass(score float64) string {
	switch shown := 100*score + 0.5; {
	case shown >= 90:
		return "heat-5"
	case shown >= 75:
		return "heat-4"
	case shown >= 60:
		return "heat-3"
	case shown >= 35:
		return "heat-2"
	}
	return "heat-1"
}

func (m *heatMap) write(parts ...string) {
	for _, part := range parts {
		m.out.WriteString(part)
	}
}

// rows writes a body for each group, and has cells write the columns after the student's name.
func (m *heatMap) rows(columns int, cells func(review.ProgressRow)) template.HTML {
	const bytesPerCell = 100
	m.out.Grow(len(m.progress.Rows) * (columns + 1) * bytesPerCell)
	students := site.CoursePath(m.progress.Course.ID) + "/students/"
	for i, row := range m.progress.Rows {
		if i == 0 || row.Student.GroupID != m.progress.Rows[i-1].Student.GroupID {
			m.write(`<tbody><tr class="group"><th scope="rowgroup">`, html.EscapeString(row.Student.GroupName),
				`</th><td colspan="`, strconv.Itoa(columns), `"></td></tr>`)
		}
		m.write(`<tr><th scope="row"><a href="`, students, strconv.FormatInt(row.Student.ID, 10), `">`,
			html.EscapeString(row.Student.Name), `</a></th>`)
		cells(row)
		m.write("</tr>\n")
		if i+1 == len(m.progress.Rows) || row.Student.GroupID != m.progress.Rows[i+1].Student.GroupID {
			m.write("</tbody>")
		}
	}
	return template.HTML(m.out.String())
}

func (m *heatMap) byLabs() template.HTML {
	return m.rows(len(m.progress.Columns)+1, func(row review.ProgressRow) {
		for _, cell := range row.Cells {
			m.score(cell)
		}
		m.write(`<td class="total">`, site.FormatNumber(row.Total.Points, m.language),
			` <small>/ `, site.FormatNumber(row.Total.OutOfSoFar, m.language), `</small></td>`)
	})
}

func (m *heatMap) bySteps(steps []stepColumn) template.HTML {
	return m.rows(len(steps)+3, func(row review.ProgressRow) {
		cell := row.Cells[0]
		m.write(`<td>`, html.EscapeString(cell.VariantID), `</td><td>`, strconv.Itoa(cell.AttemptsUsed), `</td>`)
		m.score(cell)
		for _, step := range steps {
			m.verdict(cell, step)
		}
	})
}

func (m *heatMap) score(cell *review.ProgressCell) {
	switch {
	case cell == nil:
		m.write(`<td></td>`)
	case cell.Excused:
		m.unscored(cell, "idle", "∅", "total.excused")
	case cell.Score != nil:
		m.write(`<td class="`, heatClass(*cell.Score), `"><a href="`, scorePath(cell), `">`, site.Percent(*cell.Score))
		if cell.Withheld {
			m.write(`<i role="img" title="`, m.say("total.withheld"), `">°</i>`)
		}
		if cell.Stuck {
			step := html.EscapeString(cell.Subject.Step(cell.FirstMistake).Title.In(m.language))
			m.write(`<b class="stuck" role="img" title="`, m.say("progress.stuck_at"), " ", step, `">!</b>`)
		}
		m.write(`</a></td>`)
	case cell.Missed:
		m.unscored(cell, "missed", "✕", "progress.missed")
	case cell.Drafting:
		m.unscored(cell, "idle", "✎", "progress.drafting")
	default:
		m.unscored(cell, "idle", "○", "progress.not_started")
	}
}

// unscored leads to where work on paper is marked.
func (m *heatMap) unscored(cell *review.ProgressCell, class, sign, key string) {
	m.write(`<td class="`, class, `"><a href="`, site.PathTo("tasks", cell.ID), `/mark"><span role="img" title="`, m.say(key), `">`,
		sign, `</span></a></td>`)
}

// scorePath leads to what gives the score: a teacher's mark, the attempt that counts, or written answers alone.
func scorePath(cell *review.ProgressCell) string {
	if cell.Given {
		return site.PathTo("tasks", cell.ID) + "/mark"
	}
	if cell.CountedSubmissionID == nil {
		return site.PathTo("tasks", cell.ID) + "/written"
	}
	return site.PathTo("submissions", *cell.CountedSubmissionID)
}

func (m *heatMap) sign(class, sign, meaning string) {
	m.write(`<td class="`, class, `"><span role="img" title="`, meaning, `">`, sign, `</span></td>`)
}

var verdictSigns = map[grader.Verdict]string{
	grader.Correct: "✓", grader.Carried: "↳", grader.Wrong: "✕", grader.Missing: "–", grader.Unreadable: "?",
}

// verdict links only the cells that a teacher would open, which keeps the keyboard's way through the table short.
func (m *heatMap) verdict(cell *review.ProgressCell, step stepColumn) {
	verdict := verdictAt(cell.Verdicts, step.index)
	if verdict == "" {
		m.write(`<td></td>`)
		return
	}
	class, sign, meaning := "judged "+string(verdict), verdictSigns[verdict], m.say("verdict."+string(verdict))
	for _, named := range cell.Diagnoses {
		if diagnosis, here := strings.CutPrefix(named, step.ID+":"); here {
			meaning += ": " + html.EscapeString(grader.Diagnosis(diagnosis).Name().In(m.language))
		}
	}
	overridden := slices.Contains(cell.Overridden, step.ID)
	if overridden {
		sign, meaning = sign+"*", meaning+". "+m.say("progress.overridden")
	}
	if step.ID == cell.FirstMistake {
		class, meaning = class+" first", meaning+". "+m.say("progress.first_mistake")
	}
	if verdict != grader.Wrong && !overridden {
		m.sign(class, sign, meaning)
		return
	}
	m.write(`<td class="`, class, `"><a href="`, site.PathTo("submissions", *cell.LastSubmissionID), `#step-`, html.EscapeString(step.ID),
		`"><span role="img" title="`, meaning, `">`, sign, `</span></a></td>`)
}
