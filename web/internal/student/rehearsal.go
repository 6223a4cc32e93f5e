package student

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/site"
)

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
	routes.Post(path+"/checks", with(func(c *site.Context, r rehearsal) error { return p.check(c, r.Task) }), sheetLimit)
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
	if step := c.QueryParam("step"); step != "" {
		r.page.OneStep, sheet = true, upTo(step, sheet, r.Worksheet.StepIDs())
	}
	mark, err := p.tasks.Rehearse(c.Ctx, c.Actor, r.Rehearsal, sheet)
	if r.page.OneStep {
		mark.Result.Steps = slices.DeleteFunc(mark.Result.Steps, func(step grader.StepResult) bool {
			return step.ID != c.QueryParam("step") && (sheet[step.ID] == nil || step.Verdict == grader.Missing)
		})
	}
	if err == nil {
		work.Last = &store.Marked{Submission: store.Submission{Sheet: sheet}, Mark: mark}
	}
	return p.show(c, r, work, err)
}

// upTo drops the steps after the given one.
func upTo(last string, sheet grader.Sheet, ids []string) grader.Sheet {
	for _, id := range ids[slices.Index(ids, last)+1:] {
		delete(sheet, id)
	}
	return sheet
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
	if r.page.Mode == previewMode {
		page.LiveKey = r.page.Path + "/key"
	}
	return renderSolution(c, page, r.Task)
}
