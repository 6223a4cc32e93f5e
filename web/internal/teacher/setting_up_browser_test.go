package teacher_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
)

// The names are made up, in the shapes that real lists have.
const deansList = "Список групи ГІЗ-21;;\r\n;;\r\n№ з/п;Прізвище, ім'я, по батькові;Залікова книжка\r\n" +
	"1;ҐОНТА МАР'ЯНА ІЛЛІВНА;00121\r\n2;Коваль Іван Петрович;00122\r\n3;Коваль Іван Петрович;00123\r\n4;Яремчук Ольга Ігорівна;00124\r\n;;\r\n;Декан;Мороз О. П.\r\n"

func TestTeacherSetsUpACourseInABrowser(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	b := app.Browser(app.User(store.RoleAdmin))
	b.Go("/")
	b.Audit("roster-first-page")
	b.Fill("[name=title]", "МОГВ, осінній семестр")
	b.Follow("#new-course button")
	students := b.Path()
	b.Audit("roster-empty")

	file, err := charmap.Windows1251.NewEncoder().Bytes([]byte(deansList))
	app.Check(err)
	b.Upload("[name=file]", "список.csv", file)
	b.Follow("#import button.primary")
	b.WaitText("ГІЗ-21 нова група")
	b.WaitText("Ґонта Мар'яна Іллівна")
	b.Audit("roster-preview")
	b.Follow("#confirm button.primary")
	b.WaitText("Додано: 4")
	b.Follow("#joining button")
	b.Audit("roster-group")
	groupCode := b.Text(".join-code")
	b.Follow("#slips button")
	b.Audit("roster-slips")
	slipCode := b.Text(".slip .join-code")

	b.Follow("#back")
	b.Follow("#next-step")
	b.Follow(`a[href$="lab=intersection"]`)
	b.WaitText("нікому не видаються: 2")
	b.Fill("[name=deadline]", "2090-10-20T23:59")
	b.Audit("roster-assign")
	b.Follow("#rules button.primary")
	b.WaitText("варіант 4 непридатний")
	b.Audit("roster-variants")
	assignment := strings.TrimSuffix(b.Path(), "/variants")
	b.Follow(`a[href$="/extension"]`)
	b.Fill("[name=deadline]", "2090-11-01T12:00")
	b.Audit("roster-extension")
	b.Follow("main button.primary")
	b.WaitText("01.11.2090 12:00")
	b.Audit("roster-student")

	base := strings.TrimSuffix(students, "/students")
	for name, path := range map[string]string{
		"assignments": base + "/assignments", "export": base + "/export", "settings": base + "/settings", "teachers": "/admin/teachers",
		"papers": assignment + "/papers", "tasks": assignment + "/papers/print?variants=given", "keys": assignment + "/papers/print?variants=given&keys=on",
	} {
		b.Go(path)
		b.Audit("roster-" + name)
	}
	b.Go("/admin/teachers")
	b.Follow("#invite button.primary")
	b.Go(strings.TrimPrefix(b.Text("#invitation"), app.URL))
	b.Audit("roster-invitation")
	enterWithCodes(app, slipCode, groupCode)
}

func enterWithCodes(app *webtest.App, slipCode, groupCode string) {
	b := app.Browser(access.Actor{})
	b.Go("/sign-in")
	b.Follow(`a[href="/join"]`)
	b.Audit("roster-code")
	b.Fill("[name=code]", strings.ToLower(slipCode))
	b.Follow("main button.primary")
	b.Audit("roster-welcome")
	b.Fill("[name=password]", "simulated password")
	b.Follow("main button.primary")
	b.WaitText("Ваш логін: gonta")
	b.WaitText("засічка")

	b.Follow("#sign-out button")
	b.Go("/join?code=" + groupCode)
	b.Audit("roster-join")
	b.Fill("[name=name]", "Simulated newcomer")
	b.Fill("[name=login]", "newcomer")
	b.Fill("[name=password]", "simulated password")
	b.Follow("main button.primary")
	b.WaitText("засічка")
}

func TestADoubleClickPostsOnce(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	b := app.Browser(class.Teacher)
	b.Go(fmt.Sprintf("/courses/%d/assignments/new?lab=mean", class.Course.ID))
	// The last listener counts what would be sent and keeps the page open, as a slow server does.
	sent := webtest.Eval[[]int](b, `(() => {
		let count = 0;
		addEventListener("submit", (event) => { count += event.defaultPrevented ? 0 : 1; event.preventDefault(); });
		const button = document.querySelector("#rules button.primary");
		const click = () => (button.click(), count);
		const counts = [click(), click()];
		button.form.dispatchEvent(new Event("input", { bubbles: true }));
		return [...counts, click()];
	})()`)
	if !slices.Equal(sent, []int{1, 1, 2}) {
		t.Errorf("after a click, a second, and one after a change, %v forms were sent", sent)
	}
}

func TestASlipSaysWhenItsLoginIsNew(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	student := class.Students[0]
	app.Check(app.Store.Enrol(t.Context(), app.Class(0).Group.ID, student.ID, 0))
	b := app.Browser(class.Teacher)
	b.Go(fmt.Sprintf("/courses/%d/students/%d", class.Course.ID, student.ID))
	b.Audit("student-file")
	b.Follow("#reset button")
	b.WaitText("Це новий логін")
	b.Audit("slip-new-login")
	if b.Follow("#back"); !strings.Contains(b.Text("h1"), student.Name) || strings.Contains(b.Text("#reset h2"), student.Login) {
		t.Errorf("Back leads to %s", b.Text("main"))
	}
}
