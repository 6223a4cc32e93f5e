// Package desk has the pages of marking: progress, single submissions, the defence, regrades, copying and written answers.
// It imports the rules, site and sheetview, and no other area.
package desk

import (
	"embed"
	"html/template"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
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
	gradebook *gradebook.Service
	review    *review.Service
	tasks     *tasks.Service
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	s := &pages{rules.Gradebook, rules.Review, rules.Tasks}
	return site.Area{
		Name: "desk", Files: files,
		Links: []site.Link{
			site.CourseTabs.Link(10, "review.progress", ""),
			site.CourseTabs.Link(40, "queue.title", "/queue").With(func(c *site.Context, courseID int64) (bool, int, error) {
				waiting, err := rules.Store.QueueLength(c.Ctx, store.Scope{CourseID: courseID})
				return true, waiting, err
			}),
			site.AssignmentTabs.Link(10, "review.progress", ""),
			site.AssignmentTabs.Link(40, "marking.title", "/marking"),
			site.AssignmentTabs.Link(50, "written.tab", "/questions"),
			site.AssignmentTabs.Link(55, "defence.title", "/defence"),
			site.AssignmentTabs.Link(60, "copying.title", "/copying"),
		},
		Routes: func(r site.Routers) {
			r.Teacher.Get("/courses/:course", s.showProgress)
			r.Teacher.Get("/assignments/:assignment", s.showAssignmentProgress)
			r.Teacher.Get("/assignments/:assignment/copying", copyingScreen.Show(s))
			r.Teacher.Get("/tasks/:task/mark", markScreen.Show(s))
			r.Teacher.Post("/tasks/:task/mark", s.setMark)
			s.inspectionRoutes(r)
			s.defenceRoutes(r)
			s.regradeRoutes(r)
			s.writtenRoutes(r)
		},
		Funcs: func(words site.Words) template.FuncMap {
			language := words.Language
			return template.FuncMap{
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
