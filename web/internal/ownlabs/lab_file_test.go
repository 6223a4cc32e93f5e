package ownlabs_test

import (
	"bytes"
	"fmt"
	"html"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/webtest"
)

const plotFile = `# Ділянка: сторони й площа.
id = "plot"
title = "Площа ділянки"

[[data]]
id = "S"
title = "Сторони"
unit = "m"
labels = ["a", "b"]
example = [41.25, 18.73]
simulate = "uniform(10, 90, 2)"

[[step]]
id = "P"
title = "Площа"
formula = "S[1] * S[2]"
decimals = 1
`

var (
	inputTag    = regexp.MustCompile(`<input ([^>]*)name="([^"]+)"[^>]*? value="([^"]*)"([^>]*)>`)
	textareaTag = regexp.MustCompile(`<textarea [^>]*name="([^"]+)"[^>]*>\n([^<]*)<`)
	saveButton  = regexp.MustCompile(`value="(save \w+)"`)
)

// formOn is what a browser would send from a page, with the button that saves if it has one.
func formOn(page webtest.Reply) url.Values {
	form := url.Values{}
	for _, m := range inputTag.FindAllStringSubmatch(page.Body, -1) {
		if !strings.Contains(m[1], `"radio"`) && !strings.Contains(m[1], `"checkbox"`) || strings.Contains(m[4], "checked") {
			form.Set(m[2], html.UnescapeString(m[3]))
		}
	}
	for _, m := range textareaTag.FindAllStringSubmatch(page.Body, -1) {
		form.Set(m[1], html.UnescapeString(m[2]))
	}
	if m := saveButton.FindStringSubmatch(page.Body); m != nil {
		form.Set("action", m[1])
	}
	return form
}

func uploadLab(app *webtest.App, class coursetest.Class, file string) webtest.Reply {
	return app.Client(class.Teacher).Upload(ownLabsPath(class)+"/import", nil, "file", "lab.toml", []byte(file))
}

func saveLab(app *webtest.App, class coursetest.Class, tried webtest.Reply) (path, reference string) {
	app.T.Helper()
	path, _, _ = strings.Cut(app.Client(class.Teacher).Post(ownLabsPath(class)+"/editor", formOn(tried.Want(200))).Want(303).Location(), "?")
	return path, "own-" + path[strings.LastIndex(path, "/")+1:]
}

func TestALabFileIsKeptAsNotepadSavedIt(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	for _, saved := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1251,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		file, err := saved.NewEncoder().String(strings.ReplaceAll(plotFile, "\n", "\r\n"))
		app.Check(err)
		path, _ := saveLab(app, class, uploadLab(app, class, file).Has("772.6", "right work passes"))
		if got := app.Client(class.Teacher).Get(path + "/export?format=toml").Want(200).Body; got != plotFile {
			t.Errorf("in %v the file became\n%s", saved, got)
		}
	}
}

func TestAFaultyLabFileIsExplained(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	uploadLab(app, class, strings.Replace(plotFile, `"Площа"`, `«Площа»`, 1)).Want(422).Has("line 15", "quotes must be straight")
	uploadLab(app, class, strings.Replace(plotFile, "decimals", "decimal", 1)).Want(422).Has("step P, decimal: unknown key")
	uploadLab(app, class, plotFile+strings.Repeat("#", grader.MaxLabFileBytes)).Want(422).Has("larger than 128 KB")
	uploadLab(app, class, "").Want(422).Has("needs a title", "needs some data")
	form := formOn(uploadLab(app, class, strings.Replace(plotFile, "S[2]", "Z[2]", 1)).Want(422).Has("S[1] * <mark>Z</mark>[2]"))
	form.Set("step.0.formula", "S[1] * S[2]")
	form.Set("action", "try")
	saveLab(app, class, app.Client(class.Teacher).Post(ownLabsPath(class)+"/editor", form))
}

func TestOnlyWhatWasTriedIsSavedAndWarningsDoNotStopIt(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	teacher, form := app.Client(class.Teacher), formOn(uploadLab(app, class, plotFile))
	form.Set("require.0.formula", "P < 0")
	again := teacher.Post(ownLabsPath(class)+"/editor", form).Want(200).Has("No variants can be generated", "Save all the same")
	teacher.Get(ownLabsPath(class)).Lacks("Площа ділянки")
	_, reference := saveLab(app, class, again)

	_, err := app.Assignments.Assign(t.Context(), class.Teacher, assignments.Default(class.Course.ID, reference), []int64{class.Group.ID})
	app.Refused(err, fault.Invalid)
	teacher.Get(ownLabsPath(class)+"/starter?format=csv&lab="+reference).Want(200).Has("S[1]", "41")
}

