package store

import (
	"context"

	"github.com/korelat/korelat/variants"
)

// sameLab holds for an assignment a of course $1 that may have the data of lab $2. Two own labs may be on one network.
const sameLab = ` a.course_id = $1 AND (a.lab = $2 OR starts_with(a.lab, 'own-') AND starts_with($2, 'own-')) `

// LabTasks lists a course's tasks in all its assignments of a lab.
func (q *Queries) LabTasks(ctx context.Context, courseID int64, lab string) ([]Assigned, error) {
	return q.allAssigned(ctx, `WHERE`+sameLab, courseID, lab)
}

// AssignedVariants lists the different variants handed out in a course's assignments of a lab.
func (q *Queries) AssignedVariants(ctx context.Context, courseID int64, lab string) ([]variants.Variant, error) {
	return values[variants.Variant](ctx, q, `
		SELECT DISTINCT ON (variant_digest) variant FROM tasks t JOIN assignments a ON a.id = t.assignment_id WHERE`+sameLab,
		courseID, lab)
}

// NoteShownSolution records that the solution to a task's data has been seen in a course.
func (q *Queries) NoteShownSolution(ctx context.Context, courseID, taskID int64) error {
	return q.exec(ctx, `
		INSERT INTO shown_solutions (course_id, digest, variant) SELECT $1, variant_digest, variant FROM tasks WHERE id = $2
		ON CONFLICT DO NOTHING`, courseID, taskID)
}

// ShownSolutions lists the data whose solutions have been seen in a course.
func (q *Queries) ShownSolutions(ctx context.Context, courseID int64) ([]variants.Variant, error) {
	return values[variants.Variant](ctx, q, `SELECT variant FROM shown_solutions WHERE course_id = $1`, courseID)
}
