package teacher_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/webtest"
)

func downloadedSheets(app *webtest.App, reply webtest.Reply) []tabular.Sheet {
	app.T.Helper()
	sheets, err := tabular.ReadSheets([]byte(reply.Want(200).Body))
	app.Check(err)
	return sheets
}

func sheetText(sheet tabular.Sheet) string {
	var lines []string
	for _, row := range sheet.Rows {
		lines = append(lines, strings.TrimRight(strings.Join(row, "|"), "|"))
	}
	return strings.Join(lines, "\n")
}

func TestGradebookHoldsTheScoresThatCount(t *testing.T) {
	t.Parallel()
	app, ctx := webtest.New(t), t.Context()
	class := app.Class(3)
	for i, details := range []roster.Student{
		{Name: "=1+1", RecordBook: "007", Email: "a@example.org"}, {Name: "Ґонта Яна", RecordBook: "21/08"}, {Name: "Гуць Лев", Email: "c@example.org"},
	} {
		details.Number = i + 1
		app.Check(app.Courses.UpdateStudent(ctx, class.Teacher, class.Group.ID, class.Students[i].ID, details))
	}
	late := app.Assign(class, "levelling", func(a *store.Assignment) {
		a.Title, a.Deadline, a.LateRule, a.LatePenalty = "Lab", new(time.Now().Add(-time.Hour)), store.LateOnce, 0.125
	})
	written := app.Assign(class, "mean", func(a *store.Assignment) { a.Title = "Lab" })
	handIn := func(i int, a store.Assignment) tasks.Receipt {
		task := app.Task(class.Students[i], a)
		return app.Submit(class.Students[i], task, task.Worksheet.Key())
	}
	handIn(0, late)
	app.Check(app.Review.Override(ctx, class.Teacher, handIn(1, late).ID, "", 0.6, "Defended poorly"))
	app.Check(app.Review.SetQuestions(ctx, class.Teacher, written.ID, store.QuestionList{Questions: []string{"Why?"}, Rule: "all", PerStudent: 1}, 0.2, fault.AnyLoss))
	taskID := handIn(0, written).TaskID
	answerAndMark(app, class.Teacher, class.Students[0], taskID, 0.5)

	teacher, path := app.Client(class.Teacher), fmt.Sprintf("/courses/%d/export/gradebook?format=", class.Course.ID)
	const want = "Group|No.|Student|Record book|E-mail|Lab|Lab (2)|Mean|" +
		"Points|Possible so far|In the whole course|Out of 100|ECTS|National grade\n" +
		"SIM-1|1|=1+1|007|a@example.org|87.50|90.00|88.75|17.75|20|20|89|B|good\n" +
		"SIM-1|3|Гуць Лев||c@example.org|||0.00|0|10|20|0|F|fail\nSIM-1|2|Ґонта Яна|21/08||60.00||30.00|6|10|20|30|F|fail"
	if got := sheetText(downloadedSheets(app, teacher.Get(path+"xlsx"))[0]); got != want {
		t.Errorf("the workbook holds\n%s", got)
	}
	teacher.Get(path+"csv").Want(200).Has("\ufeffGroup;No.;", `SIM-1;1;'=1+1;"=""007""";a@example.org;87,50;90,00;88,75;17,75;20;20;89;B;good`+"\r\n")
	for format, want := range map[string]string{
		"moodle-email": "Email address,Student,Lab,Lab (2)\na@example.org,'=1+1,87.50,90.00\nc@example.org,Гуць Лев,-,-\n",
		"moodle-id":    "ID number,Student,Lab,Lab (2)\n007,'=1+1,87.50,90.00\n21/08,Ґонта Яна,60.00,-\n",
	} {
		if got := teacher.Get(path + format).Want(200).Body; got != want {
			t.Errorf("%s is\n%s", format, got)
		}
	}
	other := app.Class(1)
	teacher.Get(fmt.Sprint(path, "csv&group=", other.Group.ID)).Lacks(other.Students[0].Name, "SIM-1")
}

