package review_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

func (d *markingDesk) setQuestions(rule store.QuestionRule, total, each int, share float64) error {
	list := store.QuestionList{Rule: rule, PerStudent: each}
	for i := 1; i <= total; i++ {
		list.Questions = append(list.Questions, fmt.Sprint("Q", i))
	}
	return d.Review.SetQuestions(d.T.Context(), d.Teacher, d.assignment.ID, list, share, fault.AnyLoss)
}

func (d *markingDesk) written(student int) []tasks.WrittenAnswer {
	d.T.Helper()
	written, err := d.Tasks.Written(d.T.Context(), d.Students[student], d.task(student).Task.ID)
	d.Check(err)
	return written.Answers
}

func (d *markingDesk) wantQuestions(student int, want ...string) {
	d.T.Helper()
	var got []string
	for _, answer := range d.written(student) {
		got = append(got, answer.Question)
	}
	if !slices.Equal(got, want) {
		d.T.Errorf("student %d has %q, want %q", student, got, want)
	}
}

func (d *markingDesk) answer(student, position int, text string) error {
	reply := tasks.Reply{Position: position, Question: d.written(student)[position-1].Question, Text: text}
	return d.Tasks.SaveAnswers(d.T.Context(), d.Students[student], d.task(student).Task.ID, []tasks.Reply{reply}, d.Clock.Now())
}

func (d *markingDesk) markAnswer(student int, answer tasks.WrittenAnswer, credit float64) error {
	mark := review.AnswerMark{Position: answer.Position, Version: review.AnswerVersion(answer.Answer), Credit: credit, Comment: "Read"}
	return d.Review.MarkAnswer(d.T.Context(), d.Teacher, d.task(student).Task.ID, mark)
}

func TestQuestionsAreSharedOut(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 7)
	d.wantQuestions(0)
	d.Check(d.setQuestions(store.QuestionsByVariant, 30, 3, 0.2))
	d.wantQuestions(6, "Q7", "Q17", "Q27")
	d.Check(d.setQuestions(store.QuestionsByVariant, 5, 2, 0.2))
	d.wantQuestions(6, "Q2", "Q4")
	d.Check(d.setQuestions(store.QuestionsToAll, 2, 1, 0.2))
	d.wantQuestions(6, "Q1", "Q2")

	_, err := d.Store.Pool.Exec(t.Context(), `UPDATE users SET record_book = '00120/з' WHERE id = $1`, d.Students[0].ID)
	d.Check(err)
	d.Check(d.setQuestions(store.QuestionsByRecordBook, 20, 2, 0.2))
	d.wantQuestions(0, "Q10", "Q20")
	d.wantQuestions(2, "Q3", "Q13") // no record book, so by list number

	d.Refused(d.setQuestions(store.QuestionsByVariant, 2, 3, 0.2), fault.Invalid)
	d.Refused(d.setQuestions(store.QuestionsToAll, tasks.MaxQuestionsEach+1, 1, 0.2), fault.Invalid)
	d.Refused(d.setQuestions(store.QuestionsByVariant, tasks.MaxQuestions+1, 1, 0.2), fault.Invalid)
	d.Refused(d.setQuestions(store.QuestionsByVariant, 2, 1, 1.5), fault.Invalid)
}

func TestPastedQuestionsLoseTheirNumbering(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1)
	pasted := []string{"\ufeff1. Що таке вага?\r", " ", "2)\u00a0Друге", "3\tТретє", "• Четверте", "5.П’яте", "2.5 мм: це багато?", "95 % інтервал"}
	d.Check(d.Review.SetQuestions(t.Context(), d.Teacher, d.assignment.ID, store.QuestionList{Questions: pasted, Rule: store.QuestionsToAll}, 0, fault.AnyLoss))
	d.wantQuestions(0, "Що таке вага?", "Друге", "Третє", "Четверте", "П’яте", "2.5 мм: це багато?", "95 % інтервал")
}

func TestWrittenAnswersAreMarkedInTheQueueAndCount(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 2, func(a *store.Assignment) { a.MaxAttempts, a.Deadline = 1, new(time.Now().Add(time.Hour)) })
	d.handIn(0, "", "")
	d.Check(d.setQuestions(store.QuestionsByVariant, 4, 2, 0.2))
	d.wantScore(0, 0.8)

	d.Check(d.answer(0, 1, "First thought"))
	read := d.written(0)[0]
	d.Check(d.answer(0, 1, "Second thought"))
	queue, err := d.Review.Queue(t.Context(), d.Teacher, d.Course.ID)
	d.Check(err)
	if queue.Length != 1 || queue.Answers[0].Text != "Second thought" || queue.Answers[0].Late {
		t.Errorf("the queue is %+v", queue)
	}
	d.Refused(d.markAnswer(0, read, 0), fault.Conflict)
	d.Check(d.markAnswer(0, d.written(0)[0], 0.5))
	d.wantScore(0, 0.8+0.2*0.25)
	d.Refused(d.answer(0, 1, "Third thought"), fault.Conflict)
	if log := d.log(0); len(log) != 2 || log[0].Kind != "written" || log[0].Reason != "50% Read" || log[1].Reason != "0% → 20%" {
		t.Errorf("logged %+v", log)
	}

	d.Check(d.setQuestions(store.QuestionsToAll, 1, 1, 0.2))
	d.wantQuestions(0, "Q1", "Q3")
	d.wantQuestions(1, "Q1")
	d.Clock.Advance(2 * time.Hour)
	d.Refused(d.answer(0, 2, "Too late"), fault.Conflict)
	d.Check(d.setQuestions(store.QuestionsToAll, 0, 1, 0.2))
	d.wantScore(0, 1)
}

func TestHiddenScoresStayHiddenInWrittenAnswers(t *testing.T) {
	t.Parallel()
	d := newMarkingDesk(t, 1, func(a *store.Assignment) { a.Feedback = store.FeedbackNone })
	d.Check(d.setQuestions(store.QuestionsToAll, 1, 1, 0.5))
	d.Check(d.markAnswer(0, d.written(0)[0], 1))
	d.wantScore(0, 0.5)
	if answer := d.written(0)[0]; answer.Credit != nil || !answer.Marked {
		t.Errorf("the student sees %+v", answer)
	}
}
