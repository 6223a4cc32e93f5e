package student_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/load"
	"github.com/korelat/korelat/internal/pgtest"
	"github.com/korelat/korelat/internal/webtest"
)

func TestAnswersOutliveTheDatabaseBeingAway(t *testing.T) {
	app := webtest.New(t)
	class := app.Class(1)
	student, assignment := class.Students[0], app.Assign(class, "levelling")
	task := app.Task(student, assignment)
	probe, b := app.Client(student), app.Browser(student)
	b.Go(fmt.Sprint("/tasks/", task.Task.ID))
	b.FillAll(load.Form(task.Worksheet.Key()))

	comeBack := pgtest.TakeAway(t, app.DatabaseURL)
	probe.Do(http.MethodHead, "/healthz", "", nil).Want(http.StatusOK)
	probe.Get("/readyz").Want(http.StatusServiceUnavailable)
	probe.Get("/").Want(http.StatusServiceUnavailable).Has("not answering")
	// submit() goes round the page's script, as a browser without JavaScript does.
	webtest.Eval[bool](b, `HTMLFormElement.prototype.submit.call(document.querySelector("#submit").form), true`)
	b.WaitText("База даних зараз не відповідає")
	b.Follow("#held button")
	b.Click("#held summary")
	b.WaitText(task.Worksheet.Key()["mu"][0][0])
	b.Audit("database-away")

	comeBack()
	coursetest.Eventually(t, "the server to recover", func() bool { return probe.Get("/readyz").Status == http.StatusOK })
	b.Follow("#held button")
	if got := app.Task(student, assignment).Task; !strings.HasPrefix(b.Path(), "/attempts/") || got.AttemptsUsed != 1 || *got.Score != 1 {
		t.Errorf("at %s with %+v", b.Path(), got.Standing)
	}
}

func TestEndedSessionHandsTheFormBack(t *testing.T) {
	t.Parallel()
	client := webtest.New(t).Client(access.Actor{})
	client.Post("/tasks/1/submit", map[string][]string{"mu.0.0": {`4,2"><b>`}}).
		Want(http.StatusUnauthorized).Has(`name="mu.0.0" value="4,2&#34;&gt;&lt;b&gt;"`, "Send again")
	client.Post("/account/password", map[string][]string{"password": {"my new password"}}).
		Want(http.StatusUnauthorized).Lacks("my new password")
}

// The disk is simulated: writes fail with PostgreSQL's code for a full one.
func TestAFullDiskIsNamedAndIsNotReady(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "levelling")
	student := d.Client(d.student)
	student.Get("/readyz").Want(http.StatusOK)
	_, err := d.Store.Pool.Exec(t.Context(), `
		CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
		CREATE TRIGGER no_room BEFORE INSERT ON submissions EXECUTE FUNCTION no_room();
		CREATE TRIGGER no_room BEFORE INSERT ON write_probe EXECUTE FUNCTION no_room()`)
	d.Check(err)
	d.Clock.Advance(time.Minute)
	student.Post(d.path+"/submit", worksheetForm(d.task.Worksheet.Key())).
		Want(http.StatusServiceUnavailable).Has("disk of the database is full", "Send again")
	student.Get("/readyz").Want(http.StatusServiceUnavailable).Has("disk is full")

	_, err = d.Store.Pool.Exec(t.Context(), `DROP FUNCTION no_room CASCADE`)
	d.Check(err)
	student.Get("/readyz").Want(http.StatusOK)
}
