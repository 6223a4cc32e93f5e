package store

import (
	"context"
	"time"

	"github.com/korelat/korelat/grader"
)

// A Submission is a sheet as it was typed. It never changes.
type Submission struct {
	ID             int64
	TaskID         int64
	Attempt        int
	IdempotencyKey string
	ArrivedAt      time.Time
	Sheet          grader.Sheet
}

// A Mark is what the marker made of a submission, and with what.
type Mark struct {
	// Penalty is the share taken off for lateness.
	Penalty float64
	// Score is Result.Score after overrides and the penalty.
	Score         float64
	GraderVersion int
	// Verdicts has a VerdictLetter for each step of the worksheet, in order.
	Verdicts string
	Settings grader.Settings
	Result   grader.Result
}

// A Marked is a submission with its mark.
type Marked struct {
	Submission
	Mark
}

// VerdictLetter abbreviates a verdict for Mark.Verdicts. A step that was not marked is '-'.
func VerdictLetter(verdict grader.Verdict) byte {
	switch verdict {
	case grader.Correct:
		return 'c'
	case grader.Carried:
		return 'f'
	case grader.Wrong:
		return 'w'
	case grader.Missing:
		return 'm'
	case grader.Unreadable:
		return 'u'
	}
	return '-'
}

const markedQuery = `
	SELECT s.id, s.task_id, s.attempt, s.idempotency_key, s.arrived_at, s.sheet,
	       m.penalty, m.score, m.grader_version, m.verdicts, m.settings, m.result
	FROM submissions s JOIN marks m ON m.submission_id = s.id `

// SubmissionByKey finds what a task has been sent under an idempotency key.
func (q *Queries) SubmissionByKey(ctx context.Context, taskID int64, key string) (Marked, error) {
	return one[Marked](ctx, q, markedQuery+`WHERE s.task_id = $1 AND s.idempotency_key = $2`, taskID, key)
}

// ReplaceMark stores the marker's new result. The score and the penalty follow when the task is recounted.
func (tx *Tx) ReplaceMark(ctx context.Context, submissionID int64, m Mark) error {
	return tx.execOne(ctx, `
		UPDATE marks SET marker_score = $2, grader_version = $3, verdicts = $4, first_mistake = $5, diagnoses = $6, settings = $7, result = $8
		WHERE submission_id = $1`,
		submissionID, m.Result.Score, m.GraderVersion, m.Verdicts, m.Result.FirstMistake, diagnoses(m.Result), m.Settings, m.Result)
}

func diagnoses(result grader.Result) []string {
	named := []string{}
	for _, step := range result.Steps {
		if step.Diagnosis != "" {
			named = append(named, step.ID+":"+string(step.Diagnosis))
		}
	}
	return named
}

// Submission finds a submission by its id.
func (q *Queries) Submission(ctx context.Context, id int64) (Marked, error) {
	return one[Marked](ctx, q, markedQuery+`WHERE s.id = $1`, id)
}

// Submissions lists a task's submissions, the first attempt first.
func (q *Queries) Submissions(ctx context.Context, taskID int64) ([]Marked, error) {
	return all[Marked](ctx, q, markedQuery+`WHERE s.task_id = $1 ORDER BY s.attempt`, taskID)
}

// An Attempt is a submission without its sheet and verdicts.
type Attempt struct {
	SubmissionID   int64
	Number         int
	IdempotencyKey string
	ArrivedAt      time.Time
	MarkerScore    float64
	Penalty        float64
	Score          float64
	Overridden     bool
}

// Attempts lists a task's attempts, the first one first.
func (q *Queries) Attempts(ctx context.Context, taskID int64) ([]Attempt, error) {
	return all[Attempt](ctx, q, `
		SELECT s.id, s.attempt, s.idempotency_key, s.arrived_at, m.marker_score, m.penalty, m.score,
		       EXISTS (SELECT FROM overrides o WHERE o.submission_id = s.id)
		FROM submissions s JOIN marks m ON m.submission_id = s.id WHERE s.task_id = $1 ORDER BY s.attempt`, taskID)
}

// SetScore stores a submission's penalty and final score.
func (tx *Tx) SetScore(ctx context.Context, submissionID int64, penalty, score float64) error {
	return tx.execOne(ctx, `UPDATE marks SET penalty = $2, score = $3 WHERE submission_id = $1`, submissionID, penalty, score)
}

// An Override is a teacher's credit for a step, or the whole score if Step is empty.
type Override struct {
	SubmissionID int64
	Step         string
	Credit       float64
	Comment      string
	TeacherID    *int64
	CreatedAt    time.Time
}

// Overrides lists a submission's overrides.
func (q *Queries) Overrides(ctx context.Context, submissionID int64) ([]Override, error) {
	return all[Override](ctx, q, `
		SELECT submission_id, step, credit, comment, teacher_id, created_at FROM overrides
		WHERE submission_id = $1 ORDER BY created_at, step`, submissionID)
}

// A MarkChange says who changed a mark, how and why.
type MarkChange struct {
	ActorID      *int64
	Kind         string
	SubmissionID *int64
	Step         string
	Reason       string
	// Always has it logged even if no score moves.
	Always bool
}

// LogMarkChange records a change with the task's score before and after it.
func (tx *Tx) LogMarkChange(ctx context.Context, taskID int64, at time.Time, change MarkChange, before, after *float64) error {
	return tx.exec(ctx, `
		INSERT INTO mark_log (task_id, submission_id, actor_id, at, kind, step, reason, old_score, new_score)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		taskID, change.SubmissionID, change.ActorID, at, change.Kind, change.Step, change.Reason, before, after)
}
