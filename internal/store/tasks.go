package store

import (
	"context"
	"time"

	"github.com/korelat/korelat/variants"
)

// A Task is one student's part in an assignment. Its variant's data is read apart, by TaskVariant.
type Task struct {
	ID           int64
	AssignmentID int64
	StudentID    int64
	VariantID    string
	// VariantDigest changes whenever the variant's data does.
	VariantDigest string
	Generated     bool
	// Replaces names the broken or missing variant that a generated one stands in for.
	Replaces         string
	ExtendedDeadline *time.Time
	ExtraAttempts    int
	WrittenScore     *float64
	Dates
	TeacherMark
	DefendedAt *time.Time
	Standing
}

// A Standing is what a task's submissions, marks and overrides come to.
type Standing struct {
	AttemptsUsed int
	// Score is the score that counts, from 0 to 1. It is nil until there is something to score.
	Score               *float64
	CountedSubmissionID *int64
	LastSubmissionID    *int64
	LastSubmittedAt     *time.Time
	// Withheld says that the score earns nothing until the lab is defended.
	Withheld bool
}

// Credited returns the score that earns points and goes to a learning platform, or nil.
func (s Standing) Credited() *float64 {
	if s.Withheld {
		return nil
	}
	return s.Score
}

// creditedScore is Standing.Credited of a task t.
const creditedScore = `CASE WHEN NOT t.withheld THEN t.score END`

const taskColumns = `t.id, t.assignment_id, t.student_id, t.variant_id, t.variant_digest, t.generated, t.replaces,
	t.extended_deadline, t.extra_attempts, t.written_score,
	t.group_opens_at, t.group_deadline, t.given_score, t.excused, t.mark_comment, t.defended_at,
	t.attempts_used, t.score, t.counted_submission_id, t.last_submission_id, t.last_submitted_at, t.withheld`

// An Assigned is a task with everything that rules it.
type Assigned struct {
	Task Task
	// Assignment has the opening and the deadline of the student's group.
	Assignment Assignment
	Course     Course
	// Enrolled is false once the student has left the course. Their work stays, for the teacher.
	Enrolled bool
	// CountedScore is the score of the submission that counts, before written answers are blended in.
	CountedScore *float64
	// OwnVariants is false while every student of the assignment has had one of the handout's variants.
	OwnVariants bool
	// Version changes whenever the task's row or the assignment's does.
	Version string
}

// assignedRow is Assigned as a query returns it.
type assignedRow struct {
	Task
	Assignment
	Course
	Enrolled     bool
	CountedScore *float64
	OwnVariants  bool
	Version      string
}

func (r assignedRow) assigned() Assigned {
	return Assigned{r.Task, r.Under(r.Dates), r.Course, r.Enrolled, r.CountedScore, r.OwnVariants, r.Version}
}

// assignedVersion is made of the transactions that last wrote the two rows.
const assignedVersion = `t.xmin::text || ' ' || a.xmin::text`

const assignedQuery = `
	SELECT ` + taskColumns + `, ` + assignmentColumns + `, ` + courseColumns + `,
	       EXISTS (SELECT FROM enrolments e WHERE e.user_id = t.student_id AND e.course_id = c.id),
	       (SELECT score FROM marks WHERE submission_id = t.counted_submission_id), a.has_own_variants, ` + assignedVersion + `
	FROM tasks t JOIN assignments a ON a.id = t.assignment_id JOIN courses c ON c.id = a.course_id `

// CreateTask freezes a variant for a student. It does nothing if the student already has one.
func (q *Queries) CreateTask(ctx context.Context, task Task, variant variants.Variant) error {
	return q.exec(ctx, `
		INSERT INTO tasks (assignment_id, student_id, variant_id, variant, generated, replaces, group_opens_at, group_deadline)
		SELECT $1, $2, $3, $4, $5, $6, max(opens_at), max(deadline)
		FROM assignment_groups JOIN enrolments USING (group_id) WHERE assignment_id = $1 AND user_id = $2
		ON CONFLICT (assignment_id, student_id) DO NOTHING`,
		task.AssignmentID, task.StudentID, variant.ID, variant, task.Generated, task.Replaces)
}

// Assigned finds a task by its id.
func (q *Queries) Assigned(ctx context.Context, taskID int64) (Assigned, error) {
	return q.assigned.do(ctx, taskID, q.batched().assignedByID)
}

