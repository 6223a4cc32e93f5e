package store

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
)

// A newSubmission is one row of addSubmissions, its values in the order of the columns.
type newSubmission struct {
	taskID int64
	values []any
}

// AddSubmission stores a sheet, its mark and its task's new standing in one statement, and returns the sheet's id.
// In the standing, a counted submission of 0 means this one. It stores nothing and returns ErrNotFound if the
// key has been used, or the task is locked by another or no longer at the version that the standing came from.
func (q *Queries) AddSubmission(ctx context.Context, m Marked, version string, standing Standing) (int64, error) {
	row, err := submissionRow(m, version, standing)
	if err != nil {
		return 0, err
	}
	return q.submissions.do(ctx, row, q.batched().addSubmissions)
}

// A Reporter queues the tasks' scores for a learning platform, in the transaction that changed them.
type Reporter func(ctx context.Context, tx *Tx, taskIDs ...int64) error

// AddReportedSubmission is AddSubmission in one transaction with report.
// Concurrent callers share the transaction and the first one's report, so all must pass the same.
func (s *Store) AddReportedSubmission(ctx context.Context, m Marked, version string, standing Standing, report Reporter) (int64, error) {
	row, err := submissionRow(m, version, standing)
	if err != nil {
		return 0, err
	}
	return s.reported.do(ctx, row, func(ctx context.Context, list []newSubmission) (ids map[int]int64, err error) {
		err = s.InTx(ctx, func(tx *Tx) error {
			if ids, err = tx.addSubmissions(ctx, list); err != nil {
				return err
			}
			taskIDs := make([]int64, 0, len(ids))
			for i := range ids {
				taskIDs = append(taskIDs, list[i].taskID)
			}
			return report(ctx, tx, taskIDs...)
		})
		return ids, err
	})
}

func submissionRow(m Marked, version string, standing Standing) (newSubmission, error) {
	settings, settingsErr := json.Marshal(m.Settings)
	result, resultErr := json.Marshal(m.Result)
	return newSubmission{m.TaskID, []any{
		m.TaskID, version, standing.Score, standing.Withheld, *standing.CountedSubmissionID,
		m.Attempt, m.IdempotencyKey, m.ArrivedAt, sheetJSON(m.Sheet),
		m.Result.Score, m.Penalty, m.Score, m.GraderVersion, m.Verdicts, m.Result.FirstMistake,
		strings.Join(diagnoses(m.Result), " "), settings, result,
	}}, errors.Join(settingsErr, resultErr)
}

// addSubmissionsQuery skips a locked task, so that a regrade holds up nobody else in the batch.
var addSubmissionsQuery = `
	WITH ready AS MATERIALIZED (
		SELECT given.*, nextval('submissions_id_seq') AS id
		FROM` + givenRows(
	"task_id bigint", "version text", "task_score float8", "withheld bool", "counted_id bigint",
	"attempt int", "key text", "arrived_at timestamptz", "sheet json",
	"marker_score float8", "penalty float8", "score float8", "grader_version int", "verdicts text", "first_mistake text",
	"diagnoses text", "settings json", "result json") + `, LATERAL (
			SELECT FROM tasks t JOIN assignments a ON a.id = t.assignment_id
			WHERE t.id = given.task_id AND ` + assignedVersion + ` = given.version
			  AND NOT EXISTS (SELECT FROM submissions WHERE task_id = given.task_id AND idempotency_key = given.key)
			FOR NO KEY UPDATE OF t SKIP LOCKED
		) AS unchanged
	), task AS (
		UPDATE tasks t SET attempts_used = r.attempt, score = r.task_score, withheld = r.withheld, last_submitted_at = r.arrived_at,
			last_submission_id = r.id, counted_submission_id = coalesce(nullif(r.counted_id, 0), r.id)
		FROM ready r WHERE t.id = r.task_id AND t.id = ANY ((SELECT $1)::bigint[])
	), sheet AS (
		INSERT INTO submissions (id, task_id, attempt, idempotency_key, arrived_at, sheet) OVERRIDING SYSTEM VALUE
		SELECT id, task_id, attempt, key, arrived_at, sheet FROM ready
	), mark AS (
		INSERT INTO marks (submission_id, marker_score, penalty, score, grader_version, verdicts, first_mistake, diagnoses, settings, result)
		SELECT id, marker_score, penalty, score, grader_version, verdicts, first_mistake, string_to_array(diagnoses, ' '), settings, result
		FROM ready
	)
	SELECT task_id, id FROM ready`

func (q *Queries) addSubmissions(ctx context.Context, list []newSubmission) (map[int]int64, error) {
	// Of two sheets for one task, the second is overtaken by the first.
	indexOf, columns := map[int64]int{}, make([][]any, len(list[0].values))
	for i, row := range list {
		if _, taken := indexOf[row.taskID]; taken {
			continue
		}
		indexOf[row.taskID] = i
		for c, value := range row.values {
			columns[c] = append(columns[c], value)
		}
	}
	args := make([]any, len(columns))
	for c, column := range columns {
		args[c] = column
	}
	added, err := all[struct{ TaskID, ID int64 }](ctx, q, addSubmissionsQuery, args...)
	ids := make(map[int]int64, len(added))
	for _, row := range added {
		ids[indexOf[row.TaskID]] = row.ID
	}
	return ids, err
}
