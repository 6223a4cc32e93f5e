package review

import (
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/tidy"
)

// A QuestionBank is an assignment's theory questions, with who has answered.
type QuestionBank struct {
	Subject
	store.QuestionList
	// Takers counts, for each question, the students that the rule gives it to.
	Takers  []int
	Tallies []store.AnswerTally
}

// Questions returns the questions of an assignment that the actor teaches.
func (s *Service) Questions(ctx context.Context, actor access.Actor, assignmentID int64) (page QuestionBank, err error) {
	if page.Subject, err = s.subject(ctx, s.store.Queries, actor, assignmentID, access.ToRead); err != nil {
		return page, err
	}
	if page.QuestionList, err = tasks.QuestionList(ctx, s.store.Queries, assignmentID); err != nil {
		return page, err
	}
	students, err := s.store.CourseStudents(ctx, page.Course.ID)
	if err != nil {
		return page, err
	}
	owners, err := s.store.Owners(ctx, assignmentID)
	if err != nil {
		return page, err
	}
	variantOf := map[int64]string{}
	for _, owner := range owners {
		variantOf[owner.StudentID] = owner.VariantID
	}
	page.Takers = make([]int, len(page.Questions))
	for _, student := range students {
		if variant, assigned := variantOf[student.ID]; assigned {
			for _, i := range tasks.DealQuestions(page.QuestionList, student, variant) {
				page.Takers[i]++
			}
		}
	}
	page.Tallies, err = s.store.AnswerTallies(ctx, assignmentID)
	return page, err
}

// SetQuestions replaces an assignment's questions, and the share of the score from 0 to 1 that answers carry.
// A student who has answered keeps the questions they had. No questions carry no share.
func (s *Service) SetQuestions(
	ctx context.Context, actor access.Actor, assignmentID int64, list store.QuestionList, share float64, consent fault.Consent,
) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		a, _, err := access.Assignment.Find(ctx, tx.Queries, actor, assignmentID, access.ToChange)
		if err != nil {
			return err
		}
		if list, err = cleanQuestions(list); err != nil {
			return err
		}
		if checkCredit(share) != nil {
			return fault.New(fault.Invalid, "written.bad_share")
		}
		if len(list.Questions) == 0 {
			share = 0
		}
		if err := tx.SetQuestions(ctx, assignmentID, list, share); err != nil || share == a.WrittenShare {
			return err
		}
		if _, err := tx.LockTasksWithWork(ctx, assignmentID); err != nil {
			return err
		}
		tasks, err := tx.Tasks(ctx, assignmentID)
		if err != nil {
			return err
		}
		change := store.MarkChange{
			ActorID: &actor.ID, Kind: changeWrittenShare, Reason: asPercent(a.WrittenShare) + " → " + asPercent(share),
		}
		return s.tasks.RecountAll(ctx, tx, tasks, change, consent)
	})
}

func asPercent(share float64) string { return strconv.FormatFloat(100*share, 'g', 6, 64) + "%" }

// listMarker is the number or bullet in front of a question pasted from a document.
var listMarker = regexp.MustCompile(`^(?:\d{1,3}[.)\t]|[-–—•*][\s\x{a0}])(\D)|^\d{1,3}[.)]\s`)

func cleanQuestions(list store.QuestionList) (store.QuestionList, error) {
	var questions []string
	for _, typed := range list.Questions {
		question, err := tidy.Prose(typed, len(typed))
		if err != nil {
			return list, err
		}
		question = strings.Join(strings.Fields(listMarker.ReplaceAllString(question, "$1")), " ")
		if utf8.RuneCountInString(question) > tasks.MaxQuestionLength {
			return list, fault.New(fault.Invalid, "written.question_too_long", "Number", len(questions)+1, "Max", tasks.MaxQuestionLength)
		}
		if question != "" {
			questions = append(questions, question)
		}
	}
	list.Questions = questions
	if list.Rule == store.QuestionsToAll || len(questions) == 0 {
		list.PerStudent = max(1, len(questions))
	}
	switch {
	case !slices.Contains([]store.QuestionRule{store.QuestionsByVariant, store.QuestionsByRecordBook, store.QuestionsToAll}, list.Rule):
		return list, fault.New(fault.Invalid, "error.bad_request")
	case len(questions) > tasks.MaxQuestions:
		return list, fault.New(fault.Invalid, "written.too_many", "Max", tasks.MaxQuestions)
	case list.PerStudent < 1 || list.PerStudent > min(tasks.MaxQuestionsEach, max(1, len(questions))):
		return list, fault.New(fault.Invalid, "written.bad_count", "Max", min(tasks.MaxQuestionsEach, len(questions)))
	}
	return list, nil
}

// An AnswerMark is a teacher's judgement on a written answer.
type AnswerMark struct {
	Position int
	// Version is the AnswerVersion of the answer that the teacher read.
	Version string
	Credit  float64
	Comment string
}

// AnswerVersion changes whenever the student changes an answer.
func AnswerVersion(answer store.Answer) string {
	if answer.AnsweredAt == nil {
		return ""
	}
	return strconv.FormatInt(answer.AnsweredAt.UnixMicro(), 10)
}

// MarkAnswer marks an answer, or marks it anew, and recounts the task. A blank one can be marked too, for an answer given aloud.
func (s *Service) MarkAnswer(ctx context.Context, actor access.Actor, taskID int64, mark AnswerMark) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		task, err := lockTaught(ctx, tx, actor, taskID)
		if err != nil {
			return err
		}
		if mark.Comment, err = tidy.Prose(mark.Comment, tidy.MaxComment); err != nil {
			return err
		}
		if err := checkCredit(mark.Credit); err != nil {
			return err
		}
		answers, err := tasks.AnswersOf(ctx, tx.Queries, task)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(answers, func(a store.Answer) bool { return a.Position == mark.Position })
		if i < 0 || AnswerVersion(answers[i]) != mark.Version {
			return fault.New(fault.Conflict, "written.answer_changed")
		}
		answers[i].Credit, answers[i].Comment = &mark.Credit, mark.Comment
		if err := tx.SaveAnswers(ctx, taskID, answers); err != nil {
			return err
		}
		return s.countAnswers(ctx, tx, task, answers, store.MarkChange{
			ActorID: &actor.ID, Kind: changeWritten, Step: strconv.Itoa(mark.Position),
			Reason: strings.TrimSpace(asPercent(mark.Credit) + " " + mark.Comment),
		})
	})
}

// countAnswers stores the mean credit of the answers, an unmarked one counting as 0, and logs the
// change even where the answers carry no share and so no score moves.
func (s *Service) countAnswers(ctx context.Context, tx *store.Tx, task store.Assigned, answers []store.Answer, change store.MarkChange) error {
	var score float64
	for _, answer := range answers {
		score += orZero(answer.Credit)
	}
	score /= float64(len(answers))
	if err := tx.SetWrittenScore(ctx, task.Task.ID, &score); err != nil {
		return err
	}
	counted, err := s.tasks.Recount(ctx, tx, task.Task.ID, nil)
	if err != nil {
		return err
	}
	return tx.LogMarkChange(ctx, task.Task.ID, s.now(), change, task.Task.Score, counted.Task.Score)
}
