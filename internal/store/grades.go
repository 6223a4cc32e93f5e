package store

import (
	"context"
	"time"

	"github.com/korelat/korelat/grader"
)

// A TeacherMark is a teacher's word on a whole lab: a score, or that it is excused. The zero value is none.
type TeacherMark struct {
	GivenScore  *float64
	Excused     bool
	MarkComment string
}

// Settled reports whether there is such a word, so that attempts no longer matter.
func (m TeacherMark) Settled() bool { return m.GivenScore != nil || m.Excused }

// SetTeacherMark stores a teacher's mark. The task is then to be recounted.
func (tx *Tx) SetTeacherMark(ctx context.Context, taskID int64, m TeacherMark) error {
	return tx.execOne(ctx, `UPDATE tasks SET given_score = $2, excused = $3, mark_comment = $4 WHERE id = $1`,
		taskID, m.GivenScore, m.Excused, m.MarkComment)
}

// SetDefended stores when a lab was defended, or nil. The task is then to be recounted.
func (tx *Tx) SetDefended(ctx context.Context, taskID int64, at *time.Time) error {
	return tx.execOne(ctx, `UPDATE tasks SET defended_at = $2 WHERE id = $1`, taskID, at)
}

// A Grade is one band of a course's scale.
type Grade struct {
	// From is the least whole per cent that earns it.
	From     int         `json:"from"`
	Letter   string      `json:"letter"`
	National grader.Text `json:"national"`
}

// GradeScale returns a course's own scale, or nil.
func (q *Queries) GradeScale(ctx context.Context, courseID int64) ([]Grade, error) {
	return value[[]Grade](ctx, q, `SELECT grade_scale FROM courses WHERE id = $1`, courseID)
}

// SetGradeScale stores a course's own scale, or nil for none.
func (q *Queries) SetGradeScale(ctx context.Context, courseID int64, scale []Grade) error {
	return q.execOne(ctx, `UPDATE courses SET grade_scale = $2 WHERE id = $1`, courseID, scale)
}
