package api_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/store"
)

const submitSheet = "POST /tasks/{task}/submissions"

func TestAPIRunsACourseAndKeepsToItsDocument(t *testing.T) {
	site := newAPISite(t)
	teacher := site.caller(site.User(store.RoleTeacher))
	teacher.call("GET /me", "").Has(`"role":"teacher"`)
	teacher.call("GET /labs", "").Has(`"id":"levelling"`)
	for _, lab := range grader.Labs() {
		teacher.call("GET /labs/{lab}", "", lab.ID).Want(http.StatusOK)
		teacher.call("GET /labs/{lab}/variants", "", lab.ID).Want(http.StatusOK)
		teacher.call("GET /labs/{lab}/variants/{variant}", "", lab.ID, "example").Want(http.StatusOK)
		teacher.call("GET /labs/{lab}/variants/{variant}/key", "", lab.ID, "example").Want(http.StatusOK)
		teacher.call("POST /labs/{lab}/generate", `{"seed": "s", "count": 1, "keys": true}`, lab.ID).Has(`"key":`)
	}

	teacher.call("GET /courses", "").Has(`{"items":[]}`)
	id := string(readAPI(t, teacher.call("POST /courses", `{"title": "Simulated course"}`).Want(http.StatusCreated)).ID)
	teacher.call("GET /courses/{course}", "", id).Has("Europe/Kyiv")
	teacher.call("GET /courses/{course}/labs", "", id).Has("traverse")
	const list = `"group": "SIM-1", "students": [{"name": "Simulated Student", "number": 7, "record_book": "0042"}]`
	teacher.call("POST /courses/{course}/students", `{"dry_run": true, `+list+`}`, id).Has(`"added"`).Lacks(`"id"`)
	teacher.call("POST /courses/{course}/students", "{"+list+"}", id).Has(`"added"`)
	teacher.call("POST /courses/{course}/students", "{"+list+"}", id).Has(`"unchanged"`)
	teacher.call("GET /courses/{course}/students", "", id).Has(`"record_book":"0042"`)
	group := string(readAPI(t, teacher.call("GET /courses/{course}/groups", "", id)).Items[0].ID)
	_, code, _ := strings.Cut(teacher.call("POST /groups/{group}/slips", "", group).Body, "/welcome/")
	code, _, _ = strings.Cut(code, `"`)
	account, err := site.Accounts.UseSlip(t.Context(), code, coursetest.Password)
	site.Check(err)

	assignment := string(readAPI(t, teacher.call("POST /courses/{course}/assignments", `{"lab": "levelling", "group_ids": [`+group+`],
		"deadline": "2099-03-01T23:59:00+02:00", "settings": {"steps": {"K": {"points": 2}}}}`, id).Want(http.StatusCreated)).ID)
	teacher.call("PATCH /assignments/{assignment}", `{"max_attempts": 3}`, assignment).Has("2099-03-01T21:59:00Z", `"points":2`)
	teacher.call("PATCH /assignments/{assignment}", `{"deadline": null}`, assignment)
	teacher.call("GET /assignments/{assignment}", "", assignment).Has(`"deadline":null`, `"max_attempts":3`)
	teacher.call("GET /courses/{course}/assignments", "", id).Lacks("seed")

	student := site.caller(account)
	task := readAPI(t, student.call("GET /tasks", "")).Items[0].TaskID
	student.call("GET /tasks/{task}", "", task).Has(`"variant":"7"`, `"attempts_left":3`)
	student.call(submitSheet, `{"values": {"r": "three"}}`, task).Want(http.StatusUnprocessableEntity).Has("no attempt was used")
	student.call(submitSheet, `{"values": {"r": 3, "W": [1, "2,5", null], "A": [[1, 1, 1, 1, 1, 1]]}}`, task).Want(http.StatusCreated).Has(`"wrong"`)
	best := readAPI(t, student.call(submitSheet, teacher.call("GET /tasks/{task}/key", "", task).Body, task).Want(http.StatusCreated))
	if *best.Score != 1 || best.Attempt != 2 {
		t.Errorf("the key, as attempt %d, scores %v", best.Attempt, *best.Score)
	}
	first := readAPI(t, student.call("GET /tasks/{task}/submissions", "", task)).Items[0]
	student.call("GET /submissions/{submission}", "", string(first.ID)).Has(`"2,5"`)
	teacher.call("POST /submissions/{submission}/overrides", `{"credit": 0.75, "comment": "Simulated"}`, string(best.ID)).Has(`"score":0.75`)
	teacher.call("GET /courses/{course}/marks", "", id).Has(`"score":0.75`, `"attempts_used":2`)
	runDesk(teacher, student, id, group, assignment, task)
	runOwnLabs(teacher, id)

	for operation, succeeded := range site.succeeded {
		if !succeeded {
			t.Errorf("no reply of %s was checked", operation)
		}
	}
}

