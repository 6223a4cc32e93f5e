package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// A Scope picks the tasks of a course's present students: in one assignment or all, and in one group or all. Zero is all.
type Scope struct{ CourseID, AssignmentID, GroupID int64 }

// scopedTasks takes a Scope as $1, $2 and $3.
const scopedTasks = `(
	SELECT t.*, a.max_attempts FROM assignments a JOIN tasks t ON t.assignment_id = a.id
	JOIN enrolments e ON e.user_id = t.student_id AND e.course_id = a.course_id
	WHERE a.course_id = $1 AND $2::bigint IN (0, a.id) AND $3::bigint IN (0, e.group_id)) t `

// A TaskProgress is a task with a summary of its last attempt.
type TaskProgress struct {
	ID, AssignmentID, StudentID     int64
	VariantID                       string
	ExtendedDeadline, GroupDeadline *time.Time
	ExtraAttempts                   int
	Standing
	// Given says that a teacher has marked the whole lab.
	Given, Excused bool
	// Verdicts, FirstMistake and Diagnoses are the marker's, on the last attempt.
	Verdicts     string
	FirstMistake string
	Diagnoses    []string
	// Repeated says that the attempt before it first went wrong at the same step.
	// It is looked up only while the task lacks full marks and has attempts left.
	Repeated bool
	// Overridden lists the steps of the last attempt that a teacher has overridden, "" for the whole score.
	Overridden []string
	// Drafting says that nothing is handed in, but something is typed.
	Drafting bool
}

// TaskProgress lists the tasks in a scope, with the time of a last attempt only if it has a mistake.
// For a whole course it leaves out the variants, and the summary of a last attempt
// that has full marks: marks are wide rows, and OFFSET keeps the planner from reading them all.
func (q *Queries) TaskProgress(ctx context.Context, scope Scope) ([]*TaskProgress, error) {
	rows, _ := q.db.Query(ctx, `
		SELECT t.id, t.assignment_id, t.student_id, CASE WHEN $2::bigint <> 0 THEN t.variant_id ELSE '' END, t.extended_deadline, t.extra_attempts,
		       t.attempts_used, t.score, t.counted_submission_id, t.last_submission_id,
		       CASE WHEN m.first_mistake <> '' THEN t.last_submitted_at END,
		       t.group_deadline, t.withheld, t.given_score IS NOT NULL, t.excused,
		       coalesce(m.verdicts, ''), coalesce(m.first_mistake, ''), nullif(m.diagnoses, '{}'),
		       coalesce(m.first_mistake <> '' AND t.score < 1
		           AND (t.max_attempts = 0 OR t.attempts_used < t.max_attempts + t.extra_attempts) AND m.first_mistake = (
		           SELECT first_mistake FROM submissions s JOIN marks ON submission_id = s.id
		           WHERE s.task_id = t.id AND s.attempt = t.attempts_used - 1), false),
		       m.overridden, t.attempts_used = 0 AND (SELECT true FROM drafts WHERE task_id = t.id) IS NOT NULL
		FROM `+scopedTasks+`LEFT JOIN LATERAL (
			SELECT verdicts, first_mistake, diagnoses,
			       nullif(ARRAY (SELECT step FROM overrides WHERE submission_id = marks.submission_id), '{}') AS overridden
			FROM marks WHERE submission_id = t.last_submission_id
			  AND ($2 <> 0 OR t.score < 1 OR t.counted_submission_id <> t.last_submission_id) OFFSET 0
		) m ON true`,
		scope.CourseID, scope.AssignmentID, scope.GroupID)
	return pgx.CollectRows(rows, scanTaskProgress)
}

