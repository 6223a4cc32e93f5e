package store

import (
	"context"
	"time"
)

// Dates are a group's own opening and deadline. Nil is the assignment's.
type Dates struct{ GroupOpensAt, GroupDeadline *time.Time }

// GroupDates are the Dates of one of an assignment's groups.
type GroupDates struct {
	GroupID int64
	Dates
}

// Under returns the assignment as it is for those who have the dates.
func (a Assignment) Under(own Dates) Assignment {
	if own.GroupOpensAt != nil {
		a.OpensAt = own.GroupOpensAt
	}
	if own.GroupDeadline != nil {
		a.Deadline = own.GroupDeadline
	}
	return a
}

// DatesOf returns a group's own dates, if it has any.
func (a Assignment) DatesOf(groupID int64) Dates {
	for _, own := range a.GroupDates {
		if own.GroupID == groupID {
			return own.Dates
		}
	}
	return Dates{}
}

// GroupDates lists the groups that have dates of their own in a course, by assignment.
func (q *Queries) GroupDates(ctx context.Context, courseID int64) (map[int64][]GroupDates, error) {
	rows, err := all[struct {
		AssignmentID int64
		GroupDates
	}](ctx, q, `
		SELECT assignment_id, group_id, opens_at, deadline FROM assignment_groups JOIN groups g ON g.id = group_id
		WHERE g.course_id = $1 AND (opens_at IS NOT NULL OR deadline IS NOT NULL) ORDER BY group_id`, courseID)
	byAssignment := map[int64][]GroupDates{}
	for _, row := range rows {
		byAssignment[row.AssignmentID] = append(byAssignment[row.AssignmentID], row.GroupDates)
	}
	return byAssignment, err
}

// SetGroupDates stores a group's dates. If they change, all its students get them, and their tasks are to be recounted.
func (tx *Tx) SetGroupDates(ctx context.Context, assignmentID, groupID int64, own Dates) error {
	return tx.exec(ctx, `
		WITH changed AS (
			UPDATE assignment_groups SET opens_at = $3, deadline = $4
			WHERE assignment_id = $1 AND group_id = $2 AND (opens_at IS DISTINCT FROM $3 OR deadline IS DISTINCT FROM $4) RETURNING group_id
		)
		UPDATE tasks SET group_opens_at = $3, group_deadline = $4
		WHERE assignment_id = $1 AND student_id IN (SELECT user_id FROM enrolments JOIN changed USING (group_id))`,
		assignmentID, groupID, own.GroupOpensAt, own.GroupDeadline)
}

// FollowGroupDates gives students who have changed group its dates. It leaves out those
// who have handed in, whom that could make late, and those whose data's solution has been seen.
func (tx *Tx) FollowGroupDates(ctx context.Context, a Assignment) error {
	return tx.exec(ctx, `
		UPDATE tasks t SET group_opens_at = ag.opens_at, group_deadline = ag.deadline
		FROM assignment_groups ag JOIN enrolments e USING (group_id)
		WHERE t.assignment_id = $1 AND ag.assignment_id = $1 AND e.user_id = t.student_id
		  AND (t.group_opens_at, t.group_deadline) IS DISTINCT FROM (ag.opens_at, ag.deadline) AND NOT `+taskHasWork+`
		  AND NOT EXISTS (SELECT FROM shown_solutions WHERE course_id = $2 AND digest = t.variant_digest)`, a.ID, a.CourseID)
}
