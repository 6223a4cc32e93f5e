package store

import (
	"context"
	"time"
)

// A ScoreVersion names one value that a score on its way to a platform has had.
type ScoreVersion struct {
	ID      int64 `json:"id"`
	Version int   `json:"version"`
}

// queueScores copies tasks' scores to their activities. Locking a task reads its latest
// score. One that another transaction holds is left to that, or to the next round.
func (q *Queries) queueScores(ctx context.Context, condition string, args ...any) ([]ScoreVersion, error) {
	return all[ScoreVersion](ctx, q, `
		INSERT INTO lti_scores AS queued (link_id, task_id, context_id, subject, score)
		SELECT l.id, t.id, l.context_id, m.subject, `+creditedScore+` FROM lti_links l
		JOIN tasks t ON t.assignment_id = l.assignment_id
		JOIN lti_members m ON m.context_id = l.context_id AND m.user_id = t.student_id
		LEFT JOIN lti_scores s ON s.link_id = l.id AND s.subject = m.subject
		WHERE l.line_item <> '' AND `+condition+` FOR SHARE OF t SKIP LOCKED
		ON CONFLICT (link_id, subject) DO UPDATE SET task_id = excluded.task_id, score = excluded.score, version = queued.version + 1
		RETURNING id, version`, args...)
}

// QueueTaskScores queues each task's score for each of its activities.
func (q *Queries) QueueTaskScores(ctx context.Context, taskIDs []int64) ([]ScoreVersion, error) {
	// The sub-select spares each batch its own plan, as in givenRows.
	return q.queueScores(ctx, `t.id = ANY ((SELECT $1::bigint[])::bigint[])`, taskIDs)
}

// QueueMissedScores queues the scores that differ from what was last queued, in one context or, with 0, in all.
func (q *Queries) QueueMissedScores(ctx context.Context, contextID int64) ([]ScoreVersion, error) {
	const missed = creditedScore + ` IS DISTINCT FROM s.score`
	if contextID == 0 {
		return q.queueScores(ctx, missed)
	}
	return q.queueScores(ctx, missed+` AND l.context_id = $1`, contextID)
}

// RequeueScores makes a new version of each score of a context that has not arrived.
func (q *Queries) RequeueScores(ctx context.Context, contextID int64) ([]ScoreVersion, error) {
	return all[ScoreVersion](ctx, q, `
		UPDATE lti_scores SET version = version + 1 WHERE context_id = $1 AND sent_version < version RETURNING id, version`, contextID)
}

// A Delivery is a score with all that is needed to send it.
type Delivery struct {
	Platform
	LineItem string
	Subject  string
	Score    *float64
	Stamp    time.Time
}

// ScoreIsDue reports whether a version is still the latest, and has not arrived.
func (q *Queries) ScoreIsDue(ctx context.Context, v ScoreVersion) (bool, error) {
	return value[bool](ctx, q, `SELECT EXISTS (SELECT FROM lti_scores WHERE id = $1 AND version = $2 AND sent_version < $2)`, v.ID, v.Version)
}

// ClaimScore takes the sole right to send a score until a moment, and stamps it with a later
// second than ever before. It finds nothing if the score is not due, or is being sent.
func (q *Queries) ClaimScore(ctx context.Context, v ScoreVersion, now, until time.Time) (Delivery, error) {
	return one[Delivery](ctx, q, `
		UPDATE lti_scores s SET sending_until = $4, stamp = greatest($3, date_trunc('second', s.stamp) + interval '1 second')
		FROM lti_links l JOIN lti_contexts x ON x.id = l.context_id JOIN lti_platforms p ON p.id = x.platform_id
		WHERE s.id = $1 AND s.version = $2 AND s.sent_version < $2 AND s.sending_until <= $3 AND l.id = s.link_id
		RETURNING `+platformColumns+`, l.line_item, s.subject, s.score, s.stamp`, v.ID, v.Version, now, until)
}

// ScoreArrived ends a claim that went well.
func (q *Queries) ScoreArrived(ctx context.Context, v ScoreVersion) error {
	return q.exec(ctx, `
		UPDATE lti_scores SET sent_version = greatest(sent_version, $2), sending_until = 'epoch', failures = 0, problem = '', detail = ''
		WHERE id = $1`, v.ID, v.Version)
}

// ScoreFailed ends a claim that did not.
func (q *Queries) ScoreFailed(ctx context.Context, id int64, problem, detail string) error {
	return q.exec(ctx, `
		UPDATE lti_scores SET sending_until = 'epoch', failures = failures + 1, problem = $2, detail = $3 WHERE id = $1`, id, problem, detail)
}

// A WaitingScore has not arrived at its platform.
type WaitingScore struct {
	Student  string
	Activity string
	Score    *float64
	Failures int
	Problem  string
	Detail   string
}

// WaitingScores lists a context's scores that have not arrived.
func (q *Queries) WaitingScores(ctx context.Context, contextID int64) ([]WaitingScore, error) {
	return all[WaitingScore](ctx, q, `
		SELECT u.name, l.title, s.score, s.failures, s.problem, s.detail
		FROM lti_scores s JOIN lti_links l ON l.id = s.link_id
		JOIN lti_members m ON (m.context_id, m.subject) = (s.context_id, s.subject) JOIN users u ON u.id = m.user_id
		WHERE s.context_id = $1 AND s.sent_version < s.version ORDER BY l.id, s.id`, contextID)
}

// ArrivedScores counts a context's scores that the platform has.
func (q *Queries) ArrivedScores(ctx context.Context, contextID int64) (int, error) {
	return value[int](ctx, q, `SELECT count(*) FROM lti_scores WHERE context_id = $1 AND sent_version = version`, contextID)
}
