package web_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/webtest"
)

// A semester is played through the pages alone. The test knows the variants' keys, and moves the clock.
type semester struct {
	*webtest.App
	teacher *webtest.Browser
	// home and lab are the paths of the course and of its first assignment.
	home, lab string
	slips     []string
}

func TestSemesterFromRosterToExportInBrowser(t *testing.T) {
	t.Parallel()
	s := &semester{App: webtest.New(t)}
	s.StartJobs()
	s.teacher = s.Browser(s.User(store.RoleTeacher))
	s.listStudents()
	s.assignLabs()

	// The first student slips twice in the last of the 18 steps, answers the question and asks for a second look.
	first := s.enter(0)
	s.handIn(first, "levelling", "1", "corr", "94%")
	s.handIn(first, "levelling", "1", "corr", "94%")
	attempt := first.Path()
	first.Click("#second-look summary")
	first.Fill("[name=message]", "У зошиті правильно")
	first.Follow("#second-look button")
	s.openTask(first, "levelling")
	first.Follow("#written a.button")
	first.WaitText("Що таке вага?")
	first.Fill("textarea", "Величина, обернена до дисперсії")
	first.Follow("#send")
	s.handIn(first, "mean", "1-1", "", "100%")

	// The second makes the same slip after the deadline, and the third hands in nothing.
	s.Clock.Advance(48 * time.Hour)
	s.handIn(s.enter(1), "levelling", "2", "corr", "85%")
	s.teacher.Go(s.home)
	s.wantText("#stuck li", "Simulated student 01")
	s.wantText("#heat", "68%")

	s.workQueue()
	first.Go(attempt)
	first.WaitText("Перевірено за зошитом")
	first.WaitText("Крок зараховано")
	s.regrade()
	s.wantGradebook([][]string{
		{"Simulated student 01", "90,00", "100,00", "95,00"}, // the sheet 80 of 80, the answer 10 of 20
		{"Simulated student 02", "72,00", "", "36,00"},       // 80 less a tenth
		{"Simulated student 03", "", "", "0,00"},
	})
}

func (s *semester) wantText(selector, want string) {
	s.T.Helper()
	if got := s.teacher.Text(selector); !strings.Contains(got, want) {
		s.T.Fatalf("%s on %s shows %q, want %q", selector, s.teacher.Path(), got, want)
	}
}

func (s *semester) listStudents() {
	b := s.teacher
	b.Go("/")
	b.Fill("[name=title]", "Simulated course")
	b.Follow("#new-course button")
	s.home = strings.TrimSuffix(b.Path(), "/students")
	b.Fill("#import [name=group]", "SIM-1")
	b.Fill("[name=names]", "1. Simulated student 01\n2. Simulated student 02\n3. Simulated student 03")
	b.Follow("#import button.primary")
	b.Follow("#confirm button.primary")
	b.Follow("#slips button")
	s.slips = webtest.Eval[[]string](b, `[...document.querySelectorAll(".slip .join-code")].map(code => code.innerText)`)
}

func (s *semester) assignLabs() {
	b := s.teacher
	b.Go(s.home + "/assignments/new?lab=levelling")
	b.Fill("[name=deadline]", s.Clock.Now().Add(24*time.Hour).In(localtime.Zone(localtime.DefaultZone)).Format("2006-01-02T15:04"))
	b.Fill("[name=late]", "once")
	b.Fill("[name=penalty]", "10")
	b.Follow("#rules button.primary")
	s.lab = strings.TrimSuffix(b.Path(), "/variants")
	b.Follow(`.tabs a[href$="/questions"]`)
	b.Fill("[name=questions]", "1. Що таке вага?\n2. Що таке нев’язка?")
	b.Follow("#questions button")
	b.Go(s.home + "/assignments/new?lab=mean")
	b.Follow("#rules button.primary")
}

func (s *semester) enter(student int) *webtest.Browser {
	b := s.Browser(access.Actor{})
	b.Go("/join")
	b.Fill("[name=code]", s.slips[student])
	b.Follow("main button.primary")
	b.Fill("[name=password]", coursetest.Password)
	b.Follow("main button.primary")
	return b
}

func (s *semester) openTask(b *webtest.Browser, labID string) *grader.Lab {
	lab, err := grader.Find(labID)
	s.Check(err)
	b.Go("/")
	b.Go(webtest.Eval[string](b, fmt.Sprintf(`[...document.querySelectorAll("main a")].find(a => a.innerText.includes(%q)).pathname`, lab.Title.UK)))
	return lab
}

func (s *semester) handIn(b *webtest.Browser, labID, variantID, slipAt, wantScore string) {
	s.T.Helper()
	lab := s.openTask(b, labID)
	variant, err := lab.Variant(variantID)
	s.Check(err)
	worksheet, err := lab.Worksheet(variant)
	s.Check(err)
	webtest.TypeSheet(b, worksheet.Simulate(grader.Simulation{Mistake: grader.Mistake{Step: slipAt}}))
	b.Follow("#submit")
	if score := b.Text("#score"); score != wantScore {
		s.T.Fatalf("variant %s of %s got %s, want %s", variantID, labID, score, wantScore)
	}
}

func (s *semester) workQueue() {
	b := s.teacher
	b.Follow(`.tabs a[href$="/queue"]`)
	s.wantText("#looks", "У зошиті правильно")
	s.wantText("#answers", "обернена до дисперсії")
	b.Fill("#answers [name=credit]", "50")
	b.Follow("#answers button")
	b.Follow("#looks a.button")
	b.Click("#step-corr .override summary")
	b.Fill("#step-corr [name=comment]", "Перевірено за зошитом")
	b.Follow("#step-corr button.primary")
	s.wantText("#task-score", "90%")
	b.Fill("[name=reply]", "Крок зараховано")
	b.Follow("#look button")
	s.wantText("main", "Перевіряти нічого")
}

func (s *semester) regrade() {
	b := s.teacher
	b.Go(s.lab + "/marking")
	b.Fill(`[name="points.corr"]`, "0")
	b.Follow("#propose")
	b.Wait(`document.querySelector("#apply")`)
	s.wantText("#changes", "Simulated student 02")
	s.wantText("#changes", "+4,0")
	b.Fill("[name=reason]", "Кореляцію ще не вивчали")
	b.Follow("#apply")
	b.Wait(`document.querySelector("#regrade[data-state=applied]")`)
	b.Follow("#changes a")
	s.wantText("#log", "Кореляцію ще не вивчали")
	s.wantText("#log", "68% → 72%")
}

func (s *semester) wantGradebook(want [][]string) {
	s.teacher.Go(s.home + "/export")
	file := webtest.Eval[string](s.teacher, `(form => {
		const query = new URLSearchParams(new FormData(form, form.querySelector("[value=csv]")));
		return fetch(form.action + "?" + query).then(reply => reply.text());
	})(document.querySelector("#gradebook"))`)
	rows, err := tabular.Read([]byte(file))
	s.Check(err)
	var got [][]string
	for _, row := range rows[1:] {
		got = append(got, append([]string{row[2]}, row[5:8]...))
	}
	if !slices.EqualFunc(got, want, slices.Equal) {
		s.T.Errorf("the gradebook has %q, want %q", got, want)
	}
}
