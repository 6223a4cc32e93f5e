// Package desk has the pages of marking: progress, single submissions, regrades, copying and written answers.
// It imports the rules, site and sheetview, and no other area.
package desk

import (
	"embed"
	"html/template"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

// proseBodyLimit holds the longest list of questions or set of answers, at up to nine bytes a character once encoded.
const proseBodyLimit site.BodyLimit = 2 << 20

//go:embed templates locales
var files embed.FS

type pages struct {
	review *review.Service
	tasks  *tasks.Service
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	s := &pages{rules.Review, rules.Tasks}
	return site.Area{
		Name: "desk", Files: files,
		Links: []site.Link{
			site.CourseTabs.Link(10, "review.progress", ""),
			site.CourseTabs.Link(40, "queue.title", "/queue"),
			site.AssignmentTabs.Link(10, "review.progress", ""),
			site.AssignmentTabs.Link(40, "marking.title", "/marking"),
			site.AssignmentTabs.Link(50, "written.tab", "/questions"),
			site.AssignmentTabs.Link(60, "copying.title", "/copying"),
		},
		Routes: func(r site.Routers) {
			r.Teacher.Get("/courses/:course", s.showProgress)
			r.Teacher.Get("/assignments/:assignment", s.showAssignmentProgress)
			r.Teacher.Get("/assignments/:assignment/copying", copyingScreen.Show(s))
			s.inspectionRoutes(r)
			s.regradeRoutes(r)
			s.writtenRoutes(r)
		},
		Funcs: func(words site.Words) template.FuncMap {
			language := words.Language
			return template.FuncMap{
				"outOfHundred":  func(share float64) string { return site.FormatNumber(100*share, language) },
				"scoreChange":   func(from, to float64) string { return scoreChange(from, to, language) },
				"cellPlace":     cellPlace,
				"heatClass":     heatClass,
				"answerVersion": review.AnswerVersion,
				"cellText":      func(step grader.Step, text string) (string, error) { return cellText(step, text, words) },
			}
		},
	}
}

var copyingScreen = site.NewScreen("desk/copying", func(s *pages, c *site.Context) (review.Copying, error) {
	return s.review.Copying(c.Ctx, c.Actor, c.ID("assignment"))
})

// typedNumber reads a number as a worksheet's cell is read, with any per cent sign after it dropped.
func typedNumber(text string) (float64, bool) {
	value, err := reading.Number(strings.TrimSuffix(strings.TrimSpace(text), "%"), reading.None)
	return value.X, err == nil
}

// shareField reads a percentage as a share. What is no number is -1, which every rule refuses.
func shareField(c *site.Context, name string) float64 {
	if percentage, ok := typedNumber(c.FormValue(name)); ok {
		return percentage / 100
	}
	return -1
}

// scoreChange writes a difference of scores in percentage points, with its sign.
func scoreChange(from, to float64, language string) string {
	text := sheetview.Decimal(strconv.FormatFloat(100*max(to-from, from-to), 'f', 1, 64), language)
	if to < from {
		return "−" + text
	}
	return "+" + text
}

// cellPlace names cell i of a step, counted row by row. A step of one cell gives "".
func cellPlace(step grader.Step, i int) string {
	var labels []string
	if row := i / step.Cols; row < len(step.RowLabels) {
		labels = append(labels, mathml.Plain(step.RowLabels[row]))
	}
	if column := i % step.Cols; column < len(step.ColLabels) {
		labels = append(labels, mathml.Plain(step.ColLabels[column]))
	}
	return strings.Join(labels, " · ")
}

// cellText writes one of the marker's values in the reader's language.
func cellText(step grader.Step, text string, words site.Words) (string, error) {
	if step.Kind == grader.YesNo && (text == "true" || text == "false") {
		return words.Say("inspect.says_" + text)
	}
	return sheetview.Decimal(text, words.Language), nil
}
