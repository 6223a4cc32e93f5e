package desk_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime/debug"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/webtest"
)

// BenchmarkProgress asks over HTTP, with gzip, for the pages of 300 students × 15 labs × 5 attempts.
// Scores and verdicts are read each time. The times of submissions are cached by the first, untimed request.
func BenchmarkProgress(b *testing.B) {
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // as serve sets it
	app := webtest.New(b)
	class := app.Class(300)
	var assignments []store.Assignment
	for _, lab := range grader.Labs() {
		assignments = append(assignments, app.Assign(class, lab.ID))
	}
	handInFiveTimes(app, class, assignments)
	_, err := app.Store.Pool.Exec(b.Context(), "VACUUM ANALYZE") // as autovacuum would have during a semester
	app.Check(err)
	teacher := app.Client(class.Teacher)
	lab := fmt.Sprintf("/assignments/%d", assignments[0].ID)
	for _, page := range [][2]string{{"course", fmt.Sprintf("/courses/%d", class.Course.ID)}, {"lab", lab}, {"copying", lab + "/copying"}} {
		b.Run(page[0], func(b *testing.B) {
			teacher.Get(page[1]).Want(http.StatusOK)
			for b.Loop() {
				teacher.Get(page[1]).Want(http.StatusOK)
			}
		})
	}
}

// handInFiveTimes makes a mistake in each of the first four attempts, and in a third of the last ones.
func handInFiveTimes(app *webtest.App, class coursetest.Class, assignments []store.Assignment) {
	start := time.Now().AddDate(0, 0, -7*len(assignments)-7)
	for week, assignment := range assignments {
		var students errgroup.Group
		students.SetLimit(8)
		for _, student := range class.Students {
			task := app.Task(student, assignment)
			students.Go(func() error {
				random, mistakes := rand.New(rand.NewPCG(uint64(task.Task.ID), 0)), task.Worksheet.Mistakes()
				for attempt := range 5 {
					simulated := grader.Simulation{Seed: random.Uint64()}
					if attempt < 4 || random.IntN(3) == 0 {
						simulated.Mistake = mistakes[random.IntN(len(mistakes))]
					}
					in := tasks.HandIn{Sheet: task.Worksheet.Simulate(simulated), ArrivedAt: start.AddDate(0, 0, 7*week+attempt)}
					if _, err := app.Tasks.Submit(app.T.Context(), student, task.Task.ID, in); err != nil {
						return err
					}
				}
				return nil
			})
		}
		app.Check(students.Wait())
	}
}
