package web_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/korelat/korelat/internal/webtest"
)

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
