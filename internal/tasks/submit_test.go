package tasks_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A handInCase is one student with one levelling task.
type handInCase struct {
	*coursetest.World
	class      coursetest.Class
	student    access.Actor
	assignment store.Assignment
	task       tasks.Task
}

func newHandInCase(t *testing.T, adjust ...func(*store.Assignment)) handInCase {
	t.Helper()
	t.Parallel()
	c := handInCase{World: coursetest.New(t)}
	c.class = c.Class(2)
	return c.assign(adjust...)
}

func (c handInCase) assign(adjust ...func(*store.Assignment)) handInCase {
	c.student, c.assignment = c.class.Students[0], c.Assign(c.class, "levelling", adjust...)
	c.task = c.Task(c.student, c.assignment)
	return c
}

func (c handInCase) handIn(in tasks.HandIn) (tasks.Receipt, error) {
	if in.Sheet == nil {
		in.Sheet = c.task.Worksheet.Key()
	}
	return c.Tasks.Submit(c.T.Context(), c.student, c.task.Task.ID, in)
}

// sheetWith is the key with one step replaced by one cell.
func (c handInCase) sheetWith(step, cell string) grader.Sheet {
	sheet := c.task.Worksheet.Key()
	sheet[step] = grader.Value{{cell}}
	return sheet
}

func (c handInCase) standing() store.Standing { return c.Task(c.student, c.assignment).Task.Standing }

func TestResentSheetIsOneAttempt(t *testing.T) {
	c := newHandInCase(t, func(a *store.Assignment) { a.MaxAttempts = 1 })
	first, err := c.handIn(tasks.HandIn{Key: "k"})
	c.Check(err)
	again, err := c.handIn(tasks.HandIn{Key: "k"})
	c.Check(err)
	if first.Repeated || !again.Repeated || again.ID != first.ID || again.Score != 1 || c.standing().AttemptsUsed != 1 {
		t.Errorf("first %+v, again %+v", first.ID, again)
	}
	_, err = c.handIn(tasks.HandIn{Key: "k", Sheet: c.sheetWith("mu", "99")})
	c.Refused(err, fault.Conflict)
}

func TestRacingSheetsStayWithinTheAttempts(t *testing.T) {
	c := newHandInCase(t, func(a *store.Assignment) { a.MaxAttempts = 3 })
	other := coursetest.Open(t, c.DatabaseURL, "")
	var racers sync.WaitGroup
	for i := range 24 {
		racers.Go(func() {
			racer := c
			if i%2 == 0 {
				racer.World = other
			}
			if _, err := racer.handIn(tasks.HandIn{Key: strconv.Itoa(i / 2)}); err != nil {
				c.Refused(err, fault.Conflict)
			}
		})
	}
	racers.Wait()
	stored, err := c.Store.Attempts(t.Context(), c.task.Task.ID)
	c.Check(err)
	if len(stored) != 3 || c.standing().AttemptsUsed != 3 {
		t.Errorf("%d stored, %d counted", len(stored), c.standing().AttemptsUsed)
	}
}

func TestRefusedSheetCostsNoAttempt(t *testing.T) {
	c := newHandInCase(t)
	wrongAndUnreadable := c.task.Worksheet.Key()
	wrongAndUnreadable["W"] = grader.Value{{"999"}, {"three"}, {""}}
	for _, sheet := range []grader.Sheet{{}, {"mu": {{" "}}}, c.sheetWith("mu", "three"), c.sheetWith("no-step", "1"), wrongAndUnreadable} {
		receipt, err := c.handIn(tasks.HandIn{Sheet: sheet})
		c.Refused(err, fault.Invalid)
		if len(receipt.Result.Steps) > 0 {
			t.Error("a refused sheet was given verdicts")
		}
	}
	if used := c.standing().AttemptsUsed; used != 0 {
		t.Errorf("%d attempts used", used)
	}
}

func TestOnlyItsStudentHandsInATask(t *testing.T) {
	c := newHandInCase(t)
	receipt := c.Submit(c.student, c.task, c.task.Worksheet.Key())
	for actor, code := range map[access.Actor]fault.Code{{}: fault.Unauthenticated, c.class.Students[1]: fault.NotFound, c.Class(0).Teacher: fault.NotFound} {
		_, _, err := c.Tasks.Submission(t.Context(), actor, receipt.ID)
		c.Refused(err, code)
	}
	for actor, code := range map[access.Actor]fault.Code{{}: fault.Unauthenticated, c.class.Students[1]: fault.NotFound, c.class.Teacher: fault.Forbidden} {
		c.student = actor
		_, err := c.handIn(tasks.HandIn{})
		c.Refused(err, code)
	}
}

