package store

import (
	"context"

	"github.com/korelat/korelat/grader"
)

// A LabSource is what an own lab is made from: the text of a lab file, or else a network's definition.
type LabSource struct {
	Definition grader.Definition `json:"definition,omitzero"`
	File       string            `json:"file,omitempty"`
}

// CreateOwnLab stores a teacher's own lab and returns its id.
func (q *Queries) CreateOwnLab(ctx context.Context, courseID int64, source LabSource) (int64, error) {
	return value[int64](ctx, q, `
		INSERT INTO own_labs (course_id, definition, file) VALUES ($1, CASE WHEN $3 = '' THEN $2::jsonb END, nullif($3, '')) RETURNING id`,
		courseID, source.Definition, source.File)
}

// OwnLab returns the source of a course's own lab, even a removed one.
func (q *Queries) OwnLab(ctx context.Context, courseID, id int64) (LabSource, error) {
	return one[LabSource](ctx, q, `
		SELECT coalesce(definition, '{}'), coalesce(file, '') FROM own_labs WHERE course_id = $1 AND id = $2`, courseID, id)
}

// OwnLabIDs lists the own labs that a course offers, oldest first.
func (q *Queries) OwnLabIDs(ctx context.Context, courseID int64) ([]int64, error) {
	return values[int64](ctx, q, `SELECT id FROM own_labs WHERE course_id = $1 AND NOT removed ORDER BY id`, courseID)
}

// RemoveOwnLab stops offering a lab.
func (q *Queries) RemoveOwnLab(ctx context.Context, courseID, id int64) error {
	return q.execOne(ctx, `UPDATE own_labs SET removed = true WHERE course_id = $1 AND id = $2`, courseID, id)
}

// An OwnTable is a teacher's own table of variants.
type OwnTable struct {
	ID          int64
	Lab, Title  string
	Variants    int
	Assignments int
}

const ownTables = `
	SELECT t.id, t.lab, t.title,
		(SELECT count(*) FROM variants WHERE table_id = t.id),
		(SELECT count(*) FROM assignments WHERE course_id = t.course_id AND variant_table_id = t.id)
	FROM variant_tables t WHERE t.course_id = $1`

// OwnTables lists a course's own tables, oldest first.
func (q *Queries) OwnTables(ctx context.Context, courseID int64) ([]OwnTable, error) {
	return all[OwnTable](ctx, q, ownTables+` ORDER BY t.id`, courseID)
}

// OwnTable finds one of a course's own tables.
func (q *Queries) OwnTable(ctx context.Context, courseID, id int64) (OwnTable, error) {
	return one[OwnTable](ctx, q, ownTables+` AND t.id = $2`, courseID, id)
}

// LockOwnTable is OwnTable, and keeps others from changing or assigning the table until the transaction ends.
func (tx *Tx) LockOwnTable(ctx context.Context, courseID, id int64) (OwnTable, error) {
	if err := tx.execOne(ctx, `SELECT FROM variant_tables WHERE course_id = $1 AND id = $2 FOR UPDATE`, courseID, id); err != nil {
		return OwnTable{}, err
	}
	return tx.OwnTable(ctx, courseID, id)
}

// CreateOwnTable stores an empty table and returns its id.
func (q *Queries) CreateOwnTable(ctx context.Context, courseID int64, lab, title string) (int64, error) {
	return value[int64](ctx, q, `INSERT INTO variant_tables (course_id, lab, title) VALUES ($1, $2, $3) RETURNING id`, courseID, lab, title)
}

// DeleteOwnTable deletes a table with its variants.
func (q *Queries) DeleteOwnTable(ctx context.Context, courseID, id int64) error {
	return q.execOne(ctx, `DELETE FROM variant_tables WHERE course_id = $1 AND id = $2`, courseID, id)
}

// CopyOwnLabs copies a course's own labs, removed ones too, and returns each one's new id by its old one.
func (tx *Tx) CopyOwnLabs(ctx context.Context, fromID, toID int64) (map[int64]int64, error) {
	ids, err := values[int64](ctx, tx.Queries, `SELECT id FROM own_labs WHERE course_id = $1 ORDER BY id`, fromID)
	if err != nil {
		return nil, err
	}
	copies := map[int64]int64{}
	for _, id := range ids {
		copies[id], err = value[int64](ctx, tx.Queries, `
			INSERT INTO own_labs (course_id, definition, file, removed)
			SELECT $2, definition, file, removed FROM own_labs WHERE id = $1 RETURNING id`, id, toID)
		if err != nil {
			return nil, err
		}
	}
	return copies, nil
}