// scanTaskProgress avoids the reflection that structs and pointers cost, which shows over thousands of rows.
func scanTaskProgress(row pgx.CollectableRow) (*TaskProgress, error) {
	var r struct {
		TaskProgress
		extended, submitted, due pgtype.Timestamptz
		counted, last            pgtype.Int8
		score                    pgtype.Float8
	}
	err := row.Scan(&r.ID, &r.AssignmentID, &r.StudentID, &r.VariantID, &r.extended, &r.ExtraAttempts,
		&r.AttemptsUsed, &r.score, &r.counted, &r.last, &r.submitted, &r.due, &r.Withheld, &r.Given, &r.Excused,
		&r.Verdicts, &r.FirstMistake, &r.Diagnoses, &r.Repeated, &r.Overridden, &r.Drafting)
	r.ExtendedDeadline, r.LastSubmittedAt = nilUnless(r.extended.Valid, &r.extended.Time), nilUnless(r.submitted.Valid, &r.submitted.Time)
	r.CountedSubmissionID, r.LastSubmissionID = nilUnless(r.counted.Valid, &r.counted.Int64), nilUnless(r.last.Valid, &r.last.Int64)
	r.Score, r.GroupDeadline = nilUnless(r.score.Valid, &r.score.Float64), nilUnless(r.due.Valid, &r.due.Time)
	return &r.TaskProgress, err
}

func nilUnless[T any](valid bool, value *T) *T {
	if valid {
		return value
	}
	return nil
}

// An ArrivalMark changes whenever an assignment's submissions in some scope do: by a new attempt, or by a student coming or going.
type ArrivalMark struct{ AssignmentID, Submissions, Digest int64 }

// ArrivalMarks has a mark for each assignment in a scope.
func (q *Queries) ArrivalMarks(ctx context.Context, scope Scope) ([]ArrivalMark, error) {
	return all[ArrivalMark](ctx, q, `
		SELECT t.assignment_id, sum(t.attempts_used), bit_xor(hashint8extended(t.id, t.attempts_used)) FROM `+scopedTasks+`GROUP BY 1`,
		scope.CourseID, scope.AssignmentID, scope.GroupID)
}

// ArrivalTimes lists when the submissions in a scope arrived, in seconds of Unix time.
func (q *Queries) ArrivalTimes(ctx context.Context, scope Scope) ([]int64, error) {
	return value[[]int64](ctx, q, `
		SELECT array_agg(floor(date_part('epoch', arrived_at))::bigint) FROM submissions
		WHERE task_id = ANY (ARRAY (SELECT t.id FROM `+scopedTasks+`))`,
		scope.CourseID, scope.AssignmentID, scope.GroupID)
}

// A DiagnosisCount is how many students have had a "step:diagnosis" in any attempt.
type DiagnosisCount struct {
	Diagnosis string
	Students  int
}

// DiagnosisCounts counts the diagnoses in a scope.
func (q *Queries) DiagnosisCounts(ctx context.Context, scope Scope) ([]DiagnosisCount, error) {
	return all[DiagnosisCount](ctx, q, `
		SELECT diagnosis, count(DISTINCT t.id) FROM `+scopedTasks+`JOIN submissions s ON s.task_id = t.id
		JOIN marks m ON m.submission_id = s.id, unnest(m.diagnoses) diagnosis GROUP BY diagnosis`,
		scope.CourseID, scope.AssignmentID, scope.GroupID)
}

// A FaultySubmission is a submission with a wrong step, and the "step:diagnosis" of each mistake named in it.
type FaultySubmission struct {
	Submission
	Diagnoses []string
}

// FaultySubmissions lists an assignment's latest faulty submissions, the latest first.
func (q *Queries) FaultySubmissions(ctx context.Context, assignmentID int64, limit int) ([]FaultySubmission, error) {
	return all[FaultySubmission](ctx, q, `
		SELECT s.id, s.task_id, s.attempt, s.idempotency_key, s.arrived_at, s.sheet, m.diagnoses
		FROM tasks t JOIN submissions s ON s.task_id = t.id JOIN marks m ON m.submission_id = s.id
		WHERE t.assignment_id = $1 AND m.first_mistake <> '' ORDER BY s.arrived_at DESC, s.id DESC LIMIT $2`, assignmentID, limit)
}
