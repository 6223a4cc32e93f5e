package load

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/tasks"
)

// sheetsPerVariant is a multiple of three, so that exactly a third have a mistake.
const sheetsPerVariant = 12

// transport is used directly: a client would follow redirects. Its buffer holds a whole form.
var transport = &http.Transport{MaxIdleConnsPerHost: 1024, IdleConnTimeout: time.Minute, WriteBufferSize: 16 << 10}

// A Visitor is a signed-in person.
type Visitor struct {
	cookies string
	Tasks   []Task
}

// A Task is where a visitor hands in, and the forms they take turns to send.
type Task struct {
	ID    int64
	forms []string
}

// simulate gives every third sheet a planted mistake, and rounds every second one as by hand.
func simulate(worksheet *grader.Worksheet, n int) grader.Sheet {
	simulation := grader.Simulation{Seed: uint64(n), ByHand: n%2 == 0}
	if mistakes := worksheet.Mistakes(); n%3 == 2 {
		simulation.Mistake = mistakes[n/3%len(mistakes)]
	}
	return worksheet.Simulate(simulation)
}

// Form returns a sheet as the worksheet page posts it, cell by cell.
func Form(sheet grader.Sheet) url.Values {
	form := url.Values{}
	for name, edit := range tasks.Edits(sheet) {
		form.Set(name, edit.Text)
	}
	return form
}

// postedForm also has the cells that the page was opened with, which after a first attempt are as many again.
func postedForm(sheet grader.Sheet) string {
	form, opened := Form(sheet), map[string]string{}
	for name := range form {
		if cell := form.Get(name); cell != "" {
			opened[name] = cell
		}
	}
	base, _ := json.Marshal(opened) // text always encodes
	form.Set("base", string(base))
	return form.Encode()
}

// SignIn has count students, spread over the campus, go through the sign-in form all at once.
func (c *Campus) SignIn(ctx context.Context, base string, count int) ([]*Visitor, error) {
	count = min(count, len(c.Students))
	visitors, forms := make([]*Visitor, count), map[string][]string{}
	student := func(i int) access.Actor { return c.Students[i*len(c.Students)/count] }
	for i := range visitors {
		tasks, err := c.tasksOf(ctx, student(i), forms)
		if err != nil {
			return nil, err
		}
		visitors[i] = &Visitor{Tasks: tasks}
	}
	var burst errgroup.Group
	for i, visitor := range visitors {
		burst.Go(func() error { return visitor.SignIn(ctx, base, student(i).Login) })
	}
	return visitors, burst.Wait()
}

func (c *Campus) tasksOf(ctx context.Context, student access.Actor, forms map[string][]string) ([]Task, error) {
	assigned, err := c.db.StudentTasks(ctx, student.ID)
	tasks := make([]Task, len(assigned))
	for i, a := range assigned {
		digest := a.Task.VariantDigest
		if forms[digest] == nil {
			task, err := c.rules.Tasks.Task(ctx, student, a.Task.ID)
			if err != nil {
				return nil, err
			}
			first := len(forms) * sheetsPerVariant
			for n := range sheetsPerVariant {
				forms[digest] = append(forms[digest], postedForm(simulate(task.Worksheet, first+n)))
			}
		}
		tasks[i] = Task{ID: a.Task.ID, forms: forms[digest]}
	}
	return tasks, err
}

// SignIn posts the sign-in form.
func (v *Visitor) SignIn(ctx context.Context, base, login string) error {
	reply, err := v.send(ctx, http.MethodPost, base+"/sign-in", url.Values{"login": {login}, "password": {Password}}.Encode())
	if err != nil {
		return err
	}
	for _, line := range reply.header.Values("Set-Cookie") {
		pair, _, _ := strings.Cut(line, ";")
		v.cookies += pair + "; "
	}
	return reply.want(http.StatusSeeOther)
}

// Open fetches a page, and returns how long it took.
func (v *Visitor) Open(ctx context.Context, url string) (time.Duration, error) {
	started := time.Now()
	reply, err := v.send(ctx, http.MethodGet, url, "")
	if err != nil {
		return 0, err
	}
	return time.Since(started), reply.want(http.StatusOK)
}

type reply struct {
	url    string
	status int
	header http.Header
}

func (r reply) want(status int) error {
	if r.status != status {
		return fmt.Errorf("%s answered %d", r.url, r.status)
	}
	return nil
}

// send has the headers of a browser that posts one of the site's own forms.
func (v *Visitor) send(ctx context.Context, method, url, form string) (reply, error) {
	request, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader(form))
	if err != nil {
		return reply{}, err
	}
	request.Header = http.Header{
		"Content-Type": {"application/x-www-form-urlencoded"}, "Cookie": {v.cookies}, "Sec-Fetch-Site": {"same-origin"},
		"Accept": {"text/html"}, "Accept-Encoding": {"gzip"}, "Accept-Language": {"uk"},
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	return reply{url, response.StatusCode, response.Header}, err
}
