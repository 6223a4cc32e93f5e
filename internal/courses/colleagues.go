package courses

import (
	"context"
	"errors"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// Colleagues lists who teaches a course that the actor teaches.
func (s *Service) Colleagues(ctx context.Context, actor access.Actor, courseID int64) ([]store.User, error) {
	if _, err := s.Course(ctx, actor, courseID); err != nil {
		return nil, err
	}
	teachers, err := s.store.CourseTeachers(ctx, courseID)
	store.SortUsers(teachers)
	return teachers, err
}

// AddColleague lets the teacher with a login do all that the actor can in a course.
func (s *Service) AddColleague(ctx context.Context, actor access.Actor, courseID int64, login string) error {
	return access.ChangeCourse(ctx, s.store, actor, courseID, access.ToRead, func(tx *store.Tx, _ store.Course) error {
		user, err := tx.UserByLogin(ctx, tidy.Fold(login))
		if errors.Is(err, store.ErrNotFound) || err == nil && !(access.Actor{User: user}).IsTeacher() {
			return fault.New(fault.Invalid, "teachers.unknown", "Login", login)
		} else if err != nil {
			return err
		}
		return tx.AddCourseTeacher(ctx, courseID, user.ID)
	})
}

// RemoveColleague takes a teacher, who may be the actor, off a course. The last one cannot go.
func (s *Service) RemoveColleague(ctx context.Context, actor access.Actor, courseID, userID int64) error {
	return access.ChangeCourse(ctx, s.store, actor, courseID, access.ToRead, func(tx *store.Tx, _ store.Course) error {
		if err := tx.RemoveCourseTeacher(ctx, courseID, userID); err != nil {
			return err
		}
		left, err := tx.CourseTeachers(ctx, courseID)
		if err == nil && len(left) == 0 {
			return fault.New(fault.Conflict, "teachers.last")
		}
		return err
	})
}
