package webtest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/korelat/korelat/internal/access"
)

const patience = 90 * time.Second

// A Browser is one visitor's tab in Chromium, 1280 px wide and in Ukrainian.
// A script error or a breach of the content security policy fails the test.
type Browser struct {
	t    testing.TB
	base string
	// Context is for using chromedp directly.
	Context context.Context
	width   int64
}

// NewBrowser opens a stranger's tab, with cookies of its own, for the site at base.
func NewBrowser(t testing.TB, base string) *Browser {
	t.Helper()
	parent, err := chromium()
	if errors.Is(err, errNoChromium) {
		Missing(t, err.Error())
	}
	if err != nil {
		t.Fatal(err)
	}
	return openTab(parent, t, base, chromedp.WithNewBrowserContext())
}

// Browser opens a tab signed in as the actor, or a stranger's for the zero Actor.
func (a *App) Browser(actor access.Actor) *Browser {
	a.T.Helper()
	b := NewBrowser(a.T, a.URL)
	if actor.SignedIn() {
		b.SetCookie("korelat_session", a.session(actor))
	}
	return b
}

// NewTab opens another tab of the same visitor.
func (b *Browser) NewTab() *Browser {
	b.t.Helper()
	return openTab(b.Context, b.t, b.base)
}

func openTab(parent context.Context, t testing.TB, base string, options ...chromedp.ContextOption) *Browser {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(parent, options...)
	b := &Browser{t: t, base: base, Context: ctx}
	b.check(chromedp.Do(ctx))
	console, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for message, err := range console {
			if err != nil {
				return
			}
			if message.IsException() || strings.Contains(message.Text, "Content Security Policy") {
				t.Errorf("browser: %s", message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		<-heard
	})
	b.Resize(1280)
	return b
}

// SetCookie gives the visitor a cookie, such as korelat_language.
func (b *Browser) SetCookie(name, value string) {
	b.t.Helper()
	_, err := chromedp.Call(b.Context, network.SetCookie, network.SetCookieParams{Name: name, Value: value, URL: b.base, Path: "/"})
	b.check(err)
}

// Do runs chromedp actions, and ends the test if one fails.
func (b *Browser) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, chromedp.Steps(actions...))
}

func run[T any](b *Browser, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.Context, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	b.check(err)
	return result
}

func (b *Browser) check(err error) {
	b.t.Helper()
	if err == nil {
		return
	}
	ctx, cancel := context.WithTimeout(b.Context, 5*time.Second)
	defer cancel()
	page, _ := chromedp.Run(ctx, chromedp.Evaluate[string](`location.href + "\n" + document.body.innerText.replace(/\s+/g, " ").slice(0, 1500)`))
	if dir := os.Getenv("KORELAT_SCREENSHOTS"); dir != "" {
		shot, _ := chromedp.Run(ctx, chromedp.CaptureScreenshot())
		_ = os.WriteFile(filepath.Join(dir, "failure.png"), shot, 0o600) // the test fails either way
	}
	b.t.Fatalf("%v\n%s", err, page)
}

// Eval runs JavaScript in the page, waits for it if it is a promise, and returns its value.
func Eval[T any](b *Browser, script string) T {
	b.t.Helper()
	return run(b, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
}

// Go opens a path, or a whole URL.
func (b *Browser) Go(path string) {
	b.t.Helper()
	b.Do(chromedp.Navigate(absolute(b.base, path)))
}

// Wait waits until a JavaScript expression is true, through any navigation.
func (b *Browser) Wait(expression string) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.Context, patience)
	defer cancel()
	for {
		holds, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("Boolean("+expression+")"))
		if err == nil && holds {
			return
		}
		if ctx.Err() != nil {
			b.check(fmt.Errorf("timed out waiting for %s", expression))
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// WaitText waits until the page shows a text.
func (b *Browser) WaitText(text string) {
	b.t.Helper()
	b.Wait("document.body.innerText.includes(" + quote(text) + ")")
}

// element ends the test at once if a loaded page has no such element, and returns JavaScript for it.
func (b *Browser) element(selector string) string {
	b.t.Helper()
	b.Wait(`document.readyState === "complete"`)
	script := "document.querySelector(" + quote(selector) + ")"
	if !Eval[bool](b, script+" !== null") {
		b.check(fmt.Errorf("no element matches %s", selector))
	}
	return script
}

// Fill sets a field's value, as typing it would.
func (b *Browser) Fill(selector, value string) {
	b.t.Helper()
	Eval[bool](b, `(field => { field.value = `+quote(value)+`;
		return ["input", "change"].every(type => field.dispatchEvent(new Event(type, {bubbles: true}))) })(`+b.element(selector)+`)`)
}

// FillAll fills the fields of those names that the page has.
func (b *Browser) FillAll(form url.Values) {
	b.t.Helper()
	b.Wait(`document.readyState === "complete"`)
	Eval[bool](b, `[...new URLSearchParams(`+quote(form.Encode())+`)].every(([name, value]) => {
		const [field] = document.getElementsByName(name);
		if (field) field.value = value;
		return field?.dispatchEvent(new Event("input", {bubbles: true})) ?? true })`)
}

// Click clicks with the mouse.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.element(selector)
	b.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Follow clicks a link or a form's button, says yes to any question, and waits for the next page.
func (b *Browser) Follow(selector string) {
	b.t.Helper()
	b.element(selector)
	Eval[bool](b, `window.confirm = () => true, window.leftBehind = true`)
	b.Click(selector)
	b.Wait(`!window.leftBehind && document.readyState === "complete"`)
}

// Upload chooses a file in a file field.
func (b *Browser) Upload(selector, filename string, data []byte) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), filename)
	b.check(os.WriteFile(path, data, 0o600))
	b.element(selector)
	b.Do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

// Text returns what an element shows.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return strings.TrimSpace(Eval[string](b, b.element(selector)+".innerText"))
}

// Value returns what a field holds.
func (b *Browser) Value(selector string) string {
	b.t.Helper()
	return Eval[string](b, b.element(selector)+".value")
}

// Path returns the path and query of the page.
func (b *Browser) Path() string {
	b.t.Helper()
	return Eval[string](b, "location.pathname + location.search")
}

// SignIn signs in through the form.
func (b *Browser) SignIn(login, password string) {
	b.t.Helper()
	b.Go("/sign-in")
	b.Fill("[name=login]", login)
	b.Fill("[name=password]", password)
	b.Follow("main button.primary")
}

// Resize sets the window's width in CSS pixels.
func (b *Browser) Resize(width int64) {
	b.t.Helper()
	b.width = width
	b.Do(chromedp.EmulateViewport(width, 800))
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // text always encodes
	return string(quoted)
}
