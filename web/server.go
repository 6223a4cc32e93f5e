// Package web serves Korelat's pages and its JSON API. A handler reads a
// request, asks package course, and renders the answer; it decides nothing.
package web

import (
	"cmp"
	"html/template"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/wiring"
)

// Options adjust the handler. The zero value serves clients directly, and logs nothing.
type Options struct {
	Logger *slog.Logger
	// TrustedProxies are the reverse proxies whose X-Forwarded-For is believed.
	TrustedProxies []netip.Prefix
	// Demo labels every page as simulated.
	Demo bool
}

type server struct {
	service *wiring.Rules
	options Options
	log     *slog.Logger
	echo    *echo.Echo
	// secure says that users come by HTTPS.
	secure     bool
	translator *translator
	pages      map[pageKey]func() (*template.Template, error)
	links      []link
}

// An area is one part of the product's pages: what it adds to the lists that all share.
type area struct {
	routes func(r routers)
	links  []link
	// funcs returns template functions for a language.
	funcs func(language string) template.FuncMap
}

// New returns the handler of the whole site.
func New(service *wiring.Rules, options Options) (http.Handler, error) {
	s := &server{
		service: service, options: options, echo: echo.New(),
		log:    cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
		secure: strings.HasPrefix(service.BaseURL, "https:"),
	}
	var err error
	if s.translator, err = loadTranslations(); err != nil {
		return nil, err
	}
	s.echo.HTTPErrorHandler = s.handleError
	s.echo.IPExtractor = s.clientAddress()
	s.echo.Use(s.observe, s.secureHeaders, compress)

	areas := []area{s.accountArea(), s.studentArea(), s.rosterArea(), s.reviewArea(), s.ownLabsArea(), s.integrationsArea()}
	for _, a := range areas {
		if a.routes != nil {
			a.routes(s.routers())
		}
		s.links = append(s.links, a.links...)
	}
	slices.SortStableFunc(s.links, func(a, b link) int { return a.order - b.order })
	return s, s.loadPages(areas)
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// Monitors ask with HEAD. It is answered as GET, and net/http leaves the body out.
	if r.Method == http.MethodHead {
		r = r.Clone(r.Context())
		r.Method = http.MethodGet
	}
	s.echo.ServeHTTP(w, r)
}
