package student

import (
	"encoding/json"
	"net/http"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

// A draftReply gives the page's script the draft, with each cell as the marker reads it.
type draftReply struct {
	Now   int64               `json:"now"`
	Cells map[string]readCell `json:"cells"`
}

type readCell struct {
	store.Edit
	Shown   string `json:"shown,omitempty"`
	Problem string `json:"problem,omitempty"`
}

func postedEdits(c *site.Context) (store.Draft, error) {
	var edits store.Draft
	err := json.NewDecoder(c.Request().Body).Decode(&edits)
	return edits, site.BodyError(err)
}

func (s *pages) saveDraft(c *site.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	edits, err := postedEdits(c)
	if err != nil {
		return err
	}
	work, err := s.tasks.SaveDraft(c.Ctx, c.Actor, task, edits)
	if err != nil {
		return err
	}
	return s.replyWithReadings(c, task.Worksheet, work.Cells)
}

func (s *pages) replyWithReadings(c *site.Context, worksheet *grader.Worksheet, cells store.Draft) error {
	reply, language := draftReply{c.Site.Now().UnixMilli(), map[string]readCell{}}, c.Language()
	steps := worksheet.Steps()
	for name, edit := range cells {
		step, known := tasks.StepOf(steps, name)
		if !known {
			continue
		}
		reading := worksheet.Read(step.ID, edit.Text)
		cell := readCell{edit, sheetview.Echo(edit.Text, reading, language), reading.Problem.In(language)}
		if step.Kind == grader.YesNo && reading.Shown != "" {
			cell.Text, cell.Shown = reading.Shown, "" // the value of one of the list's options
		}
		reply.Cells[name] = cell
	}
	return c.JSON(http.StatusOK, reply)
}

func (s *pages) checkOwn(c *site.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	return s.check(c, task)
}

// check gives the page's script the state of each control on the posted cells.
func (s *pages) check(c *site.Context, task tasks.Task) error {
	checks, err := s.tasks.SelfCheck(c.Ctx, c.Actor, task, postedSheet(c, task))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, sheetview.NewChecks(checks))
}
