package store

import (
	"context"
	"time"
)

// SetOverride stores an override in place of any earlier one of the same step.
func (tx *Tx) SetOverride(ctx context.Context, o Override) error {
	return tx.exec(ctx, `
		INSERT INTO overrides (submission_id, step, credit, comment, teacher_id, created_at) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (submission_id, step) DO UPDATE
		SET credit = excluded.credit, comment = excluded.comment, teacher_id = excluded.teacher_id, created_at = excluded.created_at`,
		o.SubmissionID, o.Step, o.Credit, o.Comment, o.TeacherID, o.CreatedAt)
}

// DeleteOverride gives a step, or the whole score, back to the marker.
func (tx *Tx) DeleteOverride(ctx context.Context, submissionID int64, step string) error {
	return tx.execOne(ctx, `DELETE FROM overrides WHERE submission_id = $1 AND step = $2`, submissionID, step)
}

// SubmissionTask returns the id of the task that a submission belongs to.
func (q *Queries) SubmissionTask(ctx context.Context, submissionID int64) (int64, error) {
	return value[int64](ctx, q, `SELECT task_id FROM submissions WHERE id = $1`, submissionID)
}

// A LoggedChange is a line of the log of marks. The scores are the task's.
type LoggedChange struct {
	At time.Time
	// Actor is empty if the account is gone, or nobody in particular made the change.
	Actor string
	Kind  string
	// Attempt is 0 for a change to the whole task.
	Attempt            int
	Step, Reason       string
	OldScore, NewScore *float64
}

// MarkLog lists the changes to a task's marks, the latest first.
func (q *Queries) MarkLog(ctx context.Context, taskID int64) ([]LoggedChange, error) {
	return all[LoggedChange](ctx, q, `
		SELECT l.at, coalesce(u.name, ''), l.kind, coalesce(s.attempt, 0), l.step, l.reason, l.old_score, l.new_score
		FROM mark_log l LEFT JOIN users u ON u.id = l.actor_id LEFT JOIN submissions s ON s.id = l.submission_id
		WHERE l.task_id = $1 ORDER BY l.id DESC`, taskID)
}

// A SecondLook is a student's request about one attempt, and the teacher's reply.
type SecondLook struct {
	SubmissionID int64
	Message      string
	AskedAt      time.Time
	Reply        string
	AnsweredAt   *time.Time
}

const secondLookColumns = `l.submission_id, l.message, l.asked_at, l.reply, l.answered_at`

// AskSecondLook stores a request, or rewords one that is still open. One already answered gives ErrNotFound.
func (q *Queries) AskSecondLook(ctx context.Context, taskID int64, look SecondLook) error {
	return q.execOne(ctx, `
		INSERT INTO second_looks AS l (submission_id, task_id, message, asked_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (submission_id) DO UPDATE SET message = excluded.message WHERE l.answered_at IS NULL`,
		look.SubmissionID, taskID, look.Message, look.AskedAt)
}

// AnswerSecondLook stores a reply, which takes the request out of the queue.
func (q *Queries) AnswerSecondLook(ctx context.Context, submissionID, teacherID int64, reply string, at time.Time) error {
	return q.execOne(ctx, `UPDATE second_looks SET reply = $2, teacher_id = $3, answered_at = $4 WHERE submission_id = $1`,
		submissionID, reply, teacherID, at)
}

// SecondLooks lists the requests about a task's attempts.
func (q *Queries) SecondLooks(ctx context.Context, taskID int64) ([]SecondLook, error) {
	return all[SecondLook](ctx, q, `SELECT `+secondLookColumns+` FROM second_looks l WHERE task_id = $1 ORDER BY asked_at`, taskID)
}

// An Owner is the student that a task belongs to. Group is empty once they have left the course.
type Owner struct {
	TaskID    int64
	StudentID int64
	Name      string
	Group     string
	VariantID string
}

const (
	ownerColumns = `t.id, u.id, u.name, coalesce(g.name, ''), t.variant_id`
	ownerTables  = ` tasks t JOIN assignments a ON a.id = t.assignment_id JOIN users u ON u.id = t.student_id
		LEFT JOIN enrolments e ON e.user_id = u.id AND e.course_id = a.course_id LEFT JOIN groups g ON g.id = e.group_id `
)

// Owner finds whose a task is.
func (q *Queries) Owner(ctx context.Context, taskID int64) (Owner, error) {
	return one[Owner](ctx, q, `SELECT `+ownerColumns+` FROM`+ownerTables+`WHERE t.id = $1`, taskID)
}

// Owners lists whose an assignment's tasks are.
func (q *Queries) Owners(ctx context.Context, assignmentID int64) ([]Owner, error) {
	return all[Owner](ctx, q, `SELECT `+ownerColumns+` FROM`+ownerTables+`WHERE a.id = $1 ORDER BY g.id, e.list_number, u.id`, assignmentID)
}

// A WaitingLook is an open request in a course's queue.
type WaitingLook struct {
	SecondLook
	Owner
	AssignmentID int64
	Attempt      int
	Score        float64
}

// WaitingLooks lists a course's open requests, the oldest first.
func (q *Queries) WaitingLooks(ctx context.Context, courseID int64, limit int) ([]WaitingLook, error) {
	return all[WaitingLook](ctx, q, `
		SELECT `+secondLookColumns+`, `+ownerColumns+`, a.id, s.attempt, m.score
		FROM`+ownerTables+`JOIN second_looks l ON l.task_id = t.id
		JOIN submissions s ON s.id = l.submission_id JOIN marks m ON m.submission_id = s.id
		WHERE a.course_id = $1 AND l.answered_at IS NULL ORDER BY l.asked_at LIMIT $2`, courseID, limit)
}

// QueueLength counts the open requests and the unmarked answers in a scope. A whole course's include its former students'.
func (q *Queries) QueueLength(ctx context.Context, scope Scope) (int, error) {
	return value[int](ctx, q, `
		SELECT count(*) FROM (
			SELECT task_id FROM second_looks WHERE answered_at IS NULL
			UNION ALL SELECT task_id FROM answers WHERE answered_at IS NOT NULL AND credit IS NULL
		) waiting JOIN tasks t ON t.id = task_id JOIN assignments a ON a.id = t.assignment_id
		WHERE a.course_id = $1 AND $2::bigint IN (0, a.id)
		  AND ($3::bigint = 0 OR EXISTS (SELECT FROM enrolments WHERE user_id = t.student_id AND group_id = $3))`,
		scope.CourseID, scope.AssignmentID, scope.GroupID)
}
