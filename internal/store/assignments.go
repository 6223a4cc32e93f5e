package store

import (
	"context"
	"slices"
	"time"

	"github.com/korelat/korelat/variants"

	"github.com/korelat/korelat/grader"
)

// A VariantRule says which variant a student gets.
type VariantRule string

// The variant rules.
const (
	ByListNumber VariantRule = "list-number"
	ByRecordBook VariantRule = "record-book"
	ByHand       VariantRule = "manual"
	Generated    VariantRule = "generated"
)

// A LateRule says what becomes of work that arrives after the deadline.
type LateRule string

// The late rules. The penalty is a share of the score, taken once or for each day begun.
const (
	LateRefused LateRule = "refuse"
	LateOnce    LateRule = "once"
	LateDaily   LateRule = "daily"
)

// Counting says which attempt gives the task's score.
type Counting string

// The ways of counting.
const (
	CountBest Counting = "best"
	CountLast Counting = "last"
)

// Feedback is how much of a mark the student sees.
type Feedback string

// The levels of feedback.
const (
	FeedbackFull     Feedback = "full"     // verdicts, diagnoses and controls
	FeedbackVerdicts Feedback = "verdicts" // verdicts alone
	FeedbackScore    Feedback = "score"
	FeedbackNone     Feedback = "none" // only that the sheet has arrived
)

// Release says when a student may see the solution to their own variant.
type Release string

// The times of release.
const (
	ReleaseNever         Release = "never"
	ReleaseAfterDeadline Release = "after-deadline"
	ReleaseAfterAttempts Release = "after-attempts"
	ReleaseNow           Release = "now"
)

// An Assignment is a lab set to some groups of a course, with its rules.
type Assignment struct {
	ID       int64
	CourseID int64
	// Lab is a built-in lab's id, or "own-N".
	Lab string
	// Title is empty for the lab's own title.
	Title string
	// VariantTableID is nil for the handout's table.
	VariantTableID *int64
	VariantRule    VariantRule
	// Seed is secret.
	Seed        string `json:"-"`
	OpensAt     *time.Time
	Deadline    *time.Time
	LateRule    LateRule
	LatePenalty float64
	// MaxAttempts is 0 for no limit.
	MaxAttempts     int
	Counting        Counting
	Feedback        Feedback
	SolutionRelease Release
	Practice        bool
	Settings        grader.Settings
	WrittenShare    float64
	ReportsScores   bool
	// Points is the lab's weight in the course, and PassMark the least score that passes it.
	Points, PassMark float64
	RequiresDefence  bool
	// GroupDates are read apart, by Queries.GroupDates.
	GroupDates []GroupDates `db:"-"`
}

const assignmentColumns = `a.id, a.course_id, a.lab, a.title, a.variant_table_id, a.variant_rule, a.seed,
	a.opens_at, a.deadline, a.late_rule, a.late_penalty, a.max_attempts, a.counting, a.feedback,
	a.solution_release, a.practice, a.settings, a.written_share, a.reports_scores, a.points, a.pass_mark, a.requires_defence`

// CreateAssignment adds an assignment for the groups, with no tasks yet.
func (q *Queries) CreateAssignment(ctx context.Context, a Assignment, groupIDs []int64) (Assignment, error) {
	return one[Assignment](ctx, q, `
		WITH a AS (
			INSERT INTO assignments (course_id, lab, title, variant_table_id, variant_rule, seed, opens_at, deadline,
				late_rule, late_penalty, max_attempts, counting, feedback, solution_release, practice, settings, written_share,
				points, pass_mark, requires_defence, position)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $19, $20, $21,
				(SELECT coalesce(max(position), 0) FROM assignments WHERE course_id = $1)) RETURNING *
		), linked AS (
			INSERT INTO assignment_groups (assignment_id, group_id)
			SELECT a.id, g.id FROM a JOIN groups g ON g.course_id = a.course_id WHERE g.id = ANY ($18)
		)
		SELECT `+assignmentColumns+` FROM a`,
		a.CourseID, a.Lab, a.Title, a.VariantTableID, a.VariantRule, a.Seed, a.OpensAt, a.Deadline, a.LateRule, a.LatePenalty,
		a.MaxAttempts, a.Counting, a.Feedback, a.SolutionRelease, a.Practice, a.Settings, a.WrittenShare, groupIDs,
		a.Points, a.PassMark, a.RequiresDefence)
}

