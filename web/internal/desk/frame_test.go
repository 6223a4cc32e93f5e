package desk_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/pgtest"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
	"github.com/korelat/korelat/web"
)

func TestDeskLeadsFromSheetToSheetAndCountsOnlyWhatIsLive(t *testing.T) {
	t.Parallel()
	app := webtest.Open(t, pgtest.URL(t), web.Options{Demo: true})
	class := app.Class(2)
	lab := app.Assign(class, "levelling", func(a *store.Assignment) { a.Deadline, a.MaxAttempts = new(time.Now().Add(time.Hour)), 1 })
	other := app.Assign(class, "mean")
	var sheets []string
	for _, student := range class.Students {
		task := app.Task(student, lab)
		receipt := app.Submit(student, task, task.Worksheet.Simulate(grader.Simulation{Mistake: grader.Mistake{Step: "K"}}))
		app.Check(app.Tasks.AskSecondLook(t.Context(), student, receipt.ID, "Simulated request"))
		sheets = append(sheets, fmt.Sprint("/submissions/", receipt.ID))
	}
	teacher, name := app.Client(class.Teacher), class.Students[0].Name
	teacher.Get(sheets[0]).Has(`rel="next" href="`+sheets[1], `>Defence<`).Lacks(`rel="prev"`, "100% × 1")
	teacher.Get(sheets[1]).Has(`rel="prev" href="` + sheets[0]).Lacks(`rel="next"`)
	teacher.Get(fmt.Sprint("/tasks/", app.Task(class.Students[0], lab).Task.ID)).Has(name)
	teacher.Get(fmt.Sprint("/assignments/", other.ID)).Has("Waiting for you</a></dt><dd>0<")

	course := fmt.Sprint("/courses/", class.Course.ID)
	teacher.Get(course).Has(`Queue <span class="badge warning">2<`, "Stuck</dt><dd>2<").Lacks("/lms")
	app.Clock.Advance(2 * time.Hour)
	teacher.Get(course).Has("Stuck</dt><dd>0<")
	teacher.Get(fmt.Sprintf("/assignments/%d/edit", other.ID)).Lacks("has already passed")
	overdue := app.Assign(class, "double", func(a *store.Assignment) { a.Deadline = new(time.Now()) })
	teacher.Get(fmt.Sprintf("/assignments/%d/variants", overdue.ID)).Has("has already passed")

	teacher.SetCookie("korelat_language", "uk")
	teacher.Get(course).Has("Змодельований студент", "Змодельований викладач").Lacks("Simulated student")
}
