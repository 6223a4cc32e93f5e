package web

import (
	"encoding/json"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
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

func postedEdits(c echo.Context) (store.Draft, error) {
	var edits store.Draft
	err := json.NewDecoder(c.Request().Body).Decode(&edits)
	return edits, bodyError(err)
}

func (s *server) saveDraft(c echo.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	edits, err := postedEdits(c)
	if err != nil {
		return err
	}
	work, err := s.service.Tasks.SaveDraft(c.Request().Context(), actorOf(c), task, edits)
	if err != nil {
		return err
	}
	return s.replyWithReadings(c, task.Worksheet, work.Cells)
}

func (s *server) replyWithReadings(c echo.Context, worksheet *grader.Worksheet, cells store.Draft) error {
	reply, language := draftReply{s.service.Now().UnixMilli(), map[string]readCell{}}, languageOf(c)
	steps := worksheet.Steps()
	for name, edit := range cells {
		step, known := tasks.StepOf(steps, name)
		if !known {
			continue
		}
		reading := worksheet.Read(step.ID, edit.Text)
		cell := readCell{edit, withDecimalMark(reading.Shown, language), reading.Problem.In(language)}
		if step.Kind == grader.YesNo && reading.Shown != "" {
			cell.Text, cell.Shown = reading.Shown, "" // the value of one of the list's options
		}
		reply.Cells[name] = cell
	}
	return c.JSON(http.StatusOK, reply)
}