// Assignment finds an assignment by its id.
func (q *Queries) Assignment(ctx context.Context, id int64) (Assignment, error) {
	return one[Assignment](ctx, q, `SELECT `+assignmentColumns+` FROM assignments a WHERE id = $1`, id)
}

// Assignments lists a course's assignments in the teacher's order.
func (q *Queries) Assignments(ctx context.Context, courseID int64) ([]Assignment, error) {
	return all[Assignment](ctx, q, `SELECT `+assignmentColumns+` FROM assignments a WHERE course_id = $1 ORDER BY position, id`, courseID)
}

// OrderAssignments stores the order of a course's assignments.
func (tx *Tx) OrderAssignments(ctx context.Context, ids []int64) error {
	return tx.exec(ctx, `UPDATE assignments SET position = array_position($1::bigint[], id) WHERE id = ANY ($1)`, ids)
}

// GroupAssignments lists what has been set to a group.
func (q *Queries) GroupAssignments(ctx context.Context, groupID int64) ([]Assignment, error) {
	return all[Assignment](ctx, q, `
		SELECT `+assignmentColumns+` FROM assignments a JOIN assignment_groups ag ON ag.assignment_id = a.id
		WHERE ag.group_id = $1 ORDER BY a.id`, groupID)
}

// StudentsWithoutTask lists the students of an assignment's groups who have no variant yet.
func (q *Queries) StudentsWithoutTask(ctx context.Context, assignmentID int64) ([]Student, error) {
	return all[Student](ctx, q, `
		SELECT `+studentColumns+` FROM`+studentTables+`JOIN assignment_groups ag ON ag.group_id = g.id
		WHERE ag.assignment_id = $1 AND NOT EXISTS (SELECT FROM tasks WHERE assignment_id = $1 AND student_id = u.id)
		ORDER BY g.id, e.list_number, u.id`, assignmentID)
}

// UpdateAssignmentRules stores all but an assignment's lab, seed, marking settings, written share and score reporting.
func (tx *Tx) UpdateAssignmentRules(ctx context.Context, a Assignment) error {
	return tx.execOne(ctx, `
		UPDATE assignments SET title = $2, variant_table_id = $3, variant_rule = $4, opens_at = $5, deadline = $6, late_rule = $7,
			late_penalty = $8, max_attempts = $9, counting = $10, feedback = $11, solution_release = $12, practice = $13,
			points = $14, pass_mark = $15, requires_defence = $16
		WHERE id = $1`, a.ID, a.Title, a.VariantTableID, a.VariantRule, a.OpensAt, a.Deadline, a.LateRule,
		a.LatePenalty, a.MaxAttempts, a.Counting, a.Feedback, a.SolutionRelease, a.Practice, a.Points, a.PassMark, a.RequiresDefence)
}

// AddAssignmentGroups sets an assignment to more groups.
func (tx *Tx) AddAssignmentGroups(ctx context.Context, assignmentID int64, groupIDs ...int64) error {
	return tx.exec(ctx, `
		INSERT INTO assignment_groups (assignment_id, group_id) SELECT $1, unnest($2::bigint[]) ON CONFLICT DO NOTHING`, assignmentID, groupIDs)
}

// KeepAssignmentGroups takes an assignment from all other groups, and from those of their students who have not started.
func (tx *Tx) KeepAssignmentGroups(ctx context.Context, assignmentID int64, groupIDs []int64) error {
	return tx.exec(ctx, `
		WITH dropped AS (DELETE FROM assignment_groups WHERE assignment_id = $1 AND group_id <> ALL ($2) RETURNING group_id)
		DELETE FROM tasks t WHERE assignment_id = $1 AND NOT `+taskStarted+`
		  AND student_id IN (SELECT user_id FROM enrolments JOIN dropped USING (group_id))`, assignmentID, groupIDs)
}