var assignedByIDQuery = `SELECT found.* FROM` + givenRows("id bigint") + `, LATERAL (` + assignedQuery + `WHERE t.id = given.id OFFSET 0) AS found`

func (q *Queries) assignedByID(ctx context.Context, ids []int64) (map[int]Assigned, error) {
	rows, err := all[assignedRow](ctx, q, assignedByIDQuery, ids)
	found := make(map[int]Assigned, len(rows))
	// A task asked for twice comes twice, so no two callers share its pointers.
	for _, row := range rows {
		for i, id := range ids {
			if _, given := found[i]; id == row.Task.ID && !given {
				found[i] = row.assigned()
				break
			}
		}
	}
	return found, err
}

// LockAssigned finds a task and holds it until the transaction ends. Whatever changes
// a task's marks or overrides takes this lock first, and recounts the task before it commits.
func (tx *Tx) LockAssigned(ctx context.Context, taskID int64) (Assigned, error) {
	// One statement would do both with a snapshot from before its wait, and miss what the last holder added.
	if err := tx.execOne(ctx, `SELECT FROM tasks WHERE id = $1 FOR NO KEY UPDATE`, taskID); err != nil {
		return Assigned{}, err
	}
	return tx.Assigned(ctx, taskID)
}

// StudentTasks lists a student's tasks in all courses, by deadline.
func (q *Queries) StudentTasks(ctx context.Context, studentID int64) ([]Assigned, error) {
	return q.allAssigned(ctx, `
		WHERE t.student_id = $1 ORDER BY coalesce(t.extended_deadline, t.group_deadline, a.deadline), a.position, a.id`, studentID)
}

func (q *Queries) allAssigned(ctx context.Context, where string, args ...any) ([]Assigned, error) {
	rows, err := all[assignedRow](ctx, q, assignedQuery+where, args...)
	list := make([]Assigned, len(rows))
	for i, row := range rows {
		list[i] = row.assigned()
	}
	return list, err
}

// StudentTask finds a student's task in an assignment.
func (q *Queries) StudentTask(ctx context.Context, assignmentID, studentID int64) (Task, error) {
	return one[Task](ctx, q, `SELECT `+taskColumns+` FROM tasks t WHERE assignment_id = $1 AND student_id = $2`, assignmentID, studentID)
}

// Tasks lists an assignment's tasks.
func (q *Queries) Tasks(ctx context.Context, assignmentID int64) ([]Task, error) {
	return all[Task](ctx, q, `SELECT `+taskColumns+` FROM tasks t WHERE assignment_id = $1 ORDER BY id`, assignmentID)
}

// A FrozenVariant is a task's data.
type FrozenVariant struct {
	TaskDigest
	Variant variants.Variant
}

// TaskVariant reads a task's data.
func (q *Queries) TaskVariant(ctx context.Context, taskID int64) (FrozenVariant, error) {
	return one[FrozenVariant](ctx, q, `SELECT id, variant_digest, variant FROM tasks WHERE id = $1`, taskID)
}

// TaskVariants reads the data of those of the tasks that exist.
func (q *Queries) TaskVariants(ctx context.Context, taskIDs []int64) ([]FrozenVariant, error) {
	return all[FrozenVariant](ctx, q, `SELECT id, variant_digest, variant FROM tasks WHERE id = ANY ($1)`, taskIDs)
}

// TasksByVariant lists the first task of each different variant in an assignment, in order of id.
func (q *Queries) TasksByVariant(ctx context.Context, assignmentID int64, limit int) ([]TaskDigest, error) {
	return all[TaskDigest](ctx, q, `
		SELECT min(id), variant_digest FROM tasks WHERE assignment_id = $1 GROUP BY variant_digest ORDER BY 1 LIMIT $2`,
		assignmentID, limit)
}

// A TaskDigest is a task's id with its VariantDigest.
type TaskDigest struct {
	ID     int64
	Digest string
}

// SetStanding stores what a task's submissions come to.
func (tx *Tx) SetStanding(ctx context.Context, taskID int64, s Standing) error {
	return tx.execOne(ctx, `
		UPDATE tasks SET attempts_used = $2, score = $3, counted_submission_id = $4, last_submission_id = $5, last_submitted_at = $6,
			withheld = $7
		WHERE id = $1`, taskID, s.AttemptsUsed, s.Score, s.CountedSubmissionID, s.LastSubmissionID, s.LastSubmittedAt, s.Withheld)
}
