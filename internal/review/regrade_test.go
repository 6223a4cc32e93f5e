package review_test

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// lenient lets any correlation pass, and makes the misclosures worth three points of twenty.
var lenient = grader.Settings{Steps: map[string]grader.StepSettings{"corr": {Tolerance: new(5.0)}, "W": {Points: new(3.0)}}}

func (d *markingDesk) awaitRegrade(id int64, state store.RegradeState) (report review.RegradeReport) {
	d.T.Helper()
	coursetest.Eventually(d.T, "the regrade to be "+string(state), func() bool {
		var err error
		report, err = d.Review.Regrade(d.T.Context(), d.Teacher, d.assignment.ID, id)
		d.Check(err)
		return report.Regrade.State == state
	})
	return report
}

func (d *markingDesk) preview(teacher access.Actor, settings grader.Settings) (int64, review.RegradeReport) {
	d.T.Helper()
	id, _, err := d.Review.ProposeSettings(d.T.Context(), teacher, d.assignment.ID, settings)
	d.Check(err)
	return id, d.awaitRegrade(id, store.Previewed)
}

func TestRegradeDoesWhatItsPreviewSaidAndKeepsOverrides(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 5)
	d.StartJobs()
	ctx := t.Context()
	d.handIn(0, "corr", "")
	d.handIn(1, "", "")
	d.Check(d.Review.Override(ctx, d.Teacher, d.handIn(2, "", ""), "W", 0, "Copied"))
	d.Check(d.Review.Override(ctx, d.Teacher, d.handIn(3, "corr", ""), "", 0.6, "Final"))

	id, preview := d.preview(d.Teacher, lenient)
	d.wantScore(0, 17.0/18)
	d.wantScore(2, 17.0/18)
	if c := preview.Changes; preview.Raised != 1 || preview.Lowered != 1 || len(c) != 3 ||
		c[0].StudentID != d.Students[2].ID || !c[0].Overridden || c[1].NewScore != 1 || !slices.Equal(c[1].Steps, []string{"corr"}) || c[2].NewScore != 0.6 {
		t.Fatalf("the preview is %+v", c)
	}
	d.Refused(d.Review.ApplyRegrade(ctx, d.Teacher, d.assignment.ID, id, ""), fault.Invalid)
	for range 2 {
		d.Check(d.Review.ApplyRegrade(ctx, d.Teacher, d.assignment.ID, id, "The handout is unclear"))
	}
	if applied := d.awaitRegrade(id, store.Applied); !reflect.DeepEqual(applied.Changes, preview.Changes) {
		t.Errorf("applied %+v, previewed %+v", applied.Changes, preview.Changes)
	}
	for student, want := range []float64{1, 1, 17.0 / 20, 0.6} {
		d.wantScore(student, want)
	}
	if log := d.log(0); len(log) != 1 || log[0].Kind != "regrade" || log[0].Actor != d.Teacher.Name || log[0].Reason != "The handout is unclear" || *log[0].NewScore != 1 {
		t.Errorf("logged %+v", log)
	}
	if len(d.log(1)) != 0 || d.task(4).Task.Score != nil {
		t.Error("the regrade touched a mark that it did not change")
	}
	d.handIn(4, "corr", "")
	d.wantScore(4, 1)
}

func TestPreviewOfSettingsSinceChangedIsRefused(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1)
	d.StartJobs()
	d.handIn(0, "corr", "")
	colleague := d.User(store.RoleTeacher)
	d.Check(d.Store.AddCourseTeacher(t.Context(), d.Course.ID, colleague.ID))
	mine, _ := d.preview(d.Teacher, grader.Settings{CarriedCredit: new(1.0)})
	theirs, _ := d.preview(colleague, lenient)
	d.Check(d.Review.ApplyRegrade(t.Context(), colleague, d.assignment.ID, theirs, "First"))
	d.awaitRegrade(theirs, store.Applied)
	d.Refused(d.Review.ApplyRegrade(t.Context(), d.Teacher, d.assignment.ID, mine, "Second"), fault.Conflict)
	d.wantScore(0, 1)
}