// Conditions on a task t: something has been handed in or marked, or at least typed.
const (
	taskHasWork = `(t.attempts_used > 0 OR t.written_score IS NOT NULL OR t.given_score IS NOT NULL
		OR EXISTS (SELECT FROM answers WHERE task_id = t.id))`
	taskStarted = `(` + taskHasWork + ` OR EXISTS (SELECT FROM drafts WHERE task_id = t.id))`
)

// StartedTasks lists the ids of an assignment's tasks in which the student has typed anything.
func (q *Queries) StartedTasks(ctx context.Context, assignmentID int64) ([]int64, error) {
	return values[int64](ctx, q, `SELECT id FROM tasks t WHERE assignment_id = $1 AND `+taskStarted, assignmentID)
}

// DeleteAssignment removes an assignment with its tasks.
func (tx *Tx) DeleteAssignment(ctx context.Context, id int64) error {
	return tx.execOne(ctx, `DELETE FROM assignments WHERE id = $1`, id)
}

// LockTasksWithWork holds all of an assignment's tasks, and counts those in which something has been handed in.
func (tx *Tx) LockTasksWithWork(ctx context.Context, assignmentID int64) (int, error) {
	return value[int](ctx, tx.Queries, `
		SELECT count(*) FILTER (WHERE worked)
		FROM (SELECT `+taskHasWork+` AS worked FROM tasks t WHERE assignment_id = $1 ORDER BY id FOR UPDATE) locked`, assignmentID)
}

// An AssignmentTally counts an assignment's tasks, for students who are still on the list.
type AssignmentTally struct {
	AssignmentID int64
	GroupIDs     []int64
	Students     int
	Submitted    int
	// StandIns counts the generated variants that replace broken or missing ones.
	StandIns int
	// Working has the groups in which somebody has handed in.
	Working []int64
}

// HandedInBy reports whether anybody in a group has handed in.
func (t AssignmentTally) HandedInBy(groupID int64) bool { return slices.Contains(t.Working, groupID) }

// AssignmentTallies has a tally for each assignment of a course.
func (q *Queries) AssignmentTallies(ctx context.Context, courseID int64) ([]AssignmentTally, error) {
	return all[AssignmentTally](ctx, q, `
		SELECT a.id, ARRAY(SELECT group_id FROM assignment_groups WHERE assignment_id = a.id),
		       count(t.id), count(*) FILTER (WHERE t.attempts_used > 0), count(*) FILTER (WHERE t.replaces <> ''),
		       array_agg(DISTINCT e.group_id) FILTER (WHERE t.attempts_used > 0)
		FROM assignments a
		LEFT JOIN (tasks t JOIN enrolments e ON e.user_id = t.student_id AND e.course_id = $1) ON t.assignment_id = a.id
		WHERE a.course_id = $1 GROUP BY a.id`, courseID)
}

// ReplaceVariant freezes other data in a task. It gives ErrNotFound once a sheet has been handed in.
func (tx *Tx) ReplaceVariant(ctx context.Context, task Task, variant variants.Variant) error {
	return tx.execOne(ctx, `
		UPDATE tasks SET variant_id = $2, variant = $3, generated = $4, replaces = $5 WHERE id = $1 AND attempts_used = 0`,
		task.ID, variant.ID, variant, task.Generated, task.Replaces)
}

// SetExtension stores one student's own deadline and extra attempts.
func (tx *Tx) SetExtension(ctx context.Context, taskID int64, deadline *time.Time, extraAttempts int) error {
	return tx.execOne(ctx, `UPDATE tasks SET extended_deadline = $2, extra_attempts = $3 WHERE id = $1`, taskID, deadline, extraAttempts)
}

// A TableChoice is a teacher's own table of variants.
type TableChoice struct {
	ID    int64
	Title string
}

// TableChoices lists a course's own tables for a lab.
func (q *Queries) TableChoices(ctx context.Context, courseID int64, lab string) ([]TableChoice, error) {
	return all[TableChoice](ctx, q, `SELECT id, title FROM variant_tables WHERE course_id = $1 AND lab = $2 ORDER BY id`, courseID, lab)
}
