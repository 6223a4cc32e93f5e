package web

import (
	"fmt"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/variants"
)

type solutionPage struct {
	taskHead
	// Lead is the key of the sentence that says whose solution this is, and Back the page to return to, if any.
	Lead, Back string
	Statement  statementView
	Solution   solutionView
}

func (s *server) renderSolution(c echo.Context, page solutionPage, task tasks.Task) error {
	page.Statement = newStatement(task.Lab, task.Worksheet, languageOf(c))
	page.Solution = newSolution(task.Worksheet, task.Assignment.Settings)
	return s.render(c, "student/solution", page)
}

func (s *server) showExample(c echo.Context) error {
	example, err := s.service.Tasks.Example(c.Request().Context(), actorOf(c), idParam(c, "task"))
	if err != nil {
		return err
	}
	page := solutionPage{taskHead: s.newTaskHead(c, example.Task, exampleTab), Lead: "student.example_lead"}
	if example.Worksheet.Variant().ID != variants.ExampleID {
		page.Lead = "student.simulated_example_lead"
	}
	return s.renderSolution(c, page, example.Task)
}

func (s *server) showSolution(c echo.Context) error {
	task, err := s.service.Tasks.Solution(c.Request().Context(), actorOf(c), idParam(c, "task"))
	if err != nil {
		return err
	}
	return s.renderSolution(c, solutionPage{taskHead: s.newTaskHead(c, task, solutionTab), Lead: "student.solution_lead"}, task)
}

// A rehearsal is practice or a teacher's preview, with the start of its page.
type rehearsal struct {
	tasks.Rehearsal
	page worksheetPage
	// name goes in the workbook's file name.
	name string
}

func (s *server) practice(c echo.Context) (rehearsal, error) {
	task, round := idParam(c, "task"), idParam(c, "round")
	practice, err := s.service.Tasks.Practice(c.Request().Context(), actorOf(c), task, round)
	if err != nil {
		return rehearsal{}, err
	}
	path := func(round int64) string { return fmt.Sprintf("/tasks/%d/practice/%d", task, round) }
	return rehearsal{practice, worksheetPage{
		taskHead: s.newTaskHead(c, practice.Task, practiceTab), Mode: practiceMode, Path: path(round), Next: path(round%tasks.MaxPracticeRound + 1),
	}, "practice-" + strconv.FormatInt(round, 10)}, nil
}

func (s *server) preview(c echo.Context) (rehearsal, error) {
	preview, err := s.service.Tasks.Preview(c.Request().Context(), actorOf(c), idParam(c, "assignment"))
	if err != nil {
		return rehearsal{}, err
	}
	head := taskHead{Task: preview.Task}
	head.Task.Worksheet, head.Task.Task.VariantID = nil, preview.Worksheet.Variant().ID
	page := worksheetPage{taskHead: head, Mode: previewMode, Path: pathTo("assignments", preview.Assignment.ID) + "/preview"}
	return rehearsal{preview, page, "preview"}, nil
}

// rehearsalPages serve a worksheet that is marked at will. The server stores none of it; the browser keeps the draft.
type rehearsalPages struct {
	*server
	find func(echo.Context) (rehearsal, error)
}

func (p rehearsalPages) addTo(routes router, path string) {
	with := func(handler func(echo.Context, rehearsal) error) echo.HandlerFunc {
		return func(c echo.Context) error {
			r, err := p.find(c)
			if err != nil {
				return err
			}
			return handler(c, r)
		}
	}
	routes.get(path, with(func(c echo.Context, r rehearsal) error { return p.show(c, r, tasks.Work{}, nil) }))
	routes.post(path, with(p.mark), sheetLimit)
	routes.post(path+"/draft", with(p.read), sheetLimit)
	routes.get(path+"/workbook", with(func(c echo.Context, r rehearsal) error { return sendWorkbook(c, r.Task, r.name, nil) }))
	routes.post(path+"/workbook", with(p.readWorkbook), workbookLimit)
	routes.get(path+"/solution", with(p.solution))
}

func (p rehearsalPages) show(c echo.Context, r rehearsal, work tasks.Work, refusal error) error {
	page := p.newWorksheetPage(c, r.page, r.Task, work)
	if refusal != nil {
		return p.refuse(c, refusal, "student/task", page)
	}
	return p.render(c, "student/task", page)
}

func (p rehearsalPages) mark(c echo.Context, r rehearsal) error {
	sheet := postedSheet(c, r.Task)
	work := tasks.Work{Cells: tasks.Edits(sheet)}
	mark, err := p.service.Tasks.Rehearse(c.Request().Context(), actorOf(c), r.Rehearsal, sheet)
	if err == nil {
		work.Last = &store.Marked{Submission: store.Submission{Sheet: sheet}, Mark: mark}
	}
	return p.show(c, r, work, err)
}

func (p rehearsalPages) read(c echo.Context, r rehearsal) error {
	edits, err := postedEdits(c)
	if err != nil {
		return err
	}
	return p.replyWithReadings(c, r.Worksheet, tasks.TidyEdits(r.Worksheet, edits))
}

func (p rehearsalPages) readWorkbook(c echo.Context, r rehearsal) error {
	edits, _, err := uploadedEdits(c, r.Task)
	for name, edit := range edits {
		edits[name] = store.Edit{Text: edit.Text, At: p.service.Now().UnixMilli()}
	}
	return p.show(c, r, tasks.Work{Cells: edits}, err)
}

func (p rehearsalPages) solution(c echo.Context, r rehearsal) error {
	page := solutionPage{taskHead: r.page.taskHead, Lead: "student." + string(r.page.Mode) + "_solution_lead", Back: r.page.Path}
	return p.renderSolution(c, page, r.Task)
}
