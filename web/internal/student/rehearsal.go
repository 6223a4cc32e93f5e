package student

import (
	"fmt"
	"strconv"

	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/variants"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

type solutionPage struct {
	taskHead
	// Lead is the key of the sentence that says whose solution this is, and Back the page to return to, if any.
	Lead, Back string
	Statement  sheetview.Statement
	Solution   sheetview.Solution
}

func renderSolution(c *site.Context, page solutionPage, task tasks.Task) error {
	page.Statement = sheetview.NewStatement(task.Lab, task.Worksheet, c.Language())
	page.Solution = sheetview.NewSolution(task.Worksheet, task.Assignment.Settings)
	return c.Show("student/solution", page)
}

func (s *pages) showExample(c *site.Context) error {
	example, err := s.tasks.Example(c.Ctx, c.Actor, c.ID("task"))
	if err != nil {
		return err
	}
	page := solutionPage{taskHead: newTaskHead(c, example.Task, exampleTab), Lead: "student.example_lead"}
	if example.Worksheet.Variant().ID != variants.ExampleID {
		page.Lead = "student.simulated_example_lead"
	}
	return renderSolution(c, page, example.Task)
}

func (s *pages) showSolution(c *site.Context) error {
	task, err := s.tasks.Solution(c.Ctx, c.Actor, c.ID("task"))
	if err != nil {
		return err
	}
	return renderSolution(c, solutionPage{taskHead: newTaskHead(c, task, solutionTab), Lead: "student.solution_lead"}, task)
}

// A rehearsal is practice or a teacher's preview, with the start of its page.
type rehearsal struct {
	tasks.Rehearsal
	page worksheetPage
	// name goes in the workbook's file name.
	name string
}

func (s *pages) practice(c *site.Context) (rehearsal, error) {
	task, round := c.ID("task"), c.ID("round")
	practice, err := s.tasks.Practice(c.Ctx, c.Actor, task, round)
	if err != nil {
		return rehearsal{}, err
	}
	path := func(round int64) string { return fmt.Sprintf("/tasks/%d/practice/%d", task, round) }
	return rehearsal{practice, worksheetPage{
		taskHead: newTaskHead(c, practice.Task, practiceTab), Mode: practiceMode,
		Path: path(round), Next: path(round%tasks.MaxPracticeRound + 1),
	}, "practice-" + strconv.FormatInt(round, 10)}, nil
}

func (s *pages) preview(c *site.Context) (rehearsal, error) {
	preview, err := s.tasks.Preview(c.Ctx, c.Actor, c.ID("assignment"))
	if err != nil {
		return rehearsal{}, err
	}
	head := taskHead{Task: preview.Task}
	head.Task.Worksheet, head.Task.Task.VariantID = nil, preview.Worksheet.Variant().ID
	page := worksheetPage{taskHead: head, Mode: previewMode, Path: site.PathTo("assignments", preview.Assignment.ID) + "/preview"}
	return rehearsal{preview, page, "preview"}, nil
}

// rehearsalPages serve a worksheet that is marked at will. The server stores none of it; the browser keeps the draft.
type rehearsalPages struct {
	*pages
	find func(*site.Context) (rehearsal, error)
}

func (p rehearsalPages) addTo(routes site.Router, path string) {
	with := func(handler func(*site.Context, rehearsal) error) site.Handler {
		return func(c *site.Context) error {
			r, err := p.find(c)
			if err != nil {
				return err
			}
			return handler(c, r)
		}
	}
	routes.Get(path, with(func(c *site.Context, r rehearsal) error { return p.show(c, r, tasks.Work{}, nil) }))
	routes.Post(path, with(p.mark), sheetLimit)
	routes.Post(path+"/draft", with(p.read), sheetLimit)
	routes.Get(path+"/workbook", with(func(c *site.Context, r rehearsal) error { return sendWorkbook(c, r.Task, r.name, nil) }))
	routes.Post(path+"/workbook", with(p.readWorkbook), workbookLimit)
	routes.Get(path+"/solution", with(p.solution))
}

func (p rehearsalPages) show(c *site.Context, r rehearsal, work tasks.Work, refusal error) error {
	page := p.newWorksheetPage(c, r.page, r.Task, work)
	if refusal != nil {
		return c.Refuse(refusal, "student/task", page)
	}
	return c.Show("student/task", page)
}

func (p rehearsalPages) mark(c *site.Context, r rehearsal) error {
	sheet := postedSheet(c, r.Task)
	work := tasks.Work{Cells: tasks.Edits(sheet)}
	mark, err := p.tasks.Rehearse(c.Ctx, c.Actor, r.Rehearsal, sheet)
	if err == nil {
		work.Last = &store.Marked{Submission: store.Submission{Sheet: sheet}, Mark: mark}
	}
	return p.show(c, r, work, err)
}

func (p rehearsalPages) read(c *site.Context, r rehearsal) error {
	edits, err := postedEdits(c)
	if err != nil {
		return err
	}
	return p.replyWithReadings(c, r.Worksheet, tasks.TidyEdits(r.Worksheet, edits))
}

func (p rehearsalPages) readWorkbook(c *site.Context, r rehearsal) error {
	edits, _, err := uploadedEdits(c, r.Task)
	for name, edit := range edits {
		edits[name] = store.Edit{Text: edit.Text, At: c.Site.Now().UnixMilli()}
	}
	return p.show(c, r, tasks.Work{Cells: edits}, err)
}

func (p rehearsalPages) solution(c *site.Context, r rehearsal) error {
	page := solutionPage{taskHead: r.page.taskHead, Lead: "student." + string(r.page.Mode) + "_solution_lead", Back: r.page.Path}
	return renderSolution(c, page, r.Task)
}
