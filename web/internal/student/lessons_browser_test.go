package student_test

import (
	"strings"
	"testing"

	"github.com/korelat/korelat/internal/webtest"
)

func (b sheetTab) wantIDs(selector, want string) {
	b.t.Helper()
	if got := webtest.Eval[string](b.Browser, `[...document.querySelectorAll("`+selector+`")].map(e => e.id).join(" ")`); got != want {
		b.t.Errorf("%s finds %q, want %q", selector, got, want)
	}
}

func TestTappingACellShowsItsWorkingAndWhatItReads(t *testing.T) {
	d := newDesk(t, "levelling-two-loops")
	b := sheetTab{d.Browser(d.student), t}
	b.Go(d.path + "/example")
	b.Click(`[id="h_adj.2"]`)
	b.Wait(`document.getElementById("h_adj.2").hasAttribute("aria-current")`)
	b.wantText("#step-h_adj .working", "6,290")
	b.wantIDs(".cell.read", "V.2")
	b.wantText("td.read", "6,290")

	b.Click(".conditions li:last-child [data-signs]")
	b.Wait(`document.querySelectorAll(".task .lit").length === 3 && document.querySelector(".task .lit.minus").dataset.observation === "3"`)
	b.Audit("working")
}

func TestPracticeGivesHintsInStagesAndChecksOneStep(t *testing.T) {
	d := newDesk(t, "levelling")
	practice, err := d.Tasks.Practice(t.Context(), d.student, d.task.Task.ID, 1)
	d.Check(err)
	value := strings.Replace(strings.TrimPrefix(practice.Worksheet.Solution()["K"][1][0], "-"), ".", ",", 1)
	b := sheetTab{d.Browser(d.student), t}
	b.open(d.path + "/practice/1")
	b.typeIn("K.1.0", "77")
	b.Click("#step-K .guide summary")
	b.wantText("#step-K .guide", "допоміжні множники")
	b.Click("#step-K [data-stage]")
	b.Wait(`document.querySelector("#step-K .working")?.textContent.includes("?")`)
	if strings.Contains(b.Text("#step-K .working"), value) {
		t.Error("the formula's hint gives the value")
	}
	b.Click("#step-K .staged [data-stage]")
	b.Wait(`document.querySelector("#step-K .working").textContent.includes("` + value + `")`)
	b.Audit("hints")

	b.typeIn("r.0.0", "3")
	b.Follow("#step-r .guide > button")
	b.waitReady()
	b.wantIDs(".step:has(.verdict.correct)", "step-r")
	b.wantIDs(".step:has(.verdict), #score", "step-r")
	b.waitCell("K.1.0", "77")
}

func TestSelfChecksFollowTheTyping(t *testing.T) {
	d := newDesk(t, "levelling")
	b, sheet := d.openSheet(), d.task.Worksheet.Solution()
	b.Wait(`document.querySelector("#step-V [data-state=waiting]")`)
	b.pasteSheet(sheet)
	b.Wait(`document.querySelector("#step-V [data-state=holds]")`)
	b.wantIDs("small:has(.reading:not(:empty))", "")
	b.paste("V.0.0", strings.Repeat("40\n", 6))
	b.Wait(`document.querySelector("#step-V [data-state=fails]")`)
	b.wantText("#step-V .self-check", "не сходиться")
}

func TestTheWidestMatrixIsSeenWholeOnALaptop(t *testing.T) {
	d := newDesk(t, "central-figure")
	b := d.openSheet()
	for _, path := range []string{d.path, d.path + "/example"} {
		b.Go(path)
		if hidden := webtest.Eval[int](b.Browser, `(m => m.scrollWidth - m.clientWidth)(document.querySelector("#step-A .matrix"))`); hidden > 0 {
			t.Errorf("%s hides %d px of the conditions", path, hidden)
		}
	}
}
