package review_test

import (
	"slices"
	"testing"
	"time"

	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

func TestProgressNamesWhoIsStuckAndOnWhat(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 7, func(a *store.Assignment) {
		a.MaxAttempts, a.Deadline, a.LateRule = 3, new(time.Now().Add(time.Hour)), store.LateOnce
	})
	ctx := t.Context()
	for student, steps := range [][]string{
		{"K", "K"},      // stuck
		{"K", "V"},      // getting on
		{"K", "V", "H"}, // out of attempts
		{"", "K", "K"},  // has full marks already
		{"K"},
	} {
		for _, step := range steps {
			if step == "K" {
				d.handIn(student, step, "sign")
			} else {
				d.handIn(student, step, "")
			}
		}
	}
	d.Check(d.Review.Override(ctx, d.Teacher, d.handIn(4, "K", "sign"), "K", 1, "Another convention"))
	d.Check(d.Assignments.Extend(ctx, d.Teacher, d.task(6).Task.ID, new(time.Now().Add(48*time.Hour)), 0, fault.AnyLoss))
	d.Clock.Advance(2 * time.Hour)

	p, err := d.Review.AssignmentProgress(ctx, d.Teacher, d.assignment.ID, 0)
	d.Check(err)
	if len(p.Stuck) != 2 || p.Stuck[0].StudentID != d.Students[2].ID || p.Stuck[0].FirstMistake != "H" || !p.Stuck[0].Spent ||
		p.Stuck[1].StudentID != d.Students[0].ID || p.Stuck[1].FirstMistake != "K" {
		t.Errorf("stuck: %+v", p.Stuck)
	}
	if total := p.Total; total.Tasks != 7 || total.Started != 5 || total.Missed != 1 || !p.Rows[5].Cells[0].Missed {
		t.Errorf("total: %+v", total)
	}
	if top := p.Diagnoses[0]; top.Step.ID != "K" || top.Diagnosis != "sign" || top.Ever != 5 || top.Current != 3 {
		t.Errorf("commonest mistake: %s %s, %d ever and %d now", top.Step.ID, top.Diagnosis, top.Ever, top.Current)
	}
}

func TestProgressOfOneGroup(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 2)
	d.handIn(0, "", "")
	d.handIn(1, "corr", "")
	other, err := d.Courses.CreateGroup(t.Context(), d.Teacher, d.Course.ID, "SIM-2")
	d.Check(err)
	d.Check(d.Store.Enrol(t.Context(), other.ID, d.Students[1].ID, 1))
	p, err := d.Review.Progress(t.Context(), d.Teacher, d.Course.ID, d.Group.ID)
	d.Check(err)
	if len(p.Rows) != 1 || p.Total.Mean() != 1 || p.Bands[9] != 1 || p.Timeline.Periods[0].Submissions != 1 {
		t.Errorf("got %+v", p)
	}
}

func TestTimelineCountsDaysInTheCoursesZone(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1)
	task := d.task(0)
	timeline := func(moments ...string) (review.Timeline, []int) {
		for _, moment := range moments {
			arrived, err := time.Parse(time.RFC3339, moment)
			d.Check(err)
			_, err = d.Tasks.Submit(t.Context(), d.Students[0], task.Task.ID, tasks.HandIn{Sheet: task.Worksheet.Key(), ArrivedAt: arrived})
			d.Check(err)
		}
		p, err := d.Review.Progress(t.Context(), d.Teacher, d.Course.ID, 0)
		d.Check(err)
		var counts []int
		for _, period := range p.Timeline.Periods {
			counts = append(counts, period.Submissions)
		}
		return p.Timeline, counts
	}
	// 26 October 2025 had 25 hours in Kyiv, and the first two are its first and last half-hour.
	days, counts := timeline("2025-10-25T21:30:00Z", "2025-10-26T21:30:00Z", "2025-10-27T22:00:00Z")
	if !slices.Equal(counts, []int{2, 0, 1}) || days.Periods[0].Start.Day() != 26 {
		t.Errorf("got %+v", days)
	}
	if weeks, counts := timeline("2026-01-04T12:00:00Z"); weeks.Days != 7 || len(counts) != 11 || counts[0] != 3 || counts[10] != 1 {
		t.Errorf("got %v in periods of %d days", counts, weeks.Days)
	}
}
