package webtest

import (
	"bytes"
	"html"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"github.com/korelat/korelat/internal/access"
)

const csrfToken = "simulated-csrf-token"

// A Client is one visitor without a browser. It reads English, sends a CSRF token, and follows no redirect.
type Client struct {
	t    testing.TB
	base string
	HTTP *http.Client
	// Header goes with every request.
	Header http.Header
}

// NewClient returns a stranger to the site at base.
func NewClient(t testing.TB, base string) *Client {
	t.Helper()
	jar, _ := cookiejar.New(nil) // it never fails
	c := &Client{t: t, base: base, Header: http.Header{"Accept-Language": {"en"}, "X-Csrf-Token": {csrfToken}}}
	c.HTTP = &http.Client{Jar: jar, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	c.SetCookie("korelat_csrf", csrfToken)
	return c
}

// Client returns a visitor signed in as the actor, or a stranger for the zero Actor.
func (a *App) Client(actor access.Actor) *Client {
	a.T.Helper()
	c := NewClient(a.T, a.URL)
	if actor.SignedIn() {
		c.SetCookie("korelat_session", a.session(actor))
	}
	return c
}

func (a *App) session(actor access.Actor) string {
	a.T.Helper()
	token, err := a.Accounts.StartSession(a.T.Context(), actor)
	a.Check(err)
	return token
}

// SetCookie gives the visitor a cookie.
func (c *Client) SetCookie(name, value string) {
	c.t.Helper()
	site, err := url.Parse(c.base)
	c.check(err)
	c.HTTP.Jar.SetCookies(site, []*http.Cookie{{Name: name, Value: value, Path: "/"}})
}

// Get asks for a path, or a whole URL.
func (c *Client) Get(path string) Reply {
	c.t.Helper()
	return c.Do(http.MethodGet, path, "", nil)
}

// Post sends a form.
func (c *Client) Post(path string, form url.Values) Reply {
	c.t.Helper()
	return c.Do(http.MethodPost, path, "application/x-www-form-urlencoded", []byte(form.Encode()))
}

// Upload sends a form with one file.
func (c *Client) Upload(path string, form url.Values, field, filename string, data []byte) Reply {
	c.t.Helper()
	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	for name, values := range form {
		for _, value := range values {
			c.check(parts.WriteField(name, value))
		}
	}
	file, err := parts.CreateFormFile(field, filename)
	c.check(err)
	_, err = file.Write(data)
	c.check(err)
	c.check(parts.Close())
	return c.Do(http.MethodPost, path, parts.FormDataContentType(), body.Bytes())
}

// Do sends any request.
func (c *Client) Do(method, path, contentType string, body []byte) Reply {
	c.t.Helper()
	request, err := http.NewRequestWithContext(c.t.Context(), method, absolute(c.base, path), bytes.NewReader(body))
	c.check(err)
	request.Header = c.Header.Clone()
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	response, err := c.HTTP.Do(request)
	c.check(err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	c.check(err)
	return Reply{client: c, asked: method + " " + path, Status: response.StatusCode, Header: response.Header, Body: string(text)}
}

func (c *Client) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func absolute(base, path string) string {
	if strings.HasPrefix(path, "/") {
		return base + path
	}
	return path
}

// A Reply is a response, read whole. Its checks can be chained.
type Reply struct {
	client *Client
	asked  string
	Status int
	Header http.Header
	Body   string
}

// Want ends the test unless the reply has the status.
func (r Reply) Want(status int) Reply {
	r.client.t.Helper()
	if r.Status != status {
		r.client.t.Fatalf("%s: status %d, want %d\n%s", r.asked, r.Status, status, r.excerpt())
	}
	return r
}

// Has fails the test unless the body holds each text, escaped or not.
func (r Reply) Has(texts ...string) Reply {
	r.client.t.Helper()
	for _, text := range texts {
		if !r.holds(text) {
			r.client.t.Errorf("%s: no %q in\n%s", r.asked, text, r.excerpt())
		}
	}
	return r
}

// Lacks fails the test if the body holds any of the texts, escaped or not.
func (r Reply) Lacks(texts ...string) Reply {
	r.client.t.Helper()
	for _, text := range texts {
		if r.holds(text) {
			r.client.t.Errorf("%s: the reply holds %q", r.asked, text)
		}
	}
	return r
}

// Location returns where a redirect leads.
func (r Reply) Location() string { return r.Header.Get("Location") }

// Follow wants a redirect, and follows it to a page.
func (r Reply) Follow() Reply {
	r.client.t.Helper()
	return r.client.Get(r.Want(http.StatusSeeOther).Location()).Want(http.StatusOK)
}

func (r Reply) holds(text string) bool {
	return strings.Contains(r.Body, text) || strings.Contains(html.UnescapeString(r.Body), text)
}

func (r Reply) excerpt() string {
	body := r.Body[max(0, strings.Index(r.Body, "<main")):]
	return body[:min(len(body), 2000)]
}
