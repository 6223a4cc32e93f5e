package student_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/webtest"
)

// BenchmarkLargestOwnLab times a student's pages on a levelling network of 200 lines.
// A "first" request is a student's first, and the rest find its data solved.
func BenchmarkLargestOwnLab(b *testing.B) {
	for _, method := range []grader.Method{grader.ByCorrelates, grader.ByParameters} {
		app := webtest.New(b)
		class := app.Class(1)
		assignment := app.Assign(class, app.OwnLab(class, method, grader.MaxObservations, grader.Quantity{Point: "24"}))
		student, path := app.Client(class.Students[0]), fmt.Sprint("/tasks/", app.Task(class.Students[0], assignment).Task.ID)
		keystroke, round := []byte(`{"mu.0.0": {"text": "7", "at": 1}}`), 0
		for _, request := range []struct {
			name string
			send func() webtest.Reply
		}{
			{"example", func() webtest.Reply { return student.Get(path + "/example") }},
			{"worksheet", func() webtest.Reply { return student.Get(path) }},
			{"practice-first", func() webtest.Reply { round++; return student.Get(fmt.Sprint(path, "/practice/", round)) }},
			{"practice-keystroke", func() webtest.Reply {
				return student.Do(http.MethodPost, path+"/practice/1/draft", "application/json", keystroke)
			}},
			{"keystroke", func() webtest.Reply { return student.Do(http.MethodPost, path+"/draft", "application/json", keystroke) }},
		} {
			b.Run(string(method)+"/"+request.name, func(b *testing.B) {
				size := len(request.send().Want(http.StatusOK).Body)
				for b.Loop() {
					request.send().Want(http.StatusOK)
				}
				b.ReportMetric(float64(size)/1000, "KB")
			})
		}
	}
}
