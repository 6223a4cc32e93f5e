package student_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/webtest"
)

// A weakSignal is the site behind a connection that drops.
type weakSignal struct {
	url string
	// down drops requests, and deaf drops the reply to a submission that did arrive.
	down, deaf atomic.Bool
}

func (d desk) weakSignal() *weakSignal {
	signal := &weakSignal{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if signal.deaf.Load() && strings.HasSuffix(r.URL.Path, "/submit") {
			d.Handler.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}
		if signal.down.Load() {
			panic(http.ErrAbortHandler)
		}
		d.Handler.ServeHTTP(w, r)
	}))
	d.T.Cleanup(server.Close)
	signal.url = server.URL
	return signal
}

func (d desk) waitSaved(name, text string) {
	d.T.Helper()
	coursetest.Eventually(d.T, name+" to be saved as "+text, func() bool { return d.saved()[name].Text == text })
}

func TestDraftSurvivesReloadAndReachesAnotherDevice(t *testing.T) {
	d := newDesk(t, "levelling")
	b := d.openSheet()
	b.typeIn("W.0.0", "1\r2\r3")
	b.Do(chromedp.Reload())
	b.waitReady()
	b.wantStep("W", "1|2|3")
	d.waitSaved("W.2.0", "3")
	b.Wait(`localStorage.length === 0`)
	d.openSheet().wantStep("W", "1|2|3")
}

func TestDraftSurvivesASpellOffline(t *testing.T) {
	d := newDesk(t, "levelling")
	signal := d.weakSignal()
	b := sheetTab{d.Browser(d.student), t}
	b.open(signal.url + d.path)
	signal.down.Store(true)
	b.typeIn("W.0.0", "1\r2")
	b.waitState("offline")
	b.Click("#submit")
	b.WaitText("Роботу не надіслано. Немає зв’язку. Введене збережено на цьому пристрої.")

	// The battery runs out, and the second cell is typed again on a laptop.
	b.Go("about:blank")
	laptop := d.openSheet()
	laptop.typeIn("W.1.0", "20")
	d.waitSaved("W.1.0", "20")

	signal.down.Store(false)
	b.open(signal.url + d.path)
	b.wantStep("W", "1|20|")
	d.waitSaved("W.0.0", "1")

	// An open page sends its edits by itself when the signal returns.
	signal.down.Store(true)
	b.typeIn("W.2.0", "3")
	b.waitState("offline")
	signal.down.Store(false)
	webtest.Eval[bool](b.Browser, `dispatchEvent(new Event("online"))`)
	d.waitSaved("W.2.0", "3")
}

func TestDraftSurvivesAnExpiredSignIn(t *testing.T) {
	d := newDesk(t, "levelling")
	b := d.openSheet()
	d.Clock.Advance(accounts.SessionLifetime + time.Hour)
	b.typeIn("r.0.0", "3")
	b.WaitText("Увійти знову")
	b.Click("#submit")
	b.WaitText("Роботу не надіслано. Сеанс закінчився.")

	b.NewTab().SignIn(d.student.Login, coursetest.Password)
	_, err := chromedp.Call(b.Context, page.BringToFront, cdp.Empty{})
	d.Check(err)
	b.Follow("#submit")
	b.wantText("#step-r", "Правильно")
}

func TestTwoTabsShareOneDraft(t *testing.T) {
	d := newDesk(t, "levelling")
	first := d.openSheet()
	second := sheetTab{first.NewTab(), t}
	second.open(d.path)
	first.Fill(cellField("W.0.0"), "1")
	second.Fill(cellField("W.1.0"), "2")
	second.waitCell("W.0.0", "1")
	second.Fill(cellField("W.0.0"), "10")
	first.waitCell("W.0.0", "10")
	first.wantStep("W", "10|2|")
	d.waitSaved("W.0.0", "10")
	d.waitSaved("W.1.0", "2")
}

func TestDoubleClickAndResendAreOneAttempt(t *testing.T) {
	d := newDesk(t, "levelling")
	signal := d.weakSignal()
	b := sheetTab{d.Browser(d.student), t}
	b.open(signal.url + d.path)
	b.pasteSheet(d.signMistake())
	b.Do(chromedp.DoubleClick(chromedp.CSS("#submit")))
	b.WaitText("Перша помилка")

	b.Follow("#again")
	b.waitReady()
	b.pasteSheet(d.task.Worksheet.Solution())
	signal.deaf.Store(true)
	b.Click("#submit")
	b.Wait(`location.protocol === "chrome-error:"`)
	signal.deaf.Store(false)
	b.Do(chromedp.Reload())
	b.WaitText("Усе правильно")
	if d.attemptsUsed() != 2 {
		t.Errorf("two sheets took %d attempts", d.attemptsUsed())
	}
}

func TestFormWorksWithoutScriptsInBrowser(t *testing.T) {
	d := newDesk(t, "levelling")
	b := sheetTab{d.Browser(d.student), t}
	_, err := chromedp.Call(b.Context, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	d.Check(err)
	b.Go(d.path)
	b.typeIn("r.0.0", "6/2\r")
	b.WaitText("Чернетку збережено")
	b.wantText(cellField("r.0.0")+" + small", "3")
	b.Fill(cellField("W.0.0"), "1..5")
	b.Follow("#submit")
	b.wantText("#error", "спробу не витрачено")
	b.wantStep("W", "1..5||")
	b.Fill(cellField("W.0.0"), "")
	b.Follow("#submit")
	b.wantText("#step-r", "Правильно")
	if d.attemptsUsed() != 1 || d.saved()["W.0.0"].Text != "" {
		t.Errorf("%d attempts, and the draft is %v", d.attemptsUsed(), d.saved())
	}
}