func TestTheEditorIsBounded(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	teacher, path := app.Client(class.Teacher), ownLabsPath(class)+"/editor"
	form := formOn(uploadLab(app, class, plotFile))
	form.Set("action", "check")
	form.Set("step.0.formula", "sum(inverse(identity(100)) @ inverse(identity(100) * S[1]))")
	teacher.Post(path, form).Want(200).Has("operations", "identity(100)")
	form.Set("step.0.formula", strings.Repeat("1+", 3000)+"1")
	teacher.Post(path, form).Want(200).Has("up to 4000 characters", form.Get("step.0.formula"))
	form.Set("source", strings.Repeat("x", 2<<20))
	teacher.Post(path, form).Want(413)
	teacher.Get(path + "?from=levelling").Want(404)
}

func TestALabFileMovesLikeANetwork(t *testing.T) {
	t.Parallel()
	app, other := webtest.New(t), webtest.New(t)
	class, stranger, otherClass := app.Class(1), app.Class(0), other.Class(0)
	teacher := app.Client(class.Teacher)
	path, reference := saveLab(app, class, uploadLab(app, class, plotFile))
	teacher.Get(path+"/copy").Follow().Has("Площа ділянки", "S[1] * S[2]")
	app.Client(stranger.Teacher).Get(ownLabsPath(stranger) + "/editor?from=" + reference).Want(404)
	teacher.Upload(ownLabsPath(class)+"/tables", url.Values{"lab": {reference}}, "file", "Група 1.csv", []byte("variant;S[1];S[2]\n1;20,5;30\n")).
		Follow().Has("Сторони: S, m (a … b)")

	exported := teacher.Get(path + "/export").Want(200).Has("20.5").Body
	imported := uploadLab(other, otherClass, exported).Want(303).Location()
	if again := other.Client(otherClass.Teacher).Get(imported + "/export").Body; again != exported {
		t.Errorf("the lab changed on the way:\n%s", again)
	}
	uploadLab(other, otherClass, strings.Replace(exported, "* S[2]", "* Z", 1)).Want(422).Has("Step P, formula")

	app.Assign(class, reference)
	next, err := app.Courses.Copy(t.Context(), class.Teacher, class.Course.ID, courses.CopyOptions{Title: "Next year"})
	app.Check(err)
	labs, err := app.Catalogue.Labs(t.Context(), class.Teacher, next.ID)
	app.Check(err)
	if copied := labs[len(labs)-1]; string(copied.Lab.File()) != plotFile || copied.Reference == reference {
		t.Errorf("next year has %s:\n%s", copied.Reference, copied.Lab.File())
	}
	teacher.Get(fmt.Sprintf("/courses/%d/assignments", next.ID)).Has("Площа ділянки")
	teacher.Get(fmt.Sprintf("/courses/%d/labs", next.ID)).Has("Група 1")
}

// markupFile has text that a page or a spreadsheet could take for its own, wherever a file has text.
var markupFile = strings.ReplaceAll(`id = "markup"
title = 'TEXT'
task = 'TEXT'
[[data]]
id = "x"
title = 'TEXT'
symbol = 'TEXT'
unit = 'TEXT'
labels = ['TEXT', 'b']
example = [3.17, 4.29]
simulate = "uniform(2, 9, 2)"
[[step]]
id = "y"
title = 'TEXT'
symbol = 'TEXT'
unit = 'TEXT'
hint = 'TEXT'
why = 'TEXT'
labels = ['TEXT', 'b']
columns = ['TEXT', 'd']
formula = "columns(x^2, x^3)"
mistakes = [{ formula = "columns(x, x)", says = 'TEXT' }]
`, "TEXT", `=1+1"><img id=stray>%s{{.}}`)