func TestDeadlineIsJudgedByArrival(t *testing.T) {
	deadline := time.Now().Add(time.Hour).Truncate(time.Minute)
	c := newHandInCase(t, func(a *store.Assignment) { a.Deadline, a.LateRule = &deadline, store.LateRefused })
	c.Clock.Set(deadline.Add(time.Minute))
	receipt, err := c.handIn(tasks.HandIn{Key: "in time", ArrivedAt: deadline})
	if err != nil || receipt.Score != 1 {
		t.Fatalf("score %v, %v", receipt.Score, err)
	}
	_, err = c.handIn(tasks.HandIn{ArrivedAt: deadline.Add(time.Millisecond)})
	c.Refused(err, fault.Conflict)
	_, err = c.handIn(tasks.HandIn{Key: "in time"})
	c.Check(err)
}

func TestDailyPenaltyFollowsTheCalendar(t *testing.T) {
	kyiv := localtime.Zone(localtime.DefaultZone)
	deadline := time.Date(2037, 10, 24, 23, 0, 0, 0, kyiv) // the next day has 25 hours
	c := newHandInCase(t, func(a *store.Assignment) {
		a.Deadline, a.LateRule, a.LatePenalty, a.MaxAttempts = &deadline, store.LateDaily, 0.1, 0
	})
	for late, want := range map[time.Duration]float64{0: 1, time.Second: 0.9, 25 * time.Hour: 0.9, 25*time.Hour + time.Second: 0.8, 1000 * time.Hour: 0} {
		receipt, err := c.handIn(tasks.HandIn{ArrivedAt: deadline.Add(late)})
		if err != nil || math.Abs(receipt.Score-want) > 1e-12 {
			t.Errorf("%s late: score %v, want %v (%v)", late, receipt.Score, want, err)
		}
	}
}

func TestBestOrLastAttemptCounts(t *testing.T) {
	base := newHandInCase(t)
	for _, counting := range []store.Counting{store.CountBest, store.CountLast} {
		c := base.assign(func(a *store.Assignment) { a.Counting = counting })
		want := c.Submit(c.student, c.task, c.task.Worksheet.Key())
		worse := c.Submit(c.student, c.task, c.sheetWith("mu", "99"))
		if counting == store.CountLast {
			want = worse
		}
		if got := c.standing(); worse.Score >= 1 || *got.Score != want.Score || *got.CountedSubmissionID != want.ID || *got.LastSubmissionID != worse.ID {
			t.Errorf("%s: score %v from submission %d", counting, *got.Score, *got.CountedSubmissionID)
		}
	}
}

func TestReceiptHoldsOnlyTheFeedbackAllowed(t *testing.T) {
	base := newHandInCase(t)
	for level, want := range map[store.Feedback][2]bool{
		store.FeedbackFull: {true, true}, store.FeedbackVerdicts: {true, true}, store.FeedbackScore: {true, false}, store.FeedbackNone: {},
	} {
		c := base.assign(func(a *store.Assignment) { a.Feedback = level })
		receipt := c.Submit(c.student, c.task, c.sheetWith("mu", "99"))
		got := [2]bool{receipt.Score > 0 || c.standing().Score != nil, len(receipt.Result.Steps) > 0 || receipt.Verdicts != "" || receipt.Result.FirstMistake != ""}
		if got != want {
			t.Errorf("%s: score and verdicts shown %v, want %v", level, got, want)
		}
	}
}

func TestSubmissionNeverChangesButGoesWithItsStudent(t *testing.T) {
	c := newHandInCase(t)
	receipt := c.Submit(c.student, c.task, c.task.Worksheet.Key())
	if _, err := c.Store.Pool.Exec(t.Context(), `UPDATE submissions SET sheet = '{}'`); err == nil {
		t.Error("a submission was changed")
	}
	_, err := c.Store.Pool.Exec(t.Context(), `DELETE FROM users WHERE id = $1`, c.student.ID)
	c.Check(err)
	_, err = c.Store.Submission(t.Context(), receipt.ID)
	c.Refused(err, fault.NotFound)
}

func TestSheetIsMarkedByTheRulesAtItsCommit(t *testing.T) {
	c := newHandInCase(t)
	seen := c.task
	best := c.Submit(c.student, c.task, c.task.Worksheet.Key())
	_, err := c.handIn(tasks.HandIn{Sheet: c.sheetWith("mu", "99"), Seen: &seen})
	c.Check(err)
	if got := c.standing(); got.AttemptsUsed != 2 || *got.CountedSubmissionID != best.ID {
		t.Errorf("a task read before another attempt gave %+v", got)
	}

	seen = c.Task(c.student, c.assignment)
	_, err = c.Store.Pool.Exec(t.Context(), `UPDATE assignments SET settings = '{"steps": {"mu": {"points": 0}}}'`)
	c.Check(err)
	if receipt, err := c.handIn(tasks.HandIn{Sheet: c.sheetWith("mu", "99"), Seen: &seen}); err != nil || receipt.Score != 1 {
		t.Errorf("a task read before its points changed scored %v (%v)", receipt.Score, err)
	}
}

