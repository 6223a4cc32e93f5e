package student

import (
	"errors"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/workbook"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

func (s *pages) downloadWorkbook(c *site.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	work, err := s.tasks.Work(c.Ctx, c.Actor, task)
	if err != nil {
		return err
	}
	return sendWorkbook(c, task, task.Task.VariantID, work.Cells)
}

func sendWorkbook(c *site.Context, task tasks.Task, name string, cells store.Draft) error {
	data, err := workbook.Write(task.Worksheet, workbook.Options{
		Title: task.Title(), Language: c.Language(), Settings: task.Assignment.Settings,
		Answers: tasks.SheetOf(task.Worksheet, func(name string) string { return cells[name].Text }),
	})
	if err != nil {
		return err
	}
	return c.Download(task.Assignment.Lab+"-"+name+".xlsx", tabular.XLSXType, data)
}

func (s *pages) downloadKey(c *site.Context) error {
	worksheet, err := s.tasks.TaskKey(c.Ctx, c.Actor, c.ID("task"))
	if err != nil {
		return err
	}
	return sendKey(c, worksheet)
}

func (s *pages) downloadPreviewKey(c *site.Context) error {
	preview, err := s.tasks.Preview(c.Ctx, c.Actor, c.ID("assignment"))
	if err != nil {
		return err
	}
	return sendKey(c, preview.Worksheet)
}

func sendKey(c *site.Context, worksheet *grader.Worksheet) error {
	data, err := workbook.WriteKey(worksheet.LiveKey(), c.Language())
	if err != nil {
		return err
	}
	return c.Download("key-"+worksheet.Variant().ID+".xlsx", tabular.XLSXType, data)
}

// uploadWorkbook fills the draft and hands nothing in: the student first sees how each cell was read.
func (s *pages) uploadWorkbook(c *site.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	edits, filled, err := uploadedEdits(c, task)
	if err == nil {
		_, err = s.tasks.SaveDraft(c.Ctx, c.Actor, task, edits)
	}
	if err != nil {
		return s.refuseSheet(c, err, task, nil)
	}
	return c.Done(site.PathTo("tasks", task.Task.ID), "student.workbook_read", "Cells", filled)
}

// uploadedEdits returns the cells of every step that the workbook fills in, and how many of them have text.
func uploadedEdits(c *site.Context, task tasks.Task) (edits store.Draft, filled int, err error) {
	data, _, err := c.Upload("workbook")
	if err != nil {
		return nil, 0, err
	}
	sheet, err := workbook.Read(data, task.Worksheet)
	if refused, ok := errors.AsType[*workbook.Error](err); ok {
		return nil, 0, fault.Worded(fault.Invalid, refused.Message.UK, refused.Message.EN)
	} else if err != nil {
		return nil, 0, err
	}
	for id, rows := range sheet {
		for _, row := range rows {
			for j, text := range row {
				row[j] = sheetview.Decimal(task.Worksheet.Brief(id, text), c.Language())
			}
		}
	}
	edits = tasks.Edits(sheet)
	for _, edit := range edits {
		if edit.Text != "" {
			filled++
		}
	}
	if filled == 0 {
		return nil, 0, fault.New(fault.Invalid, "student.workbook_empty")
	}
	return edits, filled, nil
}
