package student

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

// A sheetMode says what a worksheet page is for.
type sheetMode string

const (
	ownTask      sheetMode = "task"
	studentsTask sheetMode = "visit" // a teacher looks at a student's page
	practiceMode sheetMode = "practice"
	previewMode  sheetMode = "preview"
)

type worksheetPage struct {
	taskHead
	Mode sheetMode
	// Path is the page's address, which its other routes are under, and Next that of the next round of practice.
	Path, Next string
	Statement  sheetview.Statement
	Sheet      sheetview.Sheet
	// Last is the sheet marked last, if any.
	Last     *store.Marked
	Feedback *feedbackView
	// OneStep says that the sheet was checked only as far as one step, and so has no score.
	OneStep bool
	Written tasks.Written
	// Key tells a form that is sent again from a new attempt.
	Key string
	// Base is the cells as the page showed them, by which a posted form's own changes are known.
	Base string
	// Shelf names the browser's copy of the draft, and Now sets the clock that dates its edits.
	Shelf string
	Now   int64
}

func (s *pages) newWorksheetPage(c *site.Context, page worksheetPage, task tasks.Task, work tasks.Work) worksheetPage {
	page.Now, page.Last = c.Site.Now().UnixMilli(), work.Last
	page.Shelf = fmt.Sprintf("%d:%d:%s", c.Actor.ID, task.Assignment.ID, page.Path)
	page.Statement = sheetview.NewStatement(task.Lab, task.Worksheet, c.Language())
	page.Sheet = sheetview.New(task.Worksheet, task.Assignment.Settings, work.Cells)
	for _, step := range page.Sheet {
		if step.Editable = page.Mode != studentsTask; page.Mode == practiceMode {
			step.Guide = page.Path
		}
	}
	if page.Mode == ownTask {
		linkToLessons(page.Sheet, task)
	}
	page.Sheet.ShowChecks(task.Worksheet.SelfCheck(tasks.SheetOf(task.Worksheet, func(name string) string { return work.Cells[name].Text })))
	if work.Last != nil {
		page.Sheet.ShowVerdicts(work.Last.Sheet, work.Last.Result)
		page.Feedback = newFeedback(page.Sheet, work.Last.Result)
	}
	return page
}

// linkToLessons leads from each step of a student's own task to the same step on other data.
func linkToLessons(sheet sheetview.Sheet, task tasks.Task) {
	base := site.PathTo("tasks", task.Task.ID)
	for _, step := range sheet {
		if step.Example = base + "/example"; task.Assignment.Practice {
			step.Practice = base + "/practice/1"
		}
	}
}

func (s *pages) taskPage(c *site.Context, task tasks.Task, work tasks.Work) (worksheetPage, error) {
	page := worksheetPage{taskHead: newTaskHead(c, task, worksheetTab), Mode: ownTask, Path: site.PathTo("tasks", task.Task.ID)}
	if !c.Actor.IsStudent() {
		page.Mode = studentsTask
	}
	// The same sheet from two tabs opened on the same attempt is then one attempt too.
	page.Key = strconv.Itoa(task.Task.AttemptsUsed)
	base := map[string]string{}
	for name, edit := range work.Cells {
		if edit.Text != "" {
			base[name] = edit.Text
		}
	}
	encoded, _ := json.Marshal(base) // text always encodes
	page.Base = string(encoded)
	var err error
	page.Written, err = s.tasks.Written(c.Ctx, c.Actor, task.Task.ID)
	return s.newWorksheetPage(c, page, task, work), err
}

func (s *pages) taskOf(c *site.Context) (tasks.Task, error) {
	return s.tasks.Task(c.Ctx, c.Actor, c.ID("task"))
}

func (s *pages) showTask(c *site.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	work, err := s.tasks.Work(c.Ctx, c.Actor, task)
	if err != nil {
		return err
	}
	page, err := s.taskPage(c, task, work)
	if err != nil {
		return err
	}
	return c.Show("student/task", page)
}

func postedSheet(c *site.Context, task tasks.Task) grader.Sheet {
	return tasks.SheetOf(task.Worksheet, c.Request().PostForm.Get)
}

// postedChanges returns the cells that differ from those the page was sent with, so that a stale tab undoes nothing.
func postedChanges(c *site.Context, sheet grader.Sheet) store.Draft {
	var base map[string]string
	_ = json.Unmarshal([]byte(c.Request().PostForm.Get("base")), &base) // with no base, every filled cell is a change
	changes := tasks.Edits(sheet)
	maps.DeleteFunc(changes, func(name string, edit store.Edit) bool { return edit.Text == base[name] })
	return changes
}

// saveForm is the draft without scripts.
func (s *pages) saveForm(c *site.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	changes := postedChanges(c, postedSheet(c, task))
	if _, err := s.tasks.SaveDraft(c.Ctx, c.Actor, task, changes); err != nil {
		return s.refuseSheet(c, err, task, changes)
	}
	return c.Done(site.PathTo("tasks", task.Task.ID), "student.draft_saved")
}

func (s *pages) submit(c *site.Context) error {
	task, err := s.taskOf(c)
	if err != nil {
		return err
	}
	sheet := postedSheet(c, task)
	in := tasks.HandIn{Sheet: sheet, Key: formKey(c.FormValue("key"), sheet), ArrivedAt: c.Arrival(), Seen: &task}
	receipt, err := s.tasks.Submit(c.Ctx, c.Actor, task.Task.ID, in)
	if err != nil {
		return s.refuseSheet(c, err, task, postedChanges(c, sheet))
	}
	// The submission stands for the cells it fills. Only those that were emptied need a word in the draft.
	if !receipt.Repeated && mayHaveEmptied(c.FormValue("base"), sheet) {
		emptied := postedChanges(c, sheet)
		maps.DeleteFunc(emptied, func(_ string, edit store.Edit) bool { return edit.Text != "" })
		if len(emptied) > 0 {
			if _, err := s.tasks.SaveDraft(c.Ctx, c.Actor, task, emptied); err != nil {
				c.Site.Logger.Warn("emptying a draft's cells", "error", err)
			}
		}
	}
	return c.GoTo(site.PathTo("attempts", receipt.ID))
}

// mayHaveEmptied reports whether the base names a cell that is now blank. Decoding it would take as long as marking the sheet.
func mayHaveEmptied(base string, sheet grader.Sheet) bool {
	blank := map[string]bool{}
	for id, rows := range sheet {
		for i, row := range rows {
			for j, text := range row {
				if text == "" {
					blank[tasks.CellName(id, i, j)] = true
				}
			}
		}
	}
	for quoted := range strings.SplitSeq(base, `"`) {
		if blank[quoted] {
			return true
		}
	}
	return false
}

// refuseSheet keeps what was typed, and shows it again with the reason.
func (s *pages) refuseSheet(c *site.Context, reason error, task tasks.Task, changes store.Draft) error {
	if !site.IsUsersToMend(reason) {
		return reason
	}
	if task.Course.Archived {
		changes = nil
	}
	work, err := s.tasks.SaveDraft(c.Ctx, c.Actor, task, changes)
	if err != nil {
		return err
	}
	page, err := s.taskPage(c, task, work)
	if err != nil {
		return err
	}
	return c.Refuse(reason, "student/task", page)
}

// formKey makes a resent form one attempt, and a form that was changed after Back another.
func formKey(token string, sheet grader.Sheet) string {
	text := append(make([]byte, 0, 4<<10), token...)
	for _, id := range slices.Sorted(maps.Keys(sheet)) {
		for _, row := range sheet[id] {
			for _, cell := range row {
				text = append(append(text, 0), cell...)
			}
		}
	}
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:16])
}
