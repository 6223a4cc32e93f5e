package review_test

import (
	"math"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
)

func TestInspectionSetsTheThreeValuesSideBySide(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1)
	id := d.handIn(0, "K", "sign")
	in, err := d.Review.Inspect(t.Context(), d.Teacher, id)
	d.Check(err)
	// With the correlates' sign flipped, the corrections follow with theirs flipped too.
	v := in.Explanation.Cells["V"][0]
	if v.Verdict != grader.Carried || v.Reason.UK == "" || (v.Typed[0] == '-') != (v.Followed[0] == '-') || (v.Typed[0] == '-') == (v.Expected[0] == '-') {
		t.Errorf("got %+v", v)
	}
	_, err = d.Review.Inspect(t.Context(), d.Students[0], id)
	d.Refused(err, fault.Forbidden)
}

func TestOverridesCountAndAreLogged(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1, func(a *store.Assignment) {
		a.Deadline, a.LateRule, a.LatePenalty = new(time.Now().Add(-time.Hour)), store.LateOnce, 0.1
	})
	ctx, id := t.Context(), d.handIn(0, "corr", "")
	d.wantScore(0, 0.9*17/18)

	d.Check(d.Review.Override(ctx, d.Teacher, id, "corr", 0.5, "Half\r\nright "))
	d.wantScore(0, 0.9*17.5/18)
	d.Check(d.Review.Override(ctx, d.Teacher, id, "", 0.97, "Final"))
	d.wantScore(0, 0.97)
	d.Check(d.Review.RemoveOverride(ctx, d.Teacher, id, "", "Wrong student"))
	d.wantScore(0, 0.9*17.5/18)

	d.Refused(d.Review.RemoveOverride(ctx, d.Teacher, id, "", "Again"), fault.Conflict)
	d.Refused(d.Review.Override(ctx, d.Teacher, id, "corr", 1, " "), fault.Invalid)
	d.Refused(d.Review.Override(ctx, d.Teacher, id, "corr", math.NaN(), "x"), fault.Invalid)
	d.Refused(d.Review.Override(ctx, d.Teacher, id, "nothing", 1, "x"), fault.Invalid)
	log := d.log(0)
	if len(log) != 3 || log[0].Kind != "override-removed" || log[0].Reason != "Wrong student" || *log[0].OldScore != 0.97 ||
		log[2].Actor != d.Teacher.Name || log[2].Step != "corr" || log[2].Reason != "Half\nright" || time.Since(log[2].At).Abs() > time.Hour {
		t.Errorf("logged %+v", log)
	}
	remarks, err := d.Tasks.Remarks(ctx, d.Students[0], id)
	d.Check(err)
	if remark := remarks.For("corr"); remark == nil || *remark.Credit != 0.5 || remark.Comment != "Half\nright" || remarks.For("") != nil {
		t.Errorf("the student sees %+v", remarks)
	}
}

func TestOverrideCanChangeWhichAttemptIsBest(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1)
	first, second := d.handIn(0, "K", ""), d.handIn(0, "", "")
	d.Check(d.Review.Override(t.Context(), d.Teacher, second, "", 0, "Not the student's own"))
	if counted := *d.task(0).Task.CountedSubmissionID; counted != first {
		t.Errorf("submission %d counts, want %d", counted, first)
	}
}

func TestHiddenScoresStayHiddenInRemarks(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1, func(a *store.Assignment) { a.Feedback = store.FeedbackNone })
	id := d.handIn(0, "", "")
	d.Check(d.Review.Override(t.Context(), d.Teacher, id, "", 0.5, "See me"))
	remarks, err := d.Tasks.Remarks(t.Context(), d.Students[0], id)
	d.Check(err)
	if remark := remarks.For(""); remark.Credit != nil || remark.Comment != "See me" {
		t.Errorf("the student sees %+v", remark)
	}
}

func TestSecondLookWaitsInTheQueueUntilAnswered(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 2)
	ctx, id := t.Context(), d.handIn(0, "V", "")
	queue := func() review.Queue {
		queue, err := d.Review.Queue(ctx, d.Teacher, d.Course.ID)
		d.Check(err)
		return queue
	}
	d.Refused(d.Tasks.AskSecondLook(ctx, d.Students[1], id, "Not mine"), fault.NotFound)
	d.Refused(d.Tasks.AskSecondLook(ctx, d.Students[0], id, ""), fault.Invalid)
	d.Check(d.Tasks.AskSecondLook(ctx, d.Students[0], id, "Step V"))
	d.Check(d.Tasks.AskSecondLook(ctx, d.Students[0], id, "Step V, line 2"))
	if q := queue(); q.Length != 1 || q.Looks[0].Message != "Step V, line 2" || q.Looks[0].Name != d.Students[0].Name {
		t.Errorf("the queue is %+v", q)
	}
	_, err := d.Review.AnswerSecondLook(ctx, d.Teacher, id, "It stands")
	d.Check(err)
	d.Refused(d.Tasks.AskSecondLook(ctx, d.Students[0], id, "Once more"), fault.Conflict)
	remarks, err := d.Tasks.Remarks(ctx, d.Students[0], id)
	d.Check(err)
	if q := queue(); q.Length != 0 || len(q.Looks) != 0 || remarks.MayAsk || remarks.Look.Reply != "It stands" {
		t.Errorf("the queue is %+v, and the student sees %+v", q, remarks)
	}
}

func TestArchivedCourseKeepsItsMarks(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1)
	ctx, id := t.Context(), d.handIn(0, "V", "")
	d.Check(d.Courses.Archive(ctx, d.Teacher, d.Course.ID, true))
	_, _, proposing := d.Review.ProposeSettings(ctx, d.Teacher, d.assignment.ID, grader.Settings{})
	_, answering := d.Review.AnswerSecondLook(ctx, d.Teacher, id, "x")
	for _, err := range []error{
		proposing, answering,
		d.Review.Override(ctx, d.Teacher, id, "", 1, "x"),
		d.Tasks.AskSecondLook(ctx, d.Students[0], id, "x"),
		d.Review.SetQuestions(ctx, d.Teacher, d.assignment.ID, store.QuestionList{Rule: store.QuestionsToAll}, 0, fault.AnyLoss),
		d.Review.MarkAnswer(ctx, d.Teacher, d.task(0).Task.ID, review.AnswerMark{Position: 1}),
	} {
		if err == nil || fault.Describe(err).Key != "error.archived" {
			t.Errorf("got %v, want the refusal of an archived course", err)
		}
	}
}
