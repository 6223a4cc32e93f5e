package web

import (
	"bytes"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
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
	// Path is the page's path, and Here the address that leads back to it.
	Path, Here string
	Demo       bool
	links      []link
}

// loadPages finds templates/AREA/PAGE.html. Each is parsed with the layout and
// the partials when it is first shown in a language.
func (s *server) loadPages(areas []area) error {
	names, err := fs.Glob(files, "templates/*/*.html")
	if err != nil {
		return err
	}
	s.pages = map[pageKey]func() (*template.Template, error){}
	for _, language := range languages {
		shared := sync.OnceValues(func() (*template.Template, error) {
			base := template.New("layout.html").Funcs(s.templateFuncs(language))
			for _, a := range areas {
				if a.funcs != nil {
					base.Funcs(a.funcs(language))
				}
			}
			return base.ParseFS(files, "templates/layout.html", "templates/partials/*.html")
		})
		for _, file := range names {
			name := strings.TrimSuffix(strings.TrimPrefix(file, "templates/"), ".html")
			s.pages[pageKey{language, name}] = sync.OnceValues(func() (*template.Template, error) { return parsePage(shared, file) })
		}
	}
	return nil
}

func parsePage(shared func() (*template.Template, error), file string) (*template.Template, error) {
	base, err := shared()
	if err != nil {
		return nil, err
	}
	if base, err = base.Clone(); err != nil {
		return nil, err
	}
	return base.ParseFS(files, file)
}

// render replies with the page templates/NAME.html.
func (s *server) render(c echo.Context, name string, data any) error {
	return s.renderStatus(c, http.StatusOK, name, data, "")
}

// refuse shows a form's page again with the reason it was refused. An error that
// is not about what was typed goes on to the error page.
func (s *server) refuse(c echo.Context, err error, name string, data any) error {
	failure := describe(err)
	if !isUsersToMend(failure) {
		return err
	}
	return s.renderStatus(c, httpStatus[failure.Code], name, data, s.message(c, failure))
}

func (s *server) renderStatus(c echo.Context, status int, name string, data any, problem string) error {
	load, ok := s.pages[pageKey{languageOf(c), name}]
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
		Data: data, Actor: actorOf(c), CSRF: s.csrfToken(c), Form: r.PostForm, Error: problem, Flash: s.takeFlash(c),
		Path: r.URL.Path, Here: here(r), Demo: s.options.Demo, links: s.links,
	}); err != nil {
		return err
	}
	return c.HTMLBlob(status, html.Bytes())
}

// here is the page that the user is on: for a posted form, the page that held it.
func here(r *http.Request) string {
	if r.Method == http.MethodGet {
		return r.URL.RequestURI()
	}
	if from, err := url.Parse(r.Referer()); err == nil && from.Host == r.Host {
		return localPath(from.RequestURI())
	}
	return "/"
}

// redirect sends the browser on after a form.
func redirect(c echo.Context, path string) error { return c.Redirect(http.StatusSeeOther, path) }

// done redirects, and has the next page say what was done.
func (s *server) done(c echo.Context, path, key string, args ...any) error {
	message := []rune(s.t(c, key, args...))
	const fitsInCookie = 400
	s.setCookie(c, flashCookie, url.QueryEscape(string(message[:min(len(message), fitsInCookie)])), time.Minute)
	return redirect(c, path)
}

func (s *server) takeFlash(c echo.Context) string {
	message, _ := url.QueryUnescape(cookieValue(c, flashCookie)) // a spoilt one is dropped
	if message != "" {
		s.setCookie(c, flashCookie, "", -time.Second)
	}
	return message
}
