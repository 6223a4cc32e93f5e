package ownlabs_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/webtest"
)

// An author uses a page by the words that it shows.
type author struct{ *webtest.Browser }

// find returns a selector for the visible element with a text, within the fieldset that has the legend, if one is given.
// For a label it is that of its field.
func (a author) find(legend, text string) string {
	script := fmt.Sprintf(`(() => {
		const shown = (root, kinds, text) => [...root.querySelectorAll(kinds)].find(e =>
			e.checkVisibility() && !e.ariaHidden && (e.title || e.innerText).trim().startsWith(text));
		const root = %q ? shown(document, "legend", %[1]q).parentElement : document.querySelector("main");
		const found = shown(root, "label, button, summary, a", %q);
		const target = found.control && found.control.type !== "radio" ? found.control : found;
		document.querySelector("[data-found]")?.removeAttribute("data-found");
		return target.toggleAttribute("data-found") })()`, legend, text)
	a.Wait(script)
	return "[data-found]"
}

// fill takes label, value, label, value.
func (a author) fill(legend string, pairs ...string) {
	for i := 0; i < len(pairs); i += 2 {
		a.Fill(a.find(legend, pairs[i]), pairs[i+1])
	}
}

func (a author) press(legend, text string) { a.Click(a.find(legend, text)) }

func (a author) follow(text string) { a.Follow(a.find("", text)) }

// assignAndOpen assigns the lab whose page is open, and returns the first student at their task, with their data by column.
func (a author) assignAndOpen(app *webtest.App, class coursetest.Class) (*webtest.Browser, map[string]string) {
	a.follow("Призначити групам")
	a.Follow("main form[method=post] button.primary")
	tasks, err := app.Tasks.List(app.T.Context(), class.Students[0])
	app.Check(err)
	task := app.Task(class.Students[0], tasks[0].Assignment)
	student, variant, data := app.Browser(class.Students[0]), task.Worksheet.Variant(), map[string]string{}
	student.Go(fmt.Sprint("/tasks/", task.Task.ID))
	for i, column := range variant.Columns {
		data[column] = variant.Rows[0][i]
	}
	return student, data
}

func number(app *webtest.App, text string) (value float64) {
	for i, part := range strings.Fields(text) { // an angle comes out in degrees
		x, err := strconv.ParseFloat(part, 64)
		app.Check(err)
		value += x / math.Pow(60, float64(i))
	}
	return value
}

// handIn fills the student's cells in order, and returns the score.
func handIn(student *webtest.Browser, cells ...string) string {
	path := student.Path()
	for i, cell := range cells {
		name := webtest.Eval[string](student, fmt.Sprintf(`document.querySelectorAll(".step .cell [name]")[%d].name`, i))
		student.Fill(fmt.Sprintf("[name=%q]", name), strings.Replace(cell, ".", ",", 1))
	}
	student.Follow("#submit")
	page := student.Text("#score") + "\n" + student.Text("main")
	student.Go(path)
	return page
}

func TestFromAnEmptyEditorToAMarkedSheet(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	a := author{app.Browser(class.Teacher)}
	a.Go(ownLabsPath(class))
	a.follow("Відкрити редактор")
	a.Audit("editor-empty")
	a.fill("", "Назва роботи", "Горизонтальне прокладання", "Умова завдання", "Знайдіть середню довжину лінії та її прокладання.")
	a.fill("Величина 1", "Ім’я у формулах", "D", "Одиниця", "м", "Назва", "Виміри лінії", "Значення в прикладі", "120,41; 120,47; 120,38")
	a.press("Величина 1", "приклад із похибкою")
	a.fill("Величина 1", "Середня квадратична похибка", "0,2")
	a.press("", "Додати величину")
	a.fill("Величина 2", "Ім’я у формулах", "nu", "Одиниця", "кут", "Назва", "Кут нахилу", "Значення в прикладі", "6 30")
	a.press("Величина 2", "випадкове в межах")
	a.fill("Величина 2", "Від", "3", "До", "9 30")

	a.fill("Крок 1", "Ім’я у формулах", "d", "Одиниця", "м", "Назва", "Прокладання", "Формула", "L * cos(nu)", "Знаків після коми", "2")
	a.press("", "Додати крок")
	a.fill("Крок 2", "Ім’я у формулах", "L", "Одиниця", "м", "Назва", "Середнє", "Формула", "sum(D) / cont(D)", "Знаків після коми", "3")
	a.WaitText("функції «cont»")
	a.Wait(`[...document.querySelectorAll("mark")].some(mark => mark.innerText === "cont")`)
	a.Audit("editor-fault")
	a.fill("Крок 2", "Формула", "sum(D) / count(D)")
	a.WaitText("120,420")
	a.WaitText("читає лише кроки вище")
	a.press("Крок 2", "Вище")
	a.WaitText("119,6")
	a.press("Крок 2", "Ще: допуск")
	a.press("Крок 2", "Додати типову помилку")
	a.fill("Типова помилка 1", "Хибна формула", "L * sin(nu)", "Що сказати", "Це перевищення, а не прокладання.")
	a.Audit("editor-filled")

	a.follow("Випробувати")
	a.WaitText("правильну роботу змодельованих студентів зараховано")
	a.Audit("editor-trial")
	a.follow("Зберегти роботу")
	a.WaitText("Роботу збережено")
	a.Audit("editor-saved")
	if kept := webtest.Eval[int](a.Browser, "localStorage.length"); kept != 0 {
		t.Errorf("%d drafts outlive the saving", kept)
	}

	student, data := a.assignAndOpen(app, class)
	student.Audit("editor-task")
	mean, slope := (number(app, data["D[1]"])+number(app, data["D[2]"])+number(app, data["D[3]"]))/3, number(app, data["nu"])
	if slope < 3 || slope > 9.5 || data["D[1]"]+data["D[2]"] == "120.41120.47" {
		t.Errorf("the student's data is %v", data)
	}
	sin, cos := math.Sincos(slope * math.Pi / 180)
	if page := handIn(student, fmt.Sprintf("%.3f", mean), fmt.Sprintf("%.2f", mean*sin)); !strings.Contains(page, "Це перевищення") {
		t.Errorf("the known mistake is not named:\n%s", page)
	}
	if page := handIn(student, fmt.Sprintf("%.3f", mean), fmt.Sprintf("%.2f", mean*cos)); !strings.HasPrefix(page, "100") {
		t.Errorf("right work gets\n%s", page)
	}
}