func TestAPIIdempotencyKey(t *testing.T) {
	site := newAPISite(t)
	class := site.Class(1)
	task := site.Task(class.Students[0], site.Assign(class, "levelling", func(a *store.Assignment) { a.MaxAttempts = 1 })).Task.ID
	student := site.caller(class.Students[0])
	student.Header.Set("Idempotency-Key", "one")
	first := student.call(submitSheet, `{"values": {"r": 3}}`, task).Want(http.StatusCreated)
	if again := student.call(submitSheet, `{"values": {"r": "3"}}`, task).Want(http.StatusOK); again.Body != first.Body {
		t.Errorf("resent, it gave %s after %s", again.Body, first.Body)
	}
	student.call(submitSheet, `{"values": {"r": 4}}`, task).Want(http.StatusConflict).Has("different answers")
	student.Header.Set("Idempotency-Key", "two")
	student.call(submitSheet, `{"values": {"r": 3}}`, task).Want(http.StatusConflict).Has("all your attempts")
}

func TestAPIShowsAStudentOnlyWhatThePagesDo(t *testing.T) {
	site := newAPISite(t)
	class := site.Class(1)
	student := site.caller(class.Students[0])
	for level, want := range map[store.Feedback]string{
		store.FeedbackVerdicts: `"verdict":"wrong"`, store.FeedbackScore: `"score":0,"result":null`, store.FeedbackNone: `"score":null,"result":null`,
	} {
		task := site.Task(class.Students[0], site.Assign(class, "levelling", func(a *store.Assignment) {
			a.Feedback, a.SolutionRelease = level, store.ReleaseNow
		}))
		id := readAPI(t, student.call(submitSheet, `{"values": {"r": -3}}`, task.Task.ID).Has(want).Lacks("diagnosis")).ID
		student.call("GET /submissions/{submission}", "", string(id)).Has(want)
		student.call("GET /tasks/{task}/submissions", "", task.Task.ID).Has(want)
		shown := student.call("GET /tasks/{task}", "", task.Task.ID).Lacks(task.Worksheet.Key()["mu"][0][0][:6])
		if (readAPI(t, shown).Score == nil) != (level == store.FeedbackNone) {
			t.Errorf("at the level %s the task's score is %v", level, readAPI(t, shown).Score)
		}
		student.call("GET /tasks/{task}/key", "", task.Task.ID).Want(http.StatusForbidden)
	}
	student.call("GET /labs/{lab}/variants/{variant}/key", "", "levelling", 1).Want(http.StatusForbidden)
	student.call("POST /labs/{lab}/generate", `{"seed": "s", "count": 1}`, "levelling").Want(http.StatusForbidden)
}