func TestSheetsAndKeysOfEveryLab(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(2)
	teacher := app.Client(class.Teacher)
	for _, lab := range grader.Labs() {
		a := app.Assign(class, lab.ID)
		worksheet, path := app.Task(class.Students[0], a).Worksheet, fmt.Sprintf("/assignments/%d/papers/", a.ID)
		var longest string
		keys := sheetText(sheetNamed(app, teacher.Get(path+"workbook?variants=given&keys=on"), worksheet.Variant().ID))
		for id, value := range worksheet.Solution() {
			for _, cell := range slices.Concat(value...) {
				if cell != "true" && cell != "false" && !strings.Contains(keys, cell) {
					t.Errorf("%s: the key lacks %s of %s", lab.ID, cell, id)
				}
				if len(cell) > len(longest) && !strings.Contains(fmt.Sprint(worksheet.Data()), cell) {
					longest = cell
				}
			}
		}
		teacher.Get(path+"print?variants=given&keys=on").Want(200).Has(longest, class.Students[1].Name)
		teacher.Get(path + "print?variants=given").Want(200).Has(worksheet.Data()[0].Title.EN).Lacks(">" + longest + "<")
		if strings.Contains(sheetText(sheetNamed(app, teacher.Get(path+"workbook?variants=given"), worksheet.Variant().ID)), longest) {
			t.Errorf("%s: the task sheet holds the answer %s", lab.ID, longest)
		}
		// The list of students, 19 sound variants, and the one that stands in for variant 1.
		if lab.ID == "intersection" && len(downloadedSheets(app, teacher.Get(path+"workbook?keys=on"))) != 21 {
			t.Error("the keys of the whole table are not all there")
		}
	}
}

func sheetNamed(app *webtest.App, reply webtest.Reply, name string) tabular.Sheet {
	app.T.Helper()
	for _, sheet := range downloadedSheets(app, reply) {
		if sheet.Name == name {
			return sheet
		}
	}
	app.T.Fatalf("there is no sheet %s", name)
	return tabular.Sheet{}
}

func TestAStudentsDataIsExportedAndErased(t *testing.T) {
	t.Parallel()
	app, ctx := webtest.New(t), t.Context()
	class, elsewhere := app.Class(2), app.Class(0)
	student := class.Students[0]
	app.Check(app.Store.Enrol(ctx, elsewhere.Group.ID, student.ID, 0))
	a, other := app.Assign(class, "levelling"), app.Assign(elsewhere, "mean")
	task := app.Task(student, a)
	receipt := app.Submit(student, task, grader.Sheet{"mu": {{"12,345"}}})
	app.Check(app.Review.Override(ctx, class.Teacher, receipt.ID, "", 0.5, "A comment"))
	_, err := app.Tasks.SaveDraft(ctx, student, app.Task(student, a), store.Draft{"mu.0.0": {Text: "54,321"}})
	app.Check(err)

	teacher, path := app.Client(class.Teacher), fmt.Sprintf("/courses/%d/students/%d", class.Course.ID, student.ID)
	teacher.Get(path).Want(200).Has("50%")
	reply := teacher.Get(path+"/data").Want(200).Has(student.Name, "12,345", "54,321", "A comment").Lacks(a.Seed, class.Students[1].Name, `"mean"`, "argon2")
	if !json.Valid([]byte(reply.Body)) {
		t.Error("the export is not JSON")
	}
	teacher.Post(path+"/erase", nil).Want(422)
	teacher.Post(path+"/erase", url.Values{"sure": {"on"}}).Follow().Has("The account stays").Lacks(student.Name)
	app.Task(student, other)
	app.Check(app.Courses.Archive(ctx, elsewhere.Teacher, elsewhere.Course.ID, true))
	app.Client(elsewhere.Teacher).Post(fmt.Sprintf("/courses/%d/students/%d/erase", elsewhere.Course.ID, student.ID), url.Values{"sure": {"on"}}).
		Follow().Has("data and account are erased")

	var everything string
	app.Check(app.Store.Pool.QueryRow(ctx, `SELECT schema_to_xml('public', true, true, '')::text`).Scan(&everything))
	for _, trace := range []string{student.Name, "12,345", "54,321", "A comment"} {
		if strings.Contains(everything, trace) || !strings.Contains(everything, class.Students[1].Name) {
			t.Errorf("the database still holds %q, or has lost a classmate", trace)
		}
	}
}

func answerAndMark(app *webtest.App, teacher, student access.Actor, taskID int64, credit float64) {
	ctx := app.T.Context()
	written, err := app.Tasks.Written(ctx, student, taskID)
	app.Check(err)
	question := written.Answers[0]
	app.Check(app.Tasks.SaveAnswers(ctx, student, taskID, []tasks.Reply{{Position: question.Position, Question: question.Question, Text: "Because."}}, time.Now()))
	written, err = app.Tasks.Written(ctx, teacher, taskID)
	app.Check(err)
	app.Check(app.Review.MarkAnswer(ctx, teacher, taskID, review.AnswerMark{Position: question.Position, Version: review.AnswerVersion(written.Answers[0].Answer), Credit: credit}))
}
