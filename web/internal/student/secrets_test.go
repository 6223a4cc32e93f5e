package student_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/webtest"
)

var writtenValue = regexp.MustCompile(`\b\d+°\d\d(?:′\d\d)?[.,]\d+[′″]|\b\d+[.,]\d+\b`)

// preciseValues finds the numbers and angles of five digits or more. Shorter ones would match an answer by chance.
func preciseValues(text string) []reading.Value {
	var values []reading.Value
	for _, written := range writtenValue.FindAllString(text, -1) {
		value, err := reading.Number(written, reading.None)
		if strings.Contains(written, "°") {
			value, err = reading.Angle(written)
		}
		if err == nil && value.X/value.Place >= 1e4 {
			values = append(values, value)
		}
	}
	return values
}

// keyValuesIn lists the values in a text that are an answer, rounded or not, and no part of the task's data.
func keyValuesIn(text string, worksheet *grader.Worksheet) []string {
	key, given := preciseValues(fmt.Sprint(worksheet.Key())), preciseValues(fmt.Sprint(worksheet.Data(), worksheet.Steps()))
	var found []string
	for _, value := range preciseValues(text) {
		isNear := func(other reading.Value) bool { return math.Abs(other.X-value.X) <= value.Place/2 }
		if slices.ContainsFunc(key, isNear) && !slices.ContainsFunc(given, isNear) {
			found = append(found, strconv.FormatFloat(value.X, 'f', -1, 64))
		}
	}
	return found
}

func unzippedText(d desk, data string) string {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	d.Check(err)
	var text []byte
	for _, part := range archive.File {
		content, err := fs.ReadFile(archive, part.Name)
		d.Check(err)
		text = append(text, content...)
	}
	return string(text)
}

func TestNoReplyHoldsTheKeyBeforeItIsReleased(t *testing.T) {
	t.Parallel()
	app, caught := webtest.New(t), 0
	for _, lab := range grader.Labs() {
		d := deskIn(app, lab.ID, func(a *store.Assignment) { a.MaxAttempts, a.SolutionRelease = 2, store.ReleaseAfterAttempts })
		student, worksheet := d.Client(d.student), d.task.Worksheet
		guesses := tasks.SheetOf(worksheet, func(name string) string {
			if step, _ := tasks.StepOf(worksheet.Steps(), name); step.Kind == grader.YesNo {
				return "true"
			}
			return "7"
		})
		fresh := student.Get(d.path).Want(http.StatusOK).Body
		replies := map[string]string{
			"worksheet":  fresh,
			"draft":      student.Do(http.MethodPost, d.path+"/draft", "application/json", []byte(`{"r.0.0": {"text": "7", "at": 1}}`)).Want(http.StatusOK).Body,
			"feedback":   student.Post(d.path+"/submit", worksheetForm(guesses)).Follow().Body,
			"next sheet": student.Get(d.path).Want(http.StatusOK).Body,
			"workbook":   unzippedText(d, student.Get(d.path+"/workbook").Want(http.StatusOK).Body),
			"home":       student.Get("/").Want(http.StatusOK).Body,
			"solution":   student.Get(d.path + "/solution").Want(http.StatusForbidden).Body,
			"preview":    student.Get(fmt.Sprint("/assignments/", d.task.Assignment.ID, "/preview/solution")).Want(http.StatusForbidden).Body,
		}
		attempt := fmt.Sprint("/attempts/", *d.Task(d.student, d.task.Assignment).Task.LastSubmissionID)
		replies["report"] = student.Get(attempt + "/report").Want(http.StatusOK).Body
		replies["checks"] = student.Post(d.path+"/checks", worksheetForm(guesses)).Want(http.StatusOK).Body
		replies["live key"] = student.Get(d.path + "/key").Want(http.StatusForbidden).Body
		for _, part := range []string{"", "formula", "value"} {
			query := "/solution?cell=0&step=" + worksheet.StepIDs()[1] + "&part=" + part
			replies["working "+part] = student.Get(d.path + query).Want(http.StatusForbidden).Body
		}
		for _, link := range regexp.MustCompile(`/static/[^"]+\.js`).FindAllString(fresh, -1) {
			replies[link] = student.Get(link).Want(http.StatusOK).Body
		}
		for name, reply := range replies {
			if leaked := keyValuesIn(reply, worksheet); leaked != nil {
				t.Errorf("%s: the %s holds %v", lab.ID, name, leaked)
			}
			for _, drawn := range []string{`class="note"`, `class="ellipse"`, `class="interval"`, `class="measurement"`} {
				if strings.Contains(reply, drawn) {
					t.Errorf("%s: the %s has a solved drawing", lab.ID, name)
				}
			}
		}
		d.Submit(d.student, d.task, guesses)
		if keyValuesIn(student.Get(d.path+"/solution").Want(http.StatusOK).Body, worksheet) != nil {
			caught++
		}
	}
	if caught < 12 {
		t.Errorf("the search finds the key in only %d released solutions, so it proves little", caught)
	}
}

func TestFormDoesNotTellWhetherAStepApplies(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	for _, lab := range []string{"double", "double-weighted"} {
		class := app.Class(30)
		assignment, forms := app.Assign(class, lab), map[string]string{}
		for _, student := range class.Students {
			task := app.Task(student, assignment)
			if systematic := task.Worksheet.Key()["systematic"][0][0]; forms[systematic] == "" {
				path := fmt.Sprint("/tasks/", task.Task.ID)
				page := strings.ReplaceAll(app.Client(student).Get(path).Body, path+"/", "")
				forms[systematic] = page[strings.Index(page, `class="steps"`):strings.Index(page, `class="hand-in`)]
			}
		}
		if len(forms) != 2 || forms["true"] != forms["false"] {
			t.Errorf("%s: the steps differ with and without a systematic error (%d kinds seen)", lab, len(forms))
		}
	}
}
