package tasks

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// Written is a task's theory questions and answers as one actor may see them.
type Written struct {
	Task    Task
	Owner   store.Owner
	Answers []WrittenAnswer
	// Closed says why the student cannot answer now. It is nil if they can.
	Closed error
	// Log is for teachers.
	Log []store.LoggedChange
}

// A WrittenAnswer is an answer whose Credit is nil where the assignment shows students no scores.
type WrittenAnswer struct {
	store.Answer
	Marked bool
}

// Written returns a task's questions to its student or to a teacher of its course. There may be none.
func (s *Service) Written(ctx context.Context, actor access.Actor, taskID int64) (Written, error) {
	task, err := s.Task(ctx, actor, taskID)
	if err != nil {
		return Written{}, err
	}
	written, err := s.WrittenOf(ctx, task)
	if err != nil || actor.IsStudent() {
		return written, err
	}
	written.Owner = task.Owner
	written.Log, err = s.store.MarkLog(ctx, taskID)
	return written, err
}

// WrittenOf returns the questions and answers of a task that Task has returned.
func (s *Service) WrittenOf(ctx context.Context, task Task) (Written, error) {
	written := Written{Task: task, Closed: writingRefused(task.Assigned, s.now())}
	answers, err := AnswersOf(ctx, s.store.Queries, task.Assigned)
	for _, answer := range answers {
		marked := answer.Credit != nil
		if task.Feedback == store.FeedbackNone {
			answer.Credit = nil
		}
		written.Answers = append(written.Answers, WrittenAnswer{answer, marked})
	}
	return written, err
}

// writingRefused is the rule for a sheet, except that written answers use up no attempts.
func writingRefused(task store.Assigned, arrived time.Time) error {
	task.Assignment.MaxAttempts, task.Task.AttemptsUsed = 0, 0
	return refusal(task, arrived)
}

// AnswersOf returns a task's frozen questions, or else those that the assignment's list gives it now.
func AnswersOf(ctx context.Context, q *store.Queries, task store.Assigned) ([]store.Answer, error) {
	answers, err := q.Answers(ctx, task.Task.ID)
	if err != nil || len(answers) > 0 {
		return answers, err
	}
	list, err := QuestionList(ctx, q, task.Assignment.ID)
	if err != nil || len(list.Questions) == 0 {
		return nil, err
	}
	student, err := q.Student(ctx, task.Course.ID, task.Task.StudentID)
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	for i, index := range DealQuestions(list, student, task.Task.VariantID) {
		answers = append(answers, store.Answer{Position: i + 1, Question: list.Questions[index]})
	}
	return answers, err
}

// A Reply is what a student has written under a question.
type Reply struct {
	Position       int
	Question, Text string
}

// SaveAnswers stores a student's answers, all or none. An answer can be changed until it is marked.
func (s *Service) SaveAnswers(ctx context.Context, actor access.Actor, taskID int64, replies []Reply, arrived time.Time) error {
	if err := actor.Require(actor.IsStudent()); err != nil {
		return err
	}
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		task, err := tx.LockAssigned(ctx, taskID)
		if err != nil {
			return err
		}
		if err := s.maySee(ctx, tx.Queries, actor, task); err != nil {
			return err
		}
		if err := writingRefused(task, arrived); err != nil {
			return err
		}
		answers, err := AnswersOf(ctx, tx.Queries, task)
		if err != nil {
			return err
		}
		changed, err := fillAnswers(answers, replies, arrived)
		if err != nil || !changed {
			return err
		}
		return tx.SaveAnswers(ctx, taskID, answers)
	})
}

func fillAnswers(answers []store.Answer, replies []Reply, arrived time.Time) (changed bool, err error) {
	written := false
	for _, reply := range replies {
		text, err := tidy.Prose(reply.Text, MaxAnswerLength)
		if err != nil {
			return false, err
		}
		i := slices.IndexFunc(answers, func(a store.Answer) bool { return a.Position == reply.Position && a.Question == reply.Question })
		written = written || text != ""
		switch {
		case i < 0:
			return false, fault.New(fault.Conflict, "written.questions_changed")
		case text == answers[i].Text:
			continue
		case answers[i].Credit != nil:
			return false, fault.New(fault.Conflict, "written.already_marked", "Number", reply.Position)
		}
		changed, answers[i].Text, answers[i].AnsweredAt = true, text, &arrived
		if text == "" {
			answers[i].AnsweredAt = nil
		}
	}
	if !changed && !written {
		return false, fault.New(fault.Invalid, "written.nothing_written")
	}
	return changed, nil
}

// Limits on theory questions and their answers. Lengths are in characters.
const (
	MaxQuestions      = 200
	MaxQuestionsEach  = 20
	MaxQuestionLength = 1000
	MaxAnswerLength   = 10_000
)

// QuestionList returns an assignment's questions, or an empty list with the default rule.
func QuestionList(ctx context.Context, q *store.Queries, assignmentID int64) (store.QuestionList, error) {
	list, err := q.QuestionList(ctx, assignmentID)
	if errors.Is(err, store.ErrNotFound) {
		return store.QuestionList{Rule: store.QuestionsByVariant, PerStudent: 1}, nil
	}
	return list, err
}

// DealQuestions returns the indexes of a student's questions. The student with number k gets question k,
// going round the list, and the others at even steps after it: of 30 questions three each, 7, 17 and 27.
func DealQuestions(list store.QuestionList, student store.Student, variantID string) []int {
	total := len(list.Questions)
	if total == 0 {
		return nil
	}
	first, stride := dealingNumber(list.Rule, student, variantID)-1, total/list.PerStudent
	indexes := make([]int, list.PerStudent)
	for i := range indexes {
		indexes[i] = (first%total + i*stride) % total
	}
	slices.Sort(indexes)
	return indexes
}

// dealingNumber falls back on the list number for a student with no record book, or whose variant has no number.
func dealingNumber(rule store.QuestionRule, student store.Student, variantID string) int {
	if rule == store.QuestionsByRecordBook {
		if at := strings.LastIndexAny(student.RecordBook, "0123456789"); at >= 0 {
			return cmp.Or(int(student.RecordBook[at]-'0'), 10) // a last digit 0 is the tenth
		}
	} else if number, err := strconv.Atoi(variantID[strings.LastIndex(variantID, "-")+1:]); err == nil && number > 0 {
		return number
	}
	return max(1, student.ListNumber)
}
