package store

import (
	"context"
	"time"
)

// A QuestionRule says which of an assignment's questions a student gets.
type QuestionRule string

// The ways of sharing questions out.
const (
	QuestionsByVariant    QuestionRule = "variant"
	QuestionsByRecordBook QuestionRule = "record-book"
	QuestionsToAll        QuestionRule = "all"
)

// A QuestionList is an assignment's theory questions.
type QuestionList struct {
	Questions  []string
	Rule       QuestionRule
	PerStudent int
}

// QuestionList finds an assignment's questions.
func (q *Queries) QuestionList(ctx context.Context, assignmentID int64) (QuestionList, error) {
	return one[QuestionList](ctx, q, `SELECT questions, rule, per_student FROM question_lists WHERE assignment_id = $1`, assignmentID)
}

// SetQuestions stores an assignment's questions and the share of the score that they carry.
func (tx *Tx) SetQuestions(ctx context.Context, assignmentID int64, list QuestionList, share float64) error {
	return tx.exec(ctx, `
		WITH a AS (UPDATE assignments SET written_share = $5 WHERE id = $1)
		INSERT INTO question_lists (assignment_id, questions, rule, per_student) VALUES ($1, coalesce($2, '{}'::text[]), $3, $4)
		ON CONFLICT (assignment_id) DO UPDATE SET questions = excluded.questions, rule = excluded.rule, per_student = excluded.per_student`,
		assignmentID, list.Questions, list.Rule, list.PerStudent, share)
}

// CopyQuestions gives a new assignment the questions of another, with their share.
func (q *Queries) CopyQuestions(ctx context.Context, fromAssignmentID, toAssignmentID int64) error {
	return q.exec(ctx, `
		WITH a AS (UPDATE assignments SET written_share = (SELECT written_share FROM assignments WHERE id = $1) WHERE id = $2)
		INSERT INTO question_lists (assignment_id, questions, rule, per_student)
		SELECT $2, questions, rule, per_student FROM question_lists WHERE assignment_id = $1`, fromAssignmentID, toAssignmentID)
}

// An Answer is one of a student's questions with what they wrote. AnsweredAt is nil while it is blank, and Credit until it is marked.
type Answer struct {
	Position   int
	Question   string
	Text       string
	AnsweredAt *time.Time
	Credit     *float64
	Comment    string
}

const answerColumns = `w.position, w.question, w.answer, w.answered_at, w.credit, w.comment`

// Answers lists a task's questions and answers. It is empty until the student has answered one.
func (q *Queries) Answers(ctx context.Context, taskID int64) ([]Answer, error) {
	return all[Answer](ctx, q, `SELECT `+answerColumns+` FROM answers w WHERE task_id = $1 ORDER BY position`, taskID)
}

// SaveAnswer stores an answer with its mark.
func (tx *Tx) SaveAnswer(ctx context.Context, taskID int64, a Answer) error {
	return tx.exec(ctx, `
		INSERT INTO answers (task_id, position, question, answer, answered_at, credit, comment) VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (task_id, position) DO UPDATE
		SET answer = excluded.answer, answered_at = excluded.answered_at, credit = excluded.credit, comment = excluded.comment`,
		taskID, a.Position, a.Question, a.Text, a.AnsweredAt, a.Credit, a.Comment)
}

// SetWrittenScore stores what a task's marked answers come to. The task is then to be recounted.
func (tx *Tx) SetWrittenScore(ctx context.Context, taskID int64, score *float64) error {
	return tx.execOne(ctx, `UPDATE tasks SET written_score = $2 WHERE id = $1`, taskID, score)
}

// A WaitingAnswer is an unmarked answer in a course's queue.
type WaitingAnswer struct {
	Answer
	Owner
	AssignmentID int64
	Late         bool
}

// WaitingAnswers lists a course's unmarked answers, those to one question together.
func (q *Queries) WaitingAnswers(ctx context.Context, courseID int64, limit int) ([]WaitingAnswer, error) {
	return all[WaitingAnswer](ctx, q, `
		SELECT `+answerColumns+`, `+ownerColumns+`, a.id,
		       coalesce(t.group_deadline, a.deadline) IS NOT NULL
		       AND w.answered_at > greatest(coalesce(t.group_deadline, a.deadline), t.extended_deadline)
		FROM`+ownerTables+`JOIN answers w ON w.task_id = t.id
		WHERE a.course_id = $1 AND w.answered_at IS NOT NULL AND w.credit IS NULL
		ORDER BY a.id, w.question, w.answered_at LIMIT $2`, courseID, limit)
}

// An AnswerTally counts a student's answers in an assignment.
type AnswerTally struct {
	Owner
	Questions, Answered, Marked int
	Score                       *float64
}

// AnswerTallies lists the students of an assignment who have answered a question.
func (q *Queries) AnswerTallies(ctx context.Context, assignmentID int64) ([]AnswerTally, error) {
	return all[AnswerTally](ctx, q, `
		SELECT `+ownerColumns+`, w.questions, w.answered, w.marked, t.written_score FROM`+ownerTables+`
		JOIN LATERAL (
			SELECT count(*) AS questions, count(answered_at) AS answered, count(credit) AS marked FROM answers WHERE task_id = t.id
		) w ON w.questions > 0
		WHERE a.id = $1 ORDER BY g.id, e.list_number, u.id`, assignmentID)
}

// SaveAnswers stores each of a task's answers.
func (tx *Tx) SaveAnswers(ctx context.Context, taskID int64, answers []Answer) error {
	for _, answer := range answers {
		if err := tx.SaveAnswer(ctx, taskID, answer); err != nil {
			return err
		}
	}
	return nil
}
