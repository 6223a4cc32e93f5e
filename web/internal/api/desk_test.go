package api_test

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/coursetest"
)

// runDesk takes a task that scores 0.75 through points, dates, written answers, a regrade, the defence and a teacher's marks.
func runDesk(teacher, student apiCaller, course, group, assignment string, task int64) {
	const change, mark, ok = "PATCH /assignments/{assignment}", "PUT /tasks/{task}/mark", http.StatusOK
	wantTotal := func(points, soFar, outOf float64) {
		teacher.site.T.Helper()
		teacher.call("GET /courses/{course}/gradebook", "", course).
			Has(fmt.Sprintf(`"points":%v,"out_of_so_far":%v,"out_of":%v,`, points, soFar, outOf))
	}
	dates := `"group_deadlines":[{"group_id":` + group + `,"deadline":"2098-01-01T00:00:00Z"}]`
	teacher.call(change, `{"points": 20, `+dates+`}`, assignment).Want(ok)
	teacher.call(change, `{"title": "Simulated"}`, assignment).Has(dates, `"points":20`)
	teacher.call(change, `{"group_deadlines": [{"group_id": 999999}]}`, assignment).Want(http.StatusUnprocessableEntity)
	student.call("GET /tasks/{task}", "", task).Has(`"deadline":"2098-01-01T00:00:00Z"`)
	teacher.call("PUT /tasks/{task}/extension", `{"deadline": "2098-02-01T00:00:00Z", "extra_attempts": 2}`, task).
		Has(`"deadline":"2098-02-01T00:00:00Z"`, `"attempts_left":3`)
	wantTotal(15, 20, 20)

	const questions = "PUT /assignments/{assignment}/questions"
	teacher.call(questions, `{"questions": ["Why?"], "share": 0.2, "refuse_lowering": true}`, assignment).
		Want(http.StatusConflict).Has("Simulated Student")
	teacher.call("GET /assignments/{assignment}/questions", "", assignment).Has(`"questions":[]`)
	teacher.call(questions, `{"questions": ["Why?"], "share": 0.2}`, assignment).Want(ok)
	student.call("PUT /tasks/{task}/answers", `{"items": [{"position": 1, "question": "Why?", "answer": "Because"}]}`, task).Want(ok)
	_, version, _ := strings.Cut(teacher.call("GET /tasks/{task}/answers", "", task).Has("Because").Body, `"version":`)
	version, _, _ = strings.Cut(version, ",")
	teacher.call("POST /tasks/{task}/answers/marks", `{"position": 1, "credit": 1, "version": `+version+`}`, task).Want(ok)
	wantTotal(16, 20, 20)

	teacher.site.StartJobs()
	const regrades = "/assignments/{assignment}/regrades"
	regrade := string(readAPI(teacher.site.T, teacher.call("POST "+regrades, `{"settings": {"carried_credit": 0.9}}`, assignment)).ID)
	await := func(state string) {
		coursetest.Eventually(teacher.site.T, state, func() bool {
			return strings.Contains(teacher.call("GET "+regrades+"/{regrade}", "", assignment, regrade).Body, `"state":"`+state+`"`)
		})
	}
	await("previewed")
	teacher.call("POST "+regrades+"/{regrade}/apply", `{"reason": "Simulated"}`, assignment, regrade).Want(http.StatusAccepted)
	await("applied")
	teacher.call(change, `{"requires_defence": true}`, assignment).Has(`"carried_credit":0.9`)
	wantTotal(0, 0, 20)
	teacher.call("PUT /tasks/{task}/defence", `{"defended": true}`, task).Has(`"awaits_defence":false`)
	wantTotal(16, 20, 20)

	for _, bad := range []string{`{"comment": "x"}`, `{"score": 50}`, `{"score": 0.5, "excused": true}`} {
		teacher.call(mark, bad, task).Want(http.StatusUnprocessableEntity)
	}
	teacher.call(mark, `{"score": 0.5, "comment": "On paper"}`, task).Want(ok).Has(`"score":0.5`)
	wantTotal(10, 20, 20)
	teacher.call(mark, `{"excused": true, "comment": "Ill"}`, task).Want(ok).Has(`"score":null`, `"excused":true`)
	wantTotal(0, 0, 0)
	teacher.call("DELETE /tasks/{task}/mark", "", task).Want(ok)
	wantTotal(16, 20, 20)
}

// runOwnLabs carries another course's lab over, and then withdraws it.
func runOwnLabs(teacher apiCaller, course string) {
	const labs = "/courses/{course}/labs"
	other := teacher.site.Class(0)
	reference := teacher.site.OwnLab(other, grader.ByCorrelates, 14)
	teacher.call("GET "+labs+"/{lab}", "", course, reference).Want(http.StatusNotFound)
	exported := teacher.site.caller(other.Teacher).call("GET "+labs+"/{lab}", "", other.Course.ID, reference).Want(http.StatusOK).Body
	created := teacher.call("POST "+labs, exported, course).Want(http.StatusCreated).Has("Simulated grid")
	teacher.call("POST "+labs, `{"file": "title ="}`, course).Want(http.StatusUnprocessableEntity)
	teacher.call("DELETE "+labs+"/{lab}", "", course, strings.Trim(string(readAPI(teacher.site.T, created).ID), `"`)).
		Want(http.StatusOK).Lacks("Simulated grid")
}
