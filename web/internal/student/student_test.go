package student_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
	"github.com/korelat/korelat/internal/workbook"
)

func TestPagesHonourTheLevelOfFeedback(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	ladder := []string{`id="score"`, `data-verdict="wrong"`, "sign convention"}
	for shown, level := range []store.Feedback{store.FeedbackNone, store.FeedbackScore, store.FeedbackVerdicts, store.FeedbackFull} {
		d := deskIn(app, "levelling", func(a *store.Assignment) { a.Feedback = level })
		student, form := d.Client(d.student), worksheetForm(d.signMistake())
		form.Set("K.0.0", form.Get("K.0.0")+"0")
		preview := fmt.Sprint("/assignments/", d.task.Assignment.ID, "/preview")
		for _, page := range []webtest.Reply{student.Post(d.path+"/submit", form).Follow(), student.Get(d.path), d.Client(d.teacher).Post(preview, form)} {
			page.Want(http.StatusOK).Has(ladder[:shown]...).Lacks(ladder[shown:]...)
		}
		if home := student.Get("/"); level == store.FeedbackNone {
			home.Has("Received").Lacks(`class="stat"`)
		}
	}
}

func TestStaleFormUndoesNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "levelling")
	student := d.Client(d.student)
	student.Post(d.path+"/save", url.Values{"W.0.0": {"10"}, "W.1.0": {"2"}, "base": {`{}`}}).Follow()
	student.Post(d.path+"/save", url.Values{"W.0.0": {"1"}, "W.2.0": {"3"}, "base": {`{"W.0.0": "1"}`}}).Follow().
		Has(`value="10"`, `value="2"`, `value="3"`)
}

func TestRefusedSheetIsKept(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "levelling", func(a *store.Assignment) { a.Deadline = new(time.Now().Add(time.Hour)) })
	d.Clock.Advance(2 * time.Hour)
	typed := `"><script>`
	d.Client(d.student).Post(d.path+"/submit", url.Values{"W.0.0": {typed}}).Want(http.StatusConflict).Has("deadline", "&#34;&gt;&lt;script&gt;")
	if d.saved()["W.0.0"].Text != typed || d.attemptsUsed() != 0 {
		t.Errorf("the draft is %v", d.saved())
	}
	d.Client(d.teacher).Get(d.path).Want(http.StatusOK).Lacks(typed, `id="submit"`)
}

func TestStudentSeesTheTeachersOverride(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "levelling")
	receipt := d.Submit(d.student, d.task, d.signMistake())
	d.Client(d.teacher).Post(fmt.Sprint("/submissions/", receipt.ID, "/override"), url.Values{"step": {"K"}, "credit": {"100"}, "comment": {"A slip of the pen"}}).Follow()
	d.Client(d.student).Get(fmt.Sprint("/attempts/", receipt.ID)).Has("A slip of the pen", `id="second-look"`)
}

func TestSheetFromTheAPIIsShownInItsShape(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "levelling")
	receipt := d.Submit(d.student, d.task, grader.Sheet{"W": {{"11.5", "12.5", "13.5"}}})
	d.Client(d.student).Get(fmt.Sprint("/attempts/", receipt.ID)).Has("11.5", "12.5", "13.5")
	if d.saved()["W.2.0"].Text != "13.5" {
		t.Errorf("the next attempt starts from %v", d.saved())
	}
}

func TestPreviewAndPracticeStoreNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "intersection")
	practice, err := d.Tasks.Practice(t.Context(), d.student, d.task.Task.ID, 2)
	d.Check(err)
	for path, visit := range map[string]struct {
		actor     access.Actor
		worksheet *grader.Worksheet
	}{
		d.path + "/practice/2": {d.student, practice.Worksheet},
		fmt.Sprint("/assignments/", d.task.Assignment.ID, "/preview"): {d.teacher, d.task.Worksheet},
	} {
		client := d.Client(visit.actor)
		client.Post(path, worksheetForm(visit.worksheet.Key())).Want(http.StatusOK).Has("100%", "All correct")
		client.Post(path, url.Values{"r.0.0": {"two"}}).Want(http.StatusUnprocessableEntity).Has(`value="two"`)
		client.Get(path + "/solution").Want(http.StatusOK).Has(`class="ellipse"`)
		filled, err := workbook.Write(visit.worksheet, workbook.Options{Answers: grader.Sheet{"r": {{"123.25"}}}})
		d.Check(err)
		client.Upload(path+"/workbook", nil, "workbook", "a.xlsx", filled).Want(http.StatusOK).Has(`value="123.25"`)
		client.Upload(path+"/workbook", nil, "workbook", "a.xlsx", []byte(client.Get(path+"/workbook").Body)).
			Want(http.StatusUnprocessableEntity).Has("No yellow cell")
	}
	if d.attemptsUsed() != 0 || len(d.saved()) != 0 {
		t.Errorf("%d attempts and the draft %v were stored", d.attemptsUsed(), d.saved())
	}
	off := deskIn(d.App, "mean", func(a *store.Assignment) { a.Practice = false })
	off.Client(off.student).Get(off.path).Lacks("/practice/")
	off.Client(off.student).Get(off.path + "/practice/1/solution").Want(http.StatusForbidden)
}
