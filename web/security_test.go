package web_test

import (
	"bytes"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/pgtest"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
	"github.com/korelat/korelat/web"
)

func signInForm(actor access.Actor, password string) url.Values {
	return url.Values{"login": {actor.Login}, "password": {password}}
}

func TestFormsMustComeFromTheSite(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	form := signInForm(app.User(store.RoleTeacher), coursetest.Password)
	for _, c := range []struct {
		header, value string
		want          int
	}{
		{"Accept", "text/html", http.StatusSeeOther},
		{"X-Csrf-Token", "", http.StatusForbidden},
		{"X-Csrf-Token", "another", http.StatusForbidden},
		{"Sec-Fetch-Site", "same-site", http.StatusForbidden},
		{"Origin", "http://elsewhere.test", http.StatusForbidden},
	} {
		client := app.Client(access.Actor{})
		client.Header.Set(c.header, c.value)
		client.Post("/sign-in", form).Want(c.want)
	}
	// Over plain HTTP on a campus network a browser says nothing, and the form's token is the proof.
	client := app.Client(access.Actor{})
	client.Header.Del("X-Csrf-Token")
	form.Set("csrf", regexp.MustCompile(`name="csrf" value="(.*?)"`).FindStringSubmatch(client.Get("/sign-in").Body)[1])
	client.Post("/sign-in", form).Follow().Has("Sign out")
}

func TestSignInLeadsOnlyToThisSite(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	form := signInForm(app.User(store.RoleTeacher), coursetest.Password)
	client := app.Client(access.Actor{})
	client.Get("/account/password").Follow().Has(`name="next" value="/account/password"`)
	for next, want := range map[string]string{
		"/account/password?a=1": "/account/password?a=1", "//elsewhere.test": "/", `/\elsewhere.test`: "/", "https://elsewhere.test": "/", "/\t/elsewhere.test": "/",
	} {
		form.Set("next", next)
		if got := client.Post("/sign-in", form).Want(http.StatusSeeOther).Location(); got != want {
			t.Errorf("next=%q led to %q", next, got)
		}
	}
}

func TestRepliesAreLockedDown(t *testing.T) {
	t.Parallel()
	w := coursetest.Open(t, pgtest.URL(t), "https://labs.test")
	handler, err := web.New(w.Rules, web.Options{})
	w.Check(err)
	for _, path := range []string{"/sign-in", "/no-such-page"} {
		reply := httptest.NewRecorder()
		handler.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, path, nil))
		for header, want := range map[string]string{
			"Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';", "Cache-Control": "no-store",
			"Strict-Transport-Security": "max-age", "X-Content-Type-Options": "nosniff", "Set-Cookie": "HttpOnly; Secure; SameSite=Lax",
		} {
			if got := reply.Header().Get(header); !strings.Contains(got, want) {
				t.Errorf("%s: %s is %q", path, header, got)
			}
		}
	}
}

func TestBadRequestsAreRefusedClearly(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	client := app.Client(app.User(store.RoleTeacher))
	const form = "application/x-www-form-urlencoded"
	client.Do(http.MethodPost, "/sign-in", form, []byte("login=%zz")).Want(http.StatusUnprocessableEntity).Has("damaged")
	client.Post("/sign-in", url.Values{"login": {"a\x00\xff"}}).Want(http.StatusUnprocessableEntity).Has("Wrong login")
	client.Do(http.MethodPost, "/sign-in", form, bytes.Repeat([]byte("&"), 250_000)).Want(http.StatusRequestEntityTooLarge).Has("too many fields")
	for _, path := range []string{"/courses/x", "/courses/99999999999999999999", "/static/x/../templates/layout.html", "/language/xx"} {
		client.Get(path).Want(http.StatusNotFound)
	}

	// With no length given, the limit is met while reading.
	for _, body := range []io.Reader{strings.NewReader(strings.Repeat("a", 300<<10)), io.MultiReader(strings.NewReader(strings.Repeat("a", 300<<10)))} {
		request, reply := httptest.NewRequest(http.MethodPost, "/sign-in", body), httptest.NewRecorder()
		request.Header.Set("Content-Type", form)
		app.Handler.ServeHTTP(reply, request)
		if reply.Code != http.StatusRequestEntityTooLarge || !strings.Contains(reply.Body.String(), "256 КБ") {
			t.Errorf("a large body got %d", reply.Code)
		}
	}
}

func TestForwardedAddressIsBelievedOnlyFromTheProxy(t *testing.T) {
	t.Parallel()
	direct := webtest.New(t)
	proxied := webtest.Open(t, direct.DatabaseURL, web.Options{TrustedProxies: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}})
	for app, want := range map[*webtest.App]int{direct: http.StatusTooManyRequests, proxied: http.StatusUnprocessableEntity} {
		client, form := app.Client(access.Actor{}), signInForm(direct.User(store.RoleStudent), "guess")
		var last webtest.Reply
		for i := range 11 {
			client.Header.Set("X-Forwarded-For", fmt.Sprint("192.0.2.", i))
			last = client.Post("/sign-in", form)
		}
		last.Want(want)
	}
}

func TestStaticFilesAreCachedAndCompressed(t *testing.T) {
	t.Parallel()
	client := webtest.New(t).Client(access.Actor{})
	sheet := regexp.MustCompile(`/static/\w+/korelat.css`).FindString(client.Get("/sign-in").Body)
	plain := client.Get(sheet).Want(http.StatusOK).Has("--ink")
	client.Header.Set("Accept-Encoding", "gzip")
	zipped := client.Get(sheet)
	if len(zipped.Body) > len(plain.Body)/2 || !strings.Contains(zipped.Header.Get("Cache-Control"), "immutable") {
		t.Errorf("%d bytes of %d, with %v", len(zipped.Body), len(plain.Body), zipped.Header)
	}
}

func TestLogHoldsNoSecrets(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	w := coursetest.New(t)
	handler, err := web.New(w.Rules, web.Options{Logger: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	w.Check(err)
	link, err := w.Accounts.SetupLink(t.Context())
	w.Check(err)
	request := httptest.NewRequest(http.MethodPost, link+"?q=secret", strings.NewReader("name=secret&login=secret&password=secret+password"))
	request.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"same-origin"}}
	handler.ServeHTTP(httptest.NewRecorder(), request)
	if got := log.String(); !strings.Contains(got, "route=/setup/:token status=303") || strings.Contains(got, "secret") || strings.Contains(got, link[len(link)-10:]) {
		t.Errorf("logged %s", got)
	}
}
