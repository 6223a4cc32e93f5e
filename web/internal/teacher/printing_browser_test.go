package teacher_test

import (
	"bytes"
	"fmt"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	goqr "github.com/piglig/go-qr"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
)

func TestTaskSheetsPrintOnOnePageEach(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(2)
	b, due := app.Browser(class.Teacher), time.Now().Add(time.Hour)
	for _, lab := range grader.Labs() {
		a := app.Assign(class, lab.ID, func(a *store.Assignment) {
			a.GroupDates = []store.GroupDates{{GroupID: class.Group.ID, Dates: store.Dates{GroupDeadline: &due}}}
		})
		questions := store.QuestionList{Questions: []string{"Що таке вага?", "Що таке нев’язка?"}, Rule: store.QuestionsToAll}
		app.Check(app.Review.SetQuestions(t.Context(), class.Teacher, a.ID, questions, 0, ""))
		b.Go(fmt.Sprintf("/assignments/%d/papers/print?variants=given", a.ID))
		head := b.Text(".running thead")
		if !strings.Contains(head, "Simulated student") || !strings.Contains(head, localtime.Format(due, class.Course.TimeZone)) ||
			!strings.Contains(b.Text(".paper"), "Що таке вага?") {
			t.Errorf("%s: the sheet lacks the name, deadline or questions: %s", lab.ID, head)
		}
		if pages := webtest.PageCount(b.Print("task-" + lab.ID)); pages != len(class.Students) {
			t.Errorf("%s: two task sheets take %d pages", lab.ID, pages)
		}
	}
	b.Audit("task-sheets")
}

func TestLongTaskSheetNamesItsStudentOnEveryPage(t *testing.T) {
	t.Parallel()
	reader, err := exec.LookPath("pdftotext")
	if err != nil {
		t.Skip("no pdftotext")
	}
	app := webtest.New(t)
	class := app.Class(1)
	b := app.Browser(class.Teacher)
	b.Go(fmt.Sprintf("/assignments/%d/papers/print?variants=given", app.Assign(class, app.OwnLab(class, grader.ByCorrelates, 80)).ID))
	pdf, read := b.Print("task-long"), exec.CommandContext(t.Context(), reader, "-", "-")
	read.Stdin = bytes.NewReader(pdf)
	text, err := read.Output()
	app.Check(err)
	if pages, named := webtest.PageCount(pdf), strings.Count(string(text), class.Students[0].Name); pages < 2 || named != pages {
		t.Errorf("%d of %d pages have the name", named, pages)
	}
}

func TestSlipsQRCodeOpensTheSlip(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	_, err := app.Courses.AddStudent(t.Context(), class.Teacher, class.Group.ID, roster.Student{Name: "Змодельований Студент"})
	app.Check(err)
	b := app.Browser(class.Teacher)
	b.Go(fmt.Sprint("/groups/", class.Group.ID))
	b.Follow("#slips button")
	b.Audit("slips-qr")
	picture, err := png.Decode(bytes.NewReader(b.Picture(".qr")))
	app.Check(err)
	read, err := goqr.Decode(picture)
	if want := webtest.Eval[string](b, `document.querySelector(".slip a").href`); err != nil || read != want {
		t.Errorf("the code reads %q (%v), want %q", read, err, want)
	}
}

func TestGradeSheetOfALargeGroupPrintsOnOnePage(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	list := courses.RosterImport{Group: class.Group.Name}
	for i := range 40 {
		name := fmt.Sprintf("Змодельована Студентка Олександрівна %02d", i+1)
		list.Students = append(list.Students, roster.Student{Name: name, RecordBook: fmt.Sprintf("00%04d", i)})
	}
	plan, err := app.Courses.ImportRoster(t.Context(), class.Teacher, class.Course.ID, list)
	app.Check(err)
	for range 15 {
		task, err := app.Store.StudentTask(t.Context(), app.Assign(class, "mean").ID, plan.Groups[0].Lines[0].UserID)
		app.Check(err)
		app.Check(app.Gradebook.SetMark(t.Context(), class.Teacher, task.ID, store.TeacherMark{GivenScore: new(0.555)}, ""))
	}
	b := app.Browser(class.Teacher)
	b.Go(fmt.Sprintf("/courses/%d/grades/sheet", class.Course.ID))
	if pages := webtest.PageCount(b.Print("grade-sheet-large")); pages != 1 {
		t.Errorf("in Chromium it takes %d pages", pages)
	}

	office, err := exec.LookPath("soffice")
	if err != nil {
		webtest.Missing(t, "no LibreOffice")
	}
	dir, teacher := t.TempDir(), app.Client(class.Teacher)
	teacher.SetCookie("korelat_language", "uk")
	file := teacher.Get(fmt.Sprintf("/courses/%d/export/gradebook?format=sheet", class.Course.ID)).Want(200).Body
	app.Check(os.WriteFile(filepath.Join(dir, "sheet.xlsx"), []byte(file), 0o600))
	convert := exec.CommandContext(t.Context(), office, "-env:UserInstallation=file://"+dir, "--headless", "--convert-to", "pdf", "sheet.xlsx")
	convert.Dir = dir
	app.Check(convert.Run())
	pdf, err := os.ReadFile(filepath.Join(dir, "sheet.pdf"))
	app.Check(err)
	if b.Keep("grade-sheet-xlsx.pdf", pdf); webtest.PageCount(pdf) != 1 {
		t.Errorf("in LibreOffice it takes %d pages", webtest.PageCount(pdf))
	}
}
