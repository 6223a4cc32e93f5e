package web

import (
	"html/template"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/review"
)

// proseBodyLimit holds the longest list of questions or set of answers, at up to nine bytes a character once encoded.
const proseBodyLimit bodyLimit = 2 << 20

// reviewArea is the teacher's marking: progress, single submissions, regrades, copying and written answers.
func (s *server) reviewArea() area {
	return area{
		links: []link{
			{place: courseTabs, order: 10, label: "review.progress", path: ""},
			{place: courseTabs, order: 40, label: "queue.title", path: "/queue"},
			{place: assignmentTabs, order: 10, label: "review.progress", path: ""},
			{place: assignmentTabs, order: 40, label: "marking.title", path: "/marking"},
			{place: assignmentTabs, order: 50, label: "written.tab", path: "/questions"},
			{place: assignmentTabs, order: 60, label: "copying.title", path: "/copying"},
		},
		routes: func(r routers) {
			r.teacher.get("/courses/:course", s.showProgress)
			r.teacher.get("/assignments/:assignment", s.showAssignmentProgress)
			r.teacher.get("/assignments/:assignment/copying", copyingScreen.show(s))
			s.inspectionRoutes(r)
			s.regradeRoutes(r)
			s.writtenRoutes(r)
		},
		funcs: func(language string) template.FuncMap {
			return template.FuncMap{
				"outOfHundred":  func(share float64) string { return formatNumber(100*share, language) },
				"scoreChange":   func(from, to float64) string { return scoreChange(from, to, language) },
				"cellPlace":     cellPlace,
				"heatClass":     heatClass,
				"answerVersion": review.AnswerVersion,
				"cellText":      func(step grader.Step, text string) (string, error) { return s.cellText(step, text, language) },
			}
		},
	}
}

var copyingScreen = screen[review.Copying]{"review/copying", func(s *server, c echo.Context) (review.Copying, error) {
	return s.service.Review.Copying(c.Request().Context(), actorOf(c), idParam(c, "assignment"))
}}

// typedNumber reads a number as a worksheet's cell is read, with any per cent sign after it dropped.
func typedNumber(text string) (float64, bool) {
	value, err := reading.Number(strings.TrimSuffix(strings.TrimSpace(text), "%"), reading.None)
	return value.X, err == nil
}

// shareField reads a percentage as a share. What is no number is -1, which every rule refuses.
func shareField(c echo.Context, name string) float64 {
	if percentage, ok := typedNumber(c.FormValue(name)); ok {
		return percentage / 100
	}
	return -1
}

// scoreChange writes a difference of scores in percentage points, with its sign.
func scoreChange(from, to float64, language string) string {
	text := withDecimalMark(strconv.FormatFloat(100*max(to-from, from-to), 'f', 1, 64), language)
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
func (s *server) cellText(step grader.Step, text, language string) (string, error) {
	if step.Kind == grader.YesNo && (text == "true" || text == "false") {
		return s.translator.translate(language, "inspect.says_"+text)
	}
	return withDecimalMark(text, language), nil
}