func TestFromAFunctionToAMarkedSheet(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	a := author{app.Browser(class.Teacher)}
	a.Go(ownLabsPath(class))
	a.follow("Ввести функцію")
	a.fill("", "Функція", "h = D * sin(nu) + i", "Одиниця функції", "м", "Одиниця похибки", "мм")
	a.fill("Аргумент 1", "Ім’я", "D", "Значення", "243,18", "Одиниця", "м", "Похибка", "5", "Одиниця похибки", "см")
	a.fill("Аргумент 2", "Ім’я", "nu", "Значення", "4 12 30", "Одиниця", "кут", "Похибка", "15")
	a.press("", "Додати аргумент")
	a.fill("Аргумент 3", "Ім’я", "i", "Значення", "1,45", "Одиниця", "м")
	a.WaitText("19,295")
	a.Audit("function")
	a.follow("Скласти роботу")
	a.WaitText("Частинна похідна за ν")
	a.Audit("function-lab")
	a.follow("Зберегти роботу")

	student, data := a.assignAndOpen(app, class)
	const rho = 206265
	distance := number(app, data["D"])
	sin, cos := math.Sincos(number(app, data["nu"]) * math.Pi / 180)
	byDistance, byAngle := 10*sin*number(app, data["m_D"]), 1000*distance*cos*number(app, data["m_nu"])/rho
	cells := []string{fmt.Sprintf("%.3f", distance*sin+1.45)}
	for _, x := range []float64{sin, distance * cos / rho, byDistance * byDistance, byAngle * byAngle, math.Hypot(byDistance, byAngle)} {
		cells = append(cells, fmt.Sprintf("%.4g", x))
	}
	if page := handIn(student, cells...); !strings.HasPrefix(page, "100") {
		t.Errorf("right work gets\n%s", page)
	}
	if cells[2] = fmt.Sprintf("%.4g", distance*cos); !strings.Contains(handIn(student, cells...), "Пропущено ρ″") {
		t.Error("a derivative without ρ″ is not named")
	}
}

func TestTheEditorLosesNothingTyped(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	a := author{app.Browser(class.Teacher)}
	wantTyped := func(when, formula string) {
		t.Helper()
		if got := a.Value(a.find("Крок 2", "Формула")); got != formula {
			t.Errorf("%s the formula is %q", when, got)
		}
	}
	a.Go(ownLabsPath(class) + "/editor")
	a.fill("", "Назва роботи", "<i>Чернетка</i>")
	a.press("", "Додати крок")
	a.fill("Крок 2", "Формула", "1 +")
	a.Do(chromedp.Reload())
	wantTyped("after a reload", "1 +")

	a.follow("Випробувати")
	a.WaitText("У формі є помилки")
	wantTyped("after a refusal", "1 +")
	a.fill("Крок 2", "Формула", "2 +")
	a.Do(chromedp.Reload())
	wantTyped("after the refusal's reload", "2 +")

	a.Go(ownLabsPath(class))
	a.Audit("own-drafts")
	a.follow("<i>Чернетка</i>")
	wantTyped("from the list of drafts", "2 +")

	a.SetCookie("korelat_session", "lapsed")
	a.fill("Крок 2", "Формула", "3 +")
	a.Wait(`document.querySelector("#form-status a").checkVisibility()`)
	a.follow("Випробувати")
	other := a.NewTab()
	other.SignIn(class.Teacher.Login, coursetest.Password)
	a.Follow("#held button.primary")
	wantTyped("after a lapsed session", "3 +")
}

func TestTheEditorWorksWithoutScripts(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(0)
	a := author{app.Browser(class.Teacher)}
	_, err := chromedp.Call(a.Context, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	app.Check(err)
	a.Go(ownLabsPath(class) + "/editor")
	a.fill("", "Назва роботи", "Квадрат")
	a.fill("Величина 1", "Ім’я", "a", "Значення", "12,5")
	a.press("Величина 1", "випадкове в межах")
	a.fill("Величина 1", "Від", "10", "До", "90")
	a.follow("Додати крок")
	a.fill("Крок 2", "Ім’я", "P", "Формула", "a^2", "Знаків", "2")
	a.Follow(a.find("Крок 1", "Прибрати"))
	a.follow("Обчислити")
	a.WaitText("156,25")
	a.follow("Випробувати")
	a.follow("Зберегти роботу")
	a.WaitText("Роботу збережено")
}
