package student_test

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
)

var markup = regexp.MustCompile(`<[^>]*>`)

// words is what a page says, with formulas run together.
func words(page webtest.Reply) string {
	return html.UnescapeString(markup.ReplaceAllString(page.Body, ""))
}

func TestEveryLabsLessonsAreLight(t *testing.T) {
	app := webtest.New(t)
	for _, lab := range grader.Labs() {
		d := deskIn(app, lab.ID)
		student := d.Client(d.student)
		student.SetCookie("korelat_language", "uk")
		report := student.Post(d.path+"/submit", worksheetForm(d.task.Worksheet.Solution())).Location() + "/report"
		for _, path := range []string{d.path, d.path + "/example", d.path + "/practice/1", d.path + "/practice/1/solution", report} {
			size := len(student.Get(path).Want(http.StatusOK).Body)
			if t.Log(lab.ID, path, size>>10, "KB"); size > 150_000 {
				t.Errorf("%s: %s takes %d bytes", lab.ID, path, size)
			}
		}
	}
}

func TestACellsLinkShowsItsWorkingWithoutScripts(t *testing.T) {
	d := newDesk(t, "levelling-two-loops")
	student, path := d.Client(d.student), d.path+"/example"
	const second = "=11.657+6.290−18.617="
	if page := words(student.Get(path).Want(http.StatusOK).Has("Polygon 2–3–4–2", "?step=W&amp;cell=1#step-W")); strings.Contains(page, second) {
		t.Error("the second misclosure is worked out before it is asked for")
	}
	if page := words(student.Get(path + "?step=W&cell=1").Want(http.StatusOK)); !strings.Contains(page, second) {
		t.Errorf("the second misclosure is not worked out:\n%s", page)
	}
	student.Get(path + "?step=W&cell=2").Want(http.StatusNotFound)
	student.Get(path + "?step=nothing").Want(http.StatusNotFound)
}

func TestSelfChecksCostNothingAtAnyLevelOfFeedback(t *testing.T) {
	d := newDesk(t, "levelling", func(a *store.Assignment) { a.Feedback = store.FeedbackNone })
	student, sheet := d.Client(d.student), d.task.Worksheet.Solution()
	states := func(want string) {
		t.Helper()
		body := student.Post(d.path+"/checks", worksheetForm(sheet)).Want(http.StatusOK).Body
		if got := strings.Join(regexp.MustCompile(`holds|fails|waiting`).FindAllString(body, -1), " "); got != want {
			t.Errorf("the checks are %s, want %s", got, want)
		}
	}
	states("holds holds holds holds")
	sheet["V"][0][0] = "500"
	delete(sheet, "Q")
	states("holds waiting fails holds")
	if d.attemptsUsed() != 0 || len(d.saved()) != 0 {
		t.Error("checking used an attempt or stored a cell")
	}
}

func TestFeedbackLeadsToTheStepOnOtherData(t *testing.T) {
	d := newDesk(t, "levelling")
	d.Client(d.student).Post(d.path+"/submit", worksheetForm(d.signMistake())).Follow().
		Has(d.path+"/example#step-K", d.path+"/practice/1#step-K").Lacks("part=formula")
}

func TestReportHasTheStudentsOwnWorkAndNoMoreOfTheMark(t *testing.T) {
	app := webtest.New(t)
	for _, level := range []store.Feedback{store.FeedbackFull, store.FeedbackScore, store.FeedbackNone} {
		d := deskIn(app, "levelling", func(a *store.Assignment) { a.Feedback = level })
		student, sheet := d.Client(d.student), d.signMistake()
		sheet["A"][0], sheet["W"][0][0] = []string{"0", "-2", "0", "1", "0", "0"}, "12.3"
		report := student.Get(student.Post(d.path+"/submit", worksheetForm(sheet)).Location() + "/report").Want(http.StatusOK)
		report.Has(d.student.Name, sheet["K"][0][0], "<svg")
		if !strings.Contains(words(report), "−2·v2+v4+12.3=0") {
			t.Errorf("%s: the student's own first condition is not written out", level)
		}
		shown := fmt.Sprint(strings.Contains(report.Body, "data-verdict"), strings.Contains(report.Body, `id="score"`))
		if want := fmt.Sprint(level == store.FeedbackFull, level != store.FeedbackNone); shown != want {
			t.Errorf("%s: verdicts and score are shown %s, want %s", level, shown, want)
		}
	}
}

func TestTeacherDownloadsTheLiveKey(t *testing.T) {
	d := newDesk(t, "levelling")
	teacher := d.Client(d.teacher)
	for _, path := range []string{d.path, fmt.Sprint("/assignments/", d.task.Assignment.ID, "/preview")} {
		teacher.Get(path + "/solution").Want(http.StatusOK).Has(path + "/key")
		if !strings.Contains(unzippedText(d, teacher.Get(path+"/key").Want(http.StatusOK).Body), "MINVERSE(") {
			t.Errorf("%s/key has no formulas", path)
		}
	}
}