// Pages that are slow for everybody must not keep a right sheet waiting.
func TestASheetIsStoredWhilePagesHoldEveryConnection(t *testing.T) {
	c := newHandInCase(t)
	for range c.Store.Pool.Config().MaxConns {
		held, err := c.Store.Pool.Acquire(t.Context())
		c.Check(err)
		defer held.Release()
	}
	if receipt, err := c.handIn(tasks.HandIn{}); err != nil || receipt.Score != 1 {
		t.Errorf("scored %v (%v)", receipt.Score, err)
	}
}

// Sheets that arrive together share a statement, which must keep them apart.
func TestSheetsHandedInTogetherStayApart(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	class := w.Class(24)
	assignment := w.Assign(class, "levelling")
	list := make([]tasks.Task, len(class.Students))
	for i, student := range class.Students {
		list[i] = w.Task(student, assignment)
	}
	const locked, badKey = 0, 5
	var rest, all sync.WaitGroup
	w.Check(w.Store.InTx(t.Context(), func(tx *store.Tx) error {
		_, err := tx.LockAssigned(t.Context(), list[locked].Task.ID)
		rest.Add(len(list) - 1)
		for i, task := range list {
			all.Go(func() {
				if i != locked {
					defer rest.Done()
				}
				in := tasks.HandIn{Sheet: task.Worksheet.Key()}
				if i == badKey {
					in.Key = "\x00"
				}
				receipt, err := w.Tasks.Submit(t.Context(), class.Students[i], task.Task.ID, in)
				if i == badKey {
					w.Refused(err, fault.Invalid)
					return
				}
				stored, readErr := w.Store.Submission(t.Context(), receipt.ID)
				if err != nil || readErr != nil || stored.TaskID != task.Task.ID || stored.Score != 1 || !reflect.DeepEqual(stored.Sheet, in.Sheet) {
					t.Errorf("student %d: %v, %v, stored for task %d", i, err, readErr, stored.TaskID)
				}
			})
		}
		rest.Wait() // one locked task holds up no other
		return err
	}))
	all.Wait()
}

func TestPracticeWaitsForTheStudentsOwnSheetAndGoesWithItsClient(t *testing.T) {
	c := newHandInCase(t)
	rehearse := func(student access.Actor) func(context.Context) error {
		practice, err := c.Tasks.Practice(t.Context(), student, c.Task(student, c.assignment).Task.ID, 1)
		c.Check(err)
		return func(ctx context.Context) error {
			_, err := c.Tasks.Rehearse(ctx, student, practice, practice.Worksheet.Key())
			return err
		}
	}
	own, classmates := rehearse(c.student), rehearse(c.class.Students[1])
	var handingIn errgroup.Group
	c.Check(c.Store.InTx(t.Context(), func(tx *store.Tx) error {
		_, err := tx.LockAssigned(t.Context(), c.task.Task.ID)
		c.Check(err)
		handingIn.Go(func() error { _, err := c.handIn(tasks.HandIn{}); return err })
		c.AwaitLockWait()
		impatient, leave := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer leave()
		if err := own(impatient); err == nil || fault.Describe(err).Key != "error.busy" {
			t.Errorf("a second marking of one student ended in %v", err)
		}
		return classmates(t.Context())
	}))
	c.Check(handingIn.Wait())
	c.Check(own(t.Context()))
	gone, leave := context.WithCancel(t.Context())
	leave()
	if err := own(gone); !errors.Is(err, context.Canceled) {
		t.Errorf("practice for a client that has left ended in %v", err)
	}
}

func TestASheetPaddedWithBlanksIsRefused(t *testing.T) {
	c := newHandInCase(t)
	key := c.task.Worksheet.Key()["W"]
	handIn := func(value grader.Value) error {
		sheet := c.task.Worksheet.Key()
		sheet["W"] = value
		_, err := c.handIn(tasks.HandIn{Sheet: sheet})
		return err
	}
	blanks := slices.Repeat(grader.Value{{""}}, 900_000)
	for _, padded := range []grader.Value{
		blanks, {make([]string, 900_000)}, make(grader.Value, 900_000), slices.Concat(key, blanks), {{strings.Repeat(" ", 900_000)}},
	} {
		c.Refused(handIn(padded), fault.Invalid)
	}
	c.Check(handIn(slices.Concat(key, blanks[:20])))
	if got := c.standing(); got.AttemptsUsed != 1 || *got.Score != 1 {
		t.Errorf("got %+v", got)
	}
}