func TestAPINamesWhatIsWrongWithARequest(t *testing.T) {
	site := newAPISite(t)
	class := site.Class(1)
	assignment, teacher := site.Assign(class, "levelling"), site.caller(class.Teacher)
	groups := fmt.Sprintf(`"group_ids": [%d]`, class.Group.ID)
	for body, why := range map[string]string{
		``:                                "empty",
		`[]`:                              "array",
		`{"lab": }`:                       "at byte 9",
		`{"lab": "mean"} {}`:              "text follows",
		`{"dedline": null}`:               "dedline",
		`{"max_attempts": "5"}`:           "max_attempts",
		`{"deadline": "01.03.2099"}`:      "01.03.2099",
		`{` + groups + `}`:                "“lab” is required",
		`{"lab": "none", ` + groups + `}`: "no lab “none”",
		`{"lab": "mean", "counting": "mean", ` + groups + `}`: "best",
	} {
		teacher.call("POST /courses/{course}/assignments", body, class.Course.ID).Want(http.StatusUnprocessableEntity).Has(why)
	}
	teacher.call("PATCH /assignments/{assignment}", `{"settings": {}}`, assignment.ID).Want(http.StatusUnprocessableEntity)
	teacher.call("POST /courses", strings.Repeat(" ", 300<<10)).Want(http.StatusRequestEntityTooLarge).Has("256 KB")
	teacher.call("POST /labs/{lab}/generate", `{"seed": "s", "count": 501}`, "mean").Want(http.StatusUnprocessableEntity).Has("500")
	teacher.call("GET /labs/{lab}/variants/{variant}/key", "", "intersection", 1).Want(http.StatusConflict).Has("broken")
	teacher.call("GET /labs/{lab}/variants/{variant}", "", "levelling", 61).Want(http.StatusNotFound).Has("no variant")
	site.caller(class.Students[0]).call(submitSheet, `{"r": 3}`, site.Task(class.Students[0], assignment).Task.ID).
		Want(http.StatusUnprocessableEntity).Has("values")
}

func TestAPITokensEnd(t *testing.T) {
	site := newAPISite(t)
	owner := site.User(store.RoleTeacher)
	site.Client(owner).Get("/api/v1/me").Want(http.StatusUnauthorized) // a session is no token

	b := site.Browser(owner)
	b.Go("/account/tokens")
	b.Fill("[name=name]", "Simulated script")
	b.Follow("#create-token")
	b.Audit("tokens")
	token := b.Text("#token")
	script := site.Client(access.Actor{})
	script.Header.Set("Authorization", "bearer "+token)
	script.Get("/api/v1/me").Want(http.StatusOK).Has(owner.Login)
	site.Client(owner).Get("/account/tokens").Has("Simulated script").Lacks(token, "never")
	script.Get("/account/tokens").Want(http.StatusSeeOther) // nor a token a session
	site.Client(site.User(store.RoleAdmin)).Post("/account/tokens/revoke", url.Values{"token": {b.Value("button[name=token]")}}).Want(http.StatusNotFound)
	b.Follow("button[name=token]")
	script.Get("/api/v1/me").Want(http.StatusUnauthorized)

	caller := site.caller(owner)
	site.Check(site.Accounts.ChangePassword(t.Context(), owner, "", coursetest.Password, "another password"))
	caller.call("GET /me", "").Want(http.StatusUnauthorized)
	caller = site.caller(owner)
	site.Clock.Advance(31 * 24 * time.Hour)
	caller.call("GET /me", "").Want(http.StatusUnauthorized)
}

func TestAPITimesAndSharesKeepToTheirRanges(t *testing.T) {
	site := newAPISite(t)
	class := site.Class(1)
	a := site.Assign(class, "mean")
	task := site.Task(class.Students[0], a)
	teacher, student := site.caller(class.Teacher), site.caller(class.Students[0])
	const change = "PATCH /assignments/{assignment}"
	for body, want := range map[string]string{
		`{"deadline": "9999-12-31T23:59:59-05:00"}`: "outside the years",
		`{"opens_at": "0000-01-01T00:00:00+05:00"}`: "outside the years",
		`{"late_penalty": 10}`:                      "from 0 to 1.",
	} {
		teacher.call(change, body, a.ID).Want(http.StatusUnprocessableEntity).Has(want)
	}
	teacher.call(change, `{"deadline": "9999-12-31T23:59:59Z"}`, a.ID).Want(http.StatusOK)
	submission := site.Submit(class.Students[0], task, task.Worksheet.Key()).ID
	teacher.call("POST /submissions/{submission}/overrides", `{"credit": 2, "comment": "x"}`, submission).
		Want(http.StatusUnprocessableEntity).Has("credit", "from 0 to 1.")

	// An earlier release stored such a deadline.
	_, err := site.Store.Pool.Exec(t.Context(), `UPDATE assignments SET deadline = '9999-12-31T23:59:59-05:00'`)
	site.Check(err)
	teacher.call("GET /courses/{course}/assignments", "", class.Course.ID).Want(http.StatusOK).Has("9999-12-31T23:59:59")
	student.call("GET /tasks", "").Want(http.StatusOK).Has("9999-12-31T23:59:59")
}
