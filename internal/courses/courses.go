// Package courses has a course's people: its teachers, groups and students, and the lists that they come from.
// Of the rules it imports accounts, and assignments and those below it.
package courses

import (
	"context"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/tidy"
)

// A Service applies the rules of courses.
type Service struct {
	store       *store.Store
	accounts    *accounts.Service
	assignments *assignments.Service
	tasks       *tasks.Service
}

// New returns a service that hands each new student their group's assignments.
func New(db *store.Store, people *accounts.Service, labs *assignments.Service, work *tasks.Service) *Service {
	return &Service{db, people, labs, work}
}

// Create starts a course that the actor teaches.
func (s *Service) Create(ctx context.Context, actor access.Actor, title, timeZone string) (store.Course, error) {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return store.Course{}, err
	}
	title, err := tidy.Name(title, "error.title_empty")
	if err != nil {
		return store.Course{}, err
	}
	if timeZone, err = localtime.CleanZone(timeZone); err != nil {
		return store.Course{}, err
	}
	return s.store.CreateCourse(ctx, title, timeZone, actor.ID)
}

// List lists the courses that the actor teaches.
func (s *Service) List(ctx context.Context, actor access.Actor) ([]store.Course, error) {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return nil, err
	}
	return s.store.TaughtCourses(ctx, actor.ID)
}

// Course finds a course that the actor teaches.
func (s *Service) Course(ctx context.Context, actor access.Actor, id int64) (store.Course, error) {
	return access.Course(ctx, s.store.Queries, actor, id, access.ToRead)
}

// An Overview is a course with the counts of what it holds.
type Overview struct {
	store.Course
	store.CourseSize
}

// Overviews is Courses with counts.
func (s *Service) Overviews(ctx context.Context, actor access.Actor) ([]Overview, error) {
	courses, err := s.List(ctx, actor)
	if err != nil {
		return nil, err
	}
	summaries := make([]Overview, len(courses))
	for i, course := range courses {
		summaries[i].Course = course
		if summaries[i].CourseSize, err = s.store.CourseSize(ctx, course.ID); err != nil {
			return nil, err
		}
	}
	return summaries, nil
}

// Update renames a course or changes its time zone. Deadlines stay the same moments.
func (s *Service) Update(ctx context.Context, actor access.Actor, id int64, title, timeZone string) error {
	return access.ChangeCourse(ctx, s.store, actor, id, access.ToChange, func(tx *store.Tx, course store.Course) (err error) {
		if course.Title, err = tidy.Name(title, "error.title_empty"); err != nil {
			return err
		}
		if course.TimeZone, err = localtime.CleanZone(timeZone); err != nil {
			return err
		}
		return tx.UpdateCourse(ctx, course)
	})
}

// Archive makes a course read-only, or brings it back.
func (s *Service) Archive(ctx context.Context, actor access.Actor, id int64, archived bool) error {
	return access.ChangeCourse(ctx, s.store, actor, id, access.ToRead, func(tx *store.Tx, course store.Course) error {
		course.Archived = archived
		return tx.UpdateCourse(ctx, course)
	})
}

// Delete removes a course in which nothing has been handed in, and the accounts that only it used.
func (s *Service) Delete(ctx context.Context, actor access.Actor, id int64) error {
	return access.ChangeCourse(ctx, s.store, actor, id, access.ToRead, func(tx *store.Tx, _ store.Course) error {
		list, err := tx.Assignments(ctx, id)
		if err != nil {
			return err
		}
		students, err := tx.EveryStudent(ctx, id)
		if err != nil {
			return err
		}
		for _, a := range list {
			if err := assignments.DeleteUnworked(ctx, tx, a.ID); err != nil {
				return err
			}
		}
		if err := tx.DeleteCourse(ctx, id); err != nil {
			return err
		}
		ids := make([]int64, len(students))
		for i, student := range students {
			ids[i] = student.ID
		}
		_, err = tx.DeleteUnusedAccounts(ctx, ids...)
		return err
	})
}

// CopyOptions say how a course is copied for another year.
type CopyOptions struct {
	Title string
	// ShiftDates moves dates on by 52 weeks, to the same weekday and time of day. Otherwise they are cleared.
	ShiftDates bool
	// Archive archives the old course.
	Archive bool
}

// Copy makes a course with the same teachers, labs, tables, assignments and scale of grades, and no groups or students.
func (s *Service) Copy(ctx context.Context, actor access.Actor, id int64, how CopyOptions) (copied store.Course, err error) {
	err = access.ChangeCourse(ctx, s.store, actor, id, access.ToRead, func(tx *store.Tx, old store.Course) error {
		title, err := tidy.Name(how.Title, "error.title_empty")
		if err != nil {
			return err
		}
		if copied, err = tx.CreateCourse(ctx, title, old.TimeZone, actor.ID); err != nil {
			return err
		}
		teachers, err := tx.CourseTeachers(ctx, id)
		if err != nil {
			return err
		}
		for _, teacher := range teachers {
			if err := tx.AddCourseTeacher(ctx, copied.ID, teacher.ID); err != nil {
				return err
			}
		}
		scale, err := tx.GradeScale(ctx, id)
		if err != nil {
			return err
		}
		if err := tx.SetGradeScale(ctx, copied.ID, scale); err != nil {
			return err
		}
		if err := s.assignments.Copy(ctx, tx, old, copied.ID, how.ShiftDates); err != nil {
			return err
		}
		old.Archived = old.Archived || how.Archive
		return tx.UpdateCourse(ctx, old)
	})
	return copied, err
}
