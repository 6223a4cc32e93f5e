package student_test

import (
	"io"
	"net/http"
	"net/http/httptrace"
	"testing"
	"time"

	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
)

// sendSlowly sends a request's headers, waits for the server to want its body, and sends that after meanwhile.
func sendSlowly(app *webtest.App, client *webtest.Client, path, contentType, body string, meanwhile func()) int {
	app.T.Helper()
	late, send := io.Pipe()
	trace := &httptrace.ClientTrace{Got100Continue: func() {
		go func() {
			meanwhile()
			_, err := io.WriteString(send, body)
			send.CloseWithError(err)
		}()
	}}
	request, err := http.NewRequestWithContext(httptrace.WithClientTrace(app.T.Context(), trace), http.MethodPost, app.URL+path, late)
	app.Check(err)
	request.Header, request.ContentLength = client.Header.Clone(), int64(len(body))
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Expect", "100-continue")
	response, err := client.HTTP.Do(request)
	app.Check(err)
	app.Check(response.Body.Close())
	return response.StatusCode
}

// A wayIn is a request that hands in work, with its status when it is taken.
type wayIn struct {
	name, path, contentType, body string
	taken                         int
}

func waysIn(t *testing.T) (desk, *webtest.Client, []wayIn) {
	t.Parallel()
	d := newDesk(t, "levelling", func(a *store.Assignment) { a.Deadline = new(time.Now().Add(time.Hour)) })
	questions := store.QuestionList{Questions: []string{"Why?"}, Rule: store.QuestionsToAll}
	d.Check(d.Review.SetQuestions(t.Context(), d.teacher, d.task.Assignment.ID, questions, 0.1, fault.AnyLoss))
	token, err := d.Accounts.CreateToken(t.Context(), d.student, "test", 1)
	d.Check(err)
	client := d.Client(d.student)
	client.Header.Set("Authorization", "Bearer "+token)
	const form = "application/x-www-form-urlencoded"
	const parts = "--b\r\nContent-Disposition: form-data; name=\"mu.0.0\"\r\n\r\n7\r\n--b--\r\n"
	return d, client, []wayIn{
		{"the form", d.path + "/submit", form, worksheetForm(d.task.Worksheet.Key()).Encode(), http.StatusSeeOther},
		{"the API", "/api/v1" + d.path + "/submissions", "application/json", string(d.task.Worksheet.KeyJSON()), http.StatusCreated},
		{"written answers", d.path + "/written", form, "question.1=Why%3F&answer.1=So", http.StatusSeeOther},
		{"a form in parts", d.path + "/submit", "multipart/form-data; boundary=b", parts, http.StatusSeeOther},
	}
}

func TestWorkArrivesWithItsLastByte(t *testing.T) {
	d, client, ways := waysIn(t)
	for _, way := range ways {
		d.Clock.Set(time.Now())
		if got := sendSlowly(d.App, client, way.path, way.contentType, way.body, func() { d.Clock.Advance(2 * time.Hour) }); got != http.StatusConflict {
			t.Errorf("%s, begun in time and finished late, got %d", way.name, got)
		}
		d.Clock.Set(time.Now())
		if got := sendSlowly(d.App, client, way.path, way.contentType, way.body, func() {}); got != way.taken {
			t.Errorf("%s, finished in time, got %d", way.name, got)
		}
	}
}

func TestWaitingForTheDatabaseMakesNobodyLate(t *testing.T) {
	d, client, ways := waysIn(t)
	for _, way := range ways[:3] { // the last is no request of a page's, and is read once its sender is known
		d.Clock.Set(time.Now())
		replied := make(chan int, 1)
		d.Check(d.Store.InTx(t.Context(), func(tx *store.Tx) error {
			_, err := tx.Raw.Exec(t.Context(), `LOCK TABLE users`)
			go func() { replied <- client.Do(http.MethodPost, way.path, way.contentType, []byte(way.body)).Status }()
			d.AwaitLockWait()
			d.Clock.Advance(2 * time.Hour)
			return err
		}))
		if got := <-replied; got != way.taken {
			t.Errorf("%s got %d", way.name, got)
		}
	}
}