func TestASavedLabHasEveryPageAndItsTextStaysText(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	tried := uploadLab(app, class, markupFile)
	path, reference := saveLab(app, class, tried)
	assignment := app.Assign(class, reference, func(a *store.Assignment) { a.SolutionRelease = store.ReleaseNow })
	teacher, student, task := app.Client(class.Teacher), app.Client(class.Students[0]), app.Task(class.Students[0], assignment)
	mistakes := task.Worksheet.Mistakes()
	attempt := app.Submit(class.Students[0], task, task.Worksheet.Simulate(grader.Simulation{Mistake: mistakes[len(mistakes)-1]}))
	starter := teacher.Get(ownLabsPath(class) + "/starter?lab=" + reference).Want(200).Body
	table := teacher.Upload(ownLabsPath(class)+"/tables", url.Values{"lab": {reference}}, "file", "t.xlsx", []byte(starter)).Follow()

	taskPath, assignmentPath := fmt.Sprint("/tasks/", task.Task.ID), fmt.Sprint("/assignments/", assignment.ID)
	for i, page := range []webtest.Reply{
		tried, table, teacher.Get(path), teacher.Get(ownLabsPath(class)), teacher.Get(assignmentPath),
		teacher.Get(assignmentPath + "/marking"), teacher.Get(assignmentPath + "/papers/print"),
		teacher.Get(fmt.Sprint("/submissions/", attempt.ID)), student.Get(fmt.Sprint("/attempts/", attempt.ID)),
		student.Get(taskPath), student.Get(taskPath + "/example"), student.Get(taskPath + "/practice/1"), student.Get(taskPath + "/solution"),
	} {
		if body := page.Want(200).Has("<img id=stray>").Body; strings.Contains(body, "<img id=stray") || strings.Contains(body, "%!") {
			t.Errorf("page %d does not keep the lab's text as text", i)
		}
	}

	book, err := tabular.OpenWorkbook([]byte(student.Get(taskPath + "/workbook").Want(200).Body))
	app.Check(err)
	texts := 0
	for _, sheet := range book.GetSheetList() {
		cells, err := book.SearchSheet(sheet, "stray", true)
		app.Check(err)
		for _, cell := range cells {
			if formula, _ := book.GetCellFormula(sheet, cell); formula != "" {
				t.Errorf("%s!%s is the formula %s", sheet, cell, formula)
			}
		}
		texts += len(cells)
	}
	if texts == 0 {
		t.Error("the workbook has none of the lab's text")
	}
}

// BenchmarkEditorCheck times what a pause in typing costs the server, with a lab of 60 steps.
func BenchmarkEditorCheck(b *testing.B) {
	app := webtest.New(b)
	class, file := app.Class(0), plotFile
	for n := range 59 {
		file += fmt.Sprintf("[[step]]\nid = \"y%d\"\nformula = \"sqrt(P + sum(S^2)) / %d\"\n", n, n+1)
	}
	teacher, form := app.Client(class.Teacher), formOn(uploadLab(app, class, file).Want(200))
	form.Set("action", "check")
	for b.Loop() {
		teacher.Post(ownLabsPath(class)+"/editor", form).Want(200)
	}
}

func TestEveryBuiltInLabFileCanBeCopied(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	teacher, path := app.Client(class.Teacher), ownLabsPath(class)
	for _, lab := range grader.Labs() {
		if lab.File() == nil {
			teacher.Get(path + "/editor?from=" + lab.ID).Want(404)
			continue
		}
		form := formOn(teacher.Get(path + "/editor?from=" + lab.ID).Want(200))
		form.Set("action", "try")
		saved, _ := saveLab(app, class, teacher.Post(path+"/editor", form))
		if got := teacher.Get(saved + "/export?format=toml").Body; got != string(lab.File()) {
			t.Errorf("the copy of %s is\n%s", lab.ID, got)
		}
	}
}

func TestAnExportOfTheFirstReleaseImports(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	exported, err := os.ReadFile("testdata/network-export-1.json")
	app.Check(err)
	path := uploadLab(app, class, string(exported)).Want(303).Location()
	if again := app.Client(class.Teacher).Get(path + "/export").Body; again != string(exported) {
		t.Errorf("it is exported as\n%s", again)
	}
}

func TestATableOnALaterSheetIsRead(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	_, reference := saveLab(app, class, uploadLab(app, class, plotFile))
	upload := func(path, side string) webtest.Reply {
		var book bytes.Buffer
		app.Check(tabular.WriteXLSX(&book, tabular.Sheet{Name: "Титул", Rows: [][]string{{"Лабораторна робота 3"}}},
			tabular.Sheet{Name: "Числа", Rows: [][]string{{"варіант", "S[1]", "S[2]"}, {"1", side, "30"}}}))
		return app.Client(class.Teacher).Upload(path, url.Values{"lab": {reference}}, "file", "t.xlsx", book.Bytes())
	}
	upload(ownLabsPath(class)+"/tables", "багато").Want(422).Has("Числа: row 2, column S[1]")
	table := upload(ownLabsPath(class)+"/tables", "20.5").Want(303).Location()
	upload(table, "77.25").Follow().Has("77.25")
}
