package web

import (
	"html/template"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/drawing"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/workbook"
)

const (
	sheetLimit bodyLimit = grader.MaxSheetBytes
	// workbookLimit leaves room for a file somewhat too large to get the workbook's own advice.
	workbookLimit bodyLimit = 2 * workbook.MaxBytes
)

func (s *server) studentArea() area {
	return area{
		links: []link{{place: studentMenu, order: 10, label: "student.labs", path: "/"}},
		funcs: s.studentFuncs,
		routes: func(r routers) {
			r.user.get("/tasks/:task", s.showTask)
			r.student.post("/tasks/:task/submit", s.submit, sheetLimit)
			r.student.post("/tasks/:task/save", s.saveForm, sheetLimit)
			r.student.post("/tasks/:task/draft", s.saveDraft, sheetLimit)
			r.user.get("/tasks/:task/workbook", s.downloadWorkbook)
			r.student.post("/tasks/:task/workbook", s.uploadWorkbook, workbookLimit)
			r.user.get("/tasks/:task/example", s.showExample)
			r.user.get("/tasks/:task/solution", s.showSolution)
			r.user.get("/attempts/:submission", s.showAttempt)
			rehearsalPages{s, s.practice}.addTo(r.user, "/tasks/:task/practice/:round")
			rehearsalPages{s, s.preview}.addTo(r.teacher, "/assignments/:assignment/preview")
		},
	}
}

func (s *server) studentFuncs(language string) template.FuncMap {
	cells := cellWriter{language: language, say: func(key string) string {
		message, _ := s.translator.translate(language, key) // a test finds any that is missing
		return message
	}}
	return template.FuncMap{
		"cell":      cells.cell,
		"cellRow":   cells.row,
		"math":      func(notation string) template.HTML { return mathml.Render(formulaIn(language, notation)) },
		"plain":     mathml.Plain,
		"drawing":   func(figure grader.Figure) template.HTML { return drawing.SVG(figure, language) },
		"decimal":   func(text string) string { return withDecimalMark(text, language) },
		"tolerance": func(step grader.Step) (string, error) { return s.tolerance(step, language) },
		"statement": func(lab *grader.Lab, worksheet *grader.Worksheet) statementView {
			return newStatement(lab, worksheet, language)
		},
		"markedSheet": markedSheet,
		"solution":    newSolution,
	}
}

// A homeSection is a list of tasks under a heading.
type homeSection struct {
	Title string
	Tasks []tasks.Task
}

func (s *server) studentHome(c echo.Context) error {
	tasks, err := s.service.Tasks.List(c.Request().Context(), actorOf(c))
	if err != nil {
		return err
	}
	due, handedIn := &homeSection{Title: "student.due"}, &homeSection{Title: "student.handed_in"}
	later, closed := &homeSection{Title: "student.later"}, &homeSection{Title: "student.closed"}
	for _, task := range tasks {
		section := due
		switch {
		case !task.Opened():
			section = later
		case task.Closed() != nil:
			section = closed
		case task.Task.AttemptsUsed > 0:
			section = handedIn
		}
		section.Tasks = append(section.Tasks, task)
	}
	var sections []*homeSection
	if len(tasks) > 0 {
		sections = []*homeSection{due, handedIn, later, closed}
	}
	return s.render(c, "student/home", sections)
}
