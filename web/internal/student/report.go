package student

import (
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

// A reportPage has the student's own numbers and no others: putting the data into a formula would be a hint.
type reportPage struct {
	tasks.Report
	Statement sheetview.Statement
	Sheet     sheetview.Sheet
}

func (s *pages) showReport(c *site.Context) error {
	report, err := s.tasks.Report(c.Ctx, c.Actor, c.ID("submission"))
	if err != nil {
		return err
	}
	task, attempt := report.Task, report.Submission
	report.Task.Worksheet = nil
	page := reportPage{
		report, sheetview.NewStatement(task.Lab, task.Worksheet, c.Language()),
		sheetview.Marked(task.Worksheet, task.Assignment.Settings, attempt.Sheet, attempt.Result),
	}
	page.Sheet.ShowChecks(task.Worksheet.SelfCheck(task.Worksheet.Arranged(attempt.Sheet)))
	return c.Show("student/report", page)
}
