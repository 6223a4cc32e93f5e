package student_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/webtest"
)

// A desk is one student with one task.
type desk struct {
	*webtest.App
	teacher, student access.Actor
	task             tasks.Task
	path             string
}

func newDesk(t *testing.T, lab string, rules ...func(*store.Assignment)) desk {
	t.Helper()
	return deskIn(webtest.New(t), lab, rules...)
}

func deskIn(app *webtest.App, lab string, rules ...func(*store.Assignment)) desk {
	app.T.Helper()
	class := app.Class(1)
	task := app.Task(class.Students[0], app.Assign(class, lab, rules...))
	return desk{app, class.Teacher, class.Students[0], task, fmt.Sprint("/tasks/", task.Task.ID)}
}

func (d desk) attemptsUsed() int { return d.Task(d.student, d.task.Assignment).Task.AttemptsUsed }

// saved returns the cells that the server holds.
func (d desk) saved() store.Draft {
	work, err := d.Tasks.Work(d.T.Context(), d.student, d.Task(d.student, d.task.Assignment))
	d.Check(err)
	return work.Cells
}

// signMistake is a sheet with the correlates' signs flipped, and worked properly from there.
func (d desk) signMistake() grader.Sheet {
	return d.task.Worksheet.Simulate(grader.Simulation{Seed: 1, ByHand: true, Mistake: grader.Mistake{Step: "K", Diagnosis: "sign"}})
}

func worksheetForm(sheet grader.Sheet) url.Values {
	form := url.Values{"key": {"0"}}
	for name, edit := range tasks.Edits(sheet) {
		form.Set(name, edit.Text)
	}
	return form
}

// A sheetTab is a worksheet open in Chromium.
type sheetTab struct {
	*webtest.Browser
	t testing.TB
}

func (d desk) openSheet() sheetTab {
	tab := sheetTab{d.Browser(d.student), d.T}
	tab.open(d.path)
	return tab
}

func (b sheetTab) open(path string) {
	b.t.Helper()
	b.Go(path)
	b.waitReady()
}

func (b sheetTab) waitReady() { b.Wait(`document.querySelector("#sheet[data-ready]")`) }

func cellField(name string) string { return `[name="` + name + `"]` }

// typeIn presses real keys, starting in a cell.
func (b sheetTab) typeIn(name, keys string) {
	b.t.Helper()
	b.Do(chromedp.Focus(chromedp.CSS(cellField(name))), chromedp.KeyEvent(keys))
}

func (b sheetTab) paste(name, text string) {
	b.t.Helper()
	quoted, _ := json.Marshal(text)
	webtest.Eval[bool](b.Browser, fmt.Sprintf(`(() => {
		const clipboardData = new DataTransfer(), field = document.querySelector('%s');
		clipboardData.setData("text/plain", %s);
		field.focus();
		return field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
	})()`, cellField(name), quoted))
}

// pasteSheet pastes each step as a spreadsheet would have copied it.
func (b sheetTab) pasteSheet(sheet grader.Sheet) {
	b.t.Helper()
	for id, value := range sheet {
		var text strings.Builder
		for _, row := range value {
			text.WriteString(strings.ReplaceAll(strings.Join(row, "\t"), ".", ",") + "\r\n")
		}
		b.paste(tasks.CellName(id, 0, 0), text.String())
	}
}

// wantStep compares a step's cells, joined by "|".
func (b sheetTab) wantStep(id, want string) {
	b.t.Helper()
	if got := webtest.Eval[string](b.Browser, `[...document.querySelectorAll("#step-`+id+` [name]")].map(f => f.value).join("|")`); got != want {
		b.t.Errorf("step %s holds %s, want %s", id, got, want)
	}
}

func (b sheetTab) waitCell(name, text string) {
	b.t.Helper()
	b.Wait(fmt.Sprintf(`document.querySelector('%s').value === %q`, cellField(name), text))
}

func (b sheetTab) waitState(state string) {
	b.t.Helper()
	b.Wait(`document.querySelector("#saved[data-state=` + state + `]")`)
}

func (b sheetTab) wantText(selector, want string) {
	b.t.Helper()
	if got := b.Text(selector); !strings.Contains(got, want) {
		b.t.Errorf("%s shows %q, want %q", selector, got, want)
	}
}
