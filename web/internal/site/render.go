package site

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
)

type pageKey struct{ language, name string }

// A view is what every template gets. The handler's own values are in Data.
type view struct {
	Data  any
	Actor access.Actor
	CSRF  string
	// Form is the form just posted, so that one shown again keeps what was typed: {{$.Form.Get "name"}}.
	Form url.Values
	// Error says why that form was refused, and Flash what the last one did. The layout shows both.
	Error, Flash string
	// Lowering has the scores that the refused form would lower. The partial "lowering" shows them.
	Lowering *fault.Lowering
	// Path is the page's path, and Here the address that leads back to it.
	Path, Here string
	Demo       bool
	request    *Context
}

// loadPages has each page parsed when it is first shown in a language.
func (s *Site) loadPages(areas []Area) error {
	s.pages = map[pageKey]func() (*template.Template, error){}
	for _, a := range areas {
		names, err := fs.Glob(a.Files, "templates/*.html")
		if err != nil {
			return err
		}
		parts := slices.DeleteFunc(slices.Clone(areas), func(other Area) bool { return !other.Shared && other.Name != a.Name })
		for _, file := range names {
			for _, language := range languages {
				key := pageKey{language, a.Name + "/" + strings.TrimSuffix(path.Base(file), ".html")}
				s.pages[key] = sync.OnceValues(func() (*template.Template, error) {
					return parsePage(Words{language, s.translator}, parts, a.Files, file)
				})
			}
		}
	}
	return nil
}

func parsePage(words Words, parts []Area, own fs.FS, file string) (*template.Template, error) {
	page := template.New("layout.html")
	for _, part := range parts {
		if part.Funcs != nil {
			page.Funcs(part.Funcs(words))
		}
		if _, err := page.ParseFS(part.Files, "templates/partials/*.html"); err != nil {
			return nil, err
		}
	}
	return page.ParseFS(own, file)
}

// Show replies with the page AREA/PAGE.
func (c *Context) Show(name string, data any) error {
	return c.ShowStatus(http.StatusOK, name, data, "")
}

// Refuse shows a form's page again with the reason it was refused. An error that
// is not about what was typed goes on to the error page.
func (c *Context) Refuse(err error, name string, data any) error {
	if !IsUsersToMend(err) {
		return err
	}
	c.lowering, _ = errors.AsType[*fault.Lowering](err)
	return c.ShowStatus(StatusOf(err), name, data, c.Message(err))
}

// ShowStatus is Show with a status, and with any problem above the page.
func (c *Context) ShowStatus(status int, name string, data any, problem string) error {
	load, ok := c.Site.pages[pageKey{c.Language(), name}]
	if !ok {
		return fmt.Errorf("there is no template %s", name)
	}
	page, err := load()
	if err != nil {
		return err
	}
	r := c.Request()
	var html bytes.Buffer
	if err := page.Execute(&html, &view{
		Data: data, Actor: c.Actor, CSRF: c.csrfToken(), Form: r.PostForm, Error: problem, Flash: c.takeFlash(),
		Path: r.URL.Path, Here: here(r), Demo: c.Site.Demo, Lowering: c.lowering, request: c,
	}); err != nil {
		return err
	}
	if c.Site.Demo {
		return c.HTML(status, c.demoNames().Replace(html.String()))
	}
	return c.HTMLBlob(status, html.Bytes())
}

// demoNames puts the simulated people's stored names into the page's language.
func (c *Context) demoNames() *strings.Replacer {
	var pairs []string
	for _, key := range []string{"nav.demo_student", "nav.demo_teacher"} {
		for _, language := range languages {
			name, _ := c.Site.translator.translate(language, key) // tests find a missing message
			pairs = append(pairs, name, c.T(key))
		}
	}
	return strings.NewReplacer(pairs...)
}

// here is the page that the user is on: for a posted form, the page that held it.
func here(r *http.Request) string {
	if r.Method == http.MethodGet {
		return r.URL.RequestURI()
	}
	if from, err := url.Parse(r.Referer()); err == nil && from.Host == r.Host {
		return LocalPath(from.RequestURI())
	}
	return "/"
}

// GoTo sends the browser on after a form.
func (c *Context) GoTo(path string) error { return c.Redirect(http.StatusSeeOther, path) }

// Done redirects, and has the next page say what was done.
func (c *Context) Done(path, key string, args ...any) error {
	message := []rune(c.T(key, args...))
	const fitsInCookie = 400
	c.KeepCookie(flashCookie, url.QueryEscape(string(message[:min(len(message), fitsInCookie)])), time.Minute)
	return c.GoTo(path)
}

func (c *Context) takeFlash() string {
	message, _ := url.QueryUnescape(c.CookieValue(flashCookie)) // a spoilt one is dropped
	if message != "" {
		c.KeepCookie(flashCookie, "", -time.Second)
	}
	return message
}

// ShowOrRefuse shows a page, with the reason its form was refused if it was.
func (c *Context) ShowOrRefuse(refusal error, name string, data any) error {
	if refusal != nil {
		return c.Refuse(refusal, name, data)
	}
	return c.Show(name, data)
}

// A Screen is a page with forms, and the way that an area's P loads it: a refused form needs the page again.
type Screen[P, T any] struct {
	Name string
	Load func(P, *Context) (T, error)
}

// NewScreen returns the screen of the page AREA/PAGE.
func NewScreen[P, T any](name string, load func(P, *Context) (T, error)) Screen[P, T] {
	return Screen[P, T]{name, load}
}

// Show returns the page's handler.
func (s Screen[P, T]) Show(pages P) Handler {
	return func(c *Context) error { return s.Refuse(pages, c, nil) }
}

// Refuse loads the page, and shows it with the reason its form was refused.
func (s Screen[P, T]) Refuse(pages P, c *Context, refusal error) error {
	data, err := s.Load(pages, c)
	if err != nil {
		return err
	}
	return c.ShowOrRefuse(refusal, s.Name, data)
}

// Finish ends a form: with its refusal on this page, or else at path, with the message of what was done.
func (s Screen[P, T]) Finish(pages P, c *Context, refusal error, path, doneKey string) error {
	if refusal != nil {
		return s.Refuse(pages, c, refusal)
	}
	return c.Done(path, doneKey)
}
