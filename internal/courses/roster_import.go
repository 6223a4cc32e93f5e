package courses

import (
	"context"
	"slices"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/store"
)

// PreviewRoster returns what ImportRoster would do.
func (s *Service) PreviewRoster(ctx context.Context, actor access.Actor, courseID int64, list RosterImport) (RosterPlan, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return RosterPlan{}, err
	}
	return planRoster(ctx, s.store.Queries, actor, courseID, list)
}

// ImportRoster adds and updates students, makes the groups they need, and hands out their
// variants. Importing the same list again changes nothing.
func (s *Service) ImportRoster(ctx context.Context, actor access.Actor, courseID int64, list RosterImport) (plan RosterPlan, err error) {
	err = access.ChangeCourse(ctx, s.store, actor, courseID, access.ToChange, func(tx *store.Tx, _ store.Course) (err error) {
		if plan, err = planRoster(ctx, tx.Queries, actor, courseID, list); err != nil {
			return err
		}
		for i := range plan.Groups {
			group := &plan.Groups[i]
			if group.Group.ID == 0 {
				if group.Group, err = importGroup(ctx, tx, courseID, group.Group.Name, list); err != nil {
					return err
				}
			}
			if err := importStudents(ctx, tx, actor, group, list.RemoveAbsent); err != nil {
				return err
			}
			if err := s.assignments.HandOutToGroup(ctx, tx, group.Group.ID); err != nil {
				return err
			}
		}
		return nil
	})
	return plan, err
}

func importGroup(ctx context.Context, tx *store.Tx, courseID int64, name string, list RosterImport) (store.Group, error) {
	group, err := addGroup(ctx, tx, courseID, name)
	if err != nil {
		return group, err
	}
	assignments, err := tx.Assignments(ctx, courseID)
	for _, a := range assignments {
		if !list.GiveAssignments && !slices.Contains(list.Give, a.ID) {
			continue
		}
		if err := tx.AddAssignmentGroups(ctx, a.ID, group.ID); err != nil {
			return group, err
		}
	}
	return group, err
}

func importStudents(ctx context.Context, tx *store.Tx, teacher access.Actor, plan *GroupPlan, removeAbsent bool) (err error) {
	for i, line := range plan.Lines {
		user := store.User{ID: line.UserID, Name: line.Name, RecordBook: line.RecordBook, Email: line.Email}
		if line.Change == StudentAdded {
			if user, err = accounts.NewStudent(ctx, tx.Queries, line.Student); err != nil {
				return err
			}
		}
		if err := tx.UpdateIdentity(ctx, user, teacher.ID); err != nil {
			return err
		}
		plan.Lines[i].UserID = user.ID
		if err := tx.Enrol(ctx, plan.Group.ID, user.ID, line.Number); err != nil {
			return err
		}
	}
	for _, student := range plan.Absent {
		if removeAbsent {
			_, err = unenrol(ctx, tx, plan.Group.CourseID, student.ID)
		} else {
			err = tx.Enrol(ctx, plan.Group.ID, student.ID, student.ListNumber)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