func TestRegradeGoesOnAfterARestart(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 6)
	ctx := t.Context()
	for student := range d.Students {
		d.handIn(student, "corr", "")
	}
	d.Check(d.Jobs.Start(ctx))
	id, _ := d.preview(d.Teacher, lenient)
	// Holding the fourth task stops the job half-way.
	d.Check(d.Store.InTx(ctx, func(tx *store.Tx) error {
		_, err := tx.LockAssigned(ctx, d.task(3).Task.ID)
		d.Check(err)
		d.Check(d.Review.ApplyRegrade(ctx, d.Teacher, d.assignment.ID, id, "Restart"))
		coursetest.Eventually(t, "three tasks to be done", func() bool { return d.awaitRegrade(id, store.Applying).Workload.Done == 3 })
		return d.Jobs.StopAndCancel(context.Background())
	}))
	d.wantScore(2, 1)
	d.wantScore(3, 17.0/18)

	coursetest.Open(t, d.DatabaseURL, "http://korelat.test").StartJobs()
	if report := d.awaitRegrade(id, store.Applied); report.Raised != len(d.Students) {
		t.Errorf("%d scores went up", report.Raised)
	}
	for student := range d.Students {
		if d.wantScore(student, 1); len(d.log(student)) != 1 {
			t.Errorf("student %d was regraded %d times", student, len(d.log(student)))
		}
	}
}

func TestRegradeOfAKilledServerIsTakenUp(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 2)
	ctx := t.Context()
	d.handIn(0, "corr", "")
	d.Check(d.Jobs.Start(ctx))
	id, _ := d.preview(d.Teacher, lenient)
	d.Check(d.Jobs.StopAndCancel(ctx))
	d.Check(d.Review.ApplyRegrade(ctx, d.Teacher, d.assignment.ID, id, "Killed"))
	// This is the row that kill -9 leaves, three minutes on.
	claimed, err := d.Store.Pool.Exec(ctx, `
		UPDATE river_job SET state = 'running', attempt = 1, attempted_at = now() - interval '3 minutes'
		WHERE id = (SELECT max(id) FROM river_job WHERE kind = 'regrade') AND state = 'available'`)
	if err != nil || claimed.RowsAffected() != 1 {
		t.Fatalf("no job to claim (%v)", err)
	}
	coursetest.Open(t, d.DatabaseURL, "http://korelat.test").StartJobs()
	d.awaitRegrade(id, store.Applied)
	d.wantScore(0, 1)
}

func TestSheetsHandedInDuringARegradeGetTheNewSettings(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 8, func(a *store.Assignment) { a.MaxAttempts = 0 })
	d.StartJobs()
	d.handIn(0, "corr", "")
	id, _ := d.preview(d.Teacher, lenient)
	var class errgroup.Group
	for i, student := range d.Students {
		task := d.task(i)
		in := tasks.HandIn{Sheet: task.Worksheet.Simulate(grader.Simulation{Mistake: grader.Mistake{Step: "corr"}})}
		class.Go(func() (err error) {
			for n := 0; n < 12 && err == nil; n++ {
				_, err = d.Tasks.Submit(t.Context(), student, task.Task.ID, in)
			}
			return err
		})
	}
	d.Check(d.Review.ApplyRegrade(t.Context(), d.Teacher, d.assignment.ID, id, "On deadline night"))
	d.Check(class.Wait())
	d.awaitRegrade(id, store.Applied)
	for student := range d.Students {
		attempts, err := d.Store.Attempts(t.Context(), d.task(student).Task.ID)
		d.Check(err)
		if i := slices.IndexFunc(attempts, func(a store.Attempt) bool { return a.Score != 1 }); i >= 0 {
			t.Errorf("student %d kept an old mark: %+v", student, attempts[i])
		}
	}
}
