package review

import (
	"context"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/store"
)

// A Gradebook is a course's students by its assignments.
type Gradebook struct {
	Course      store.Course
	Assignments []assignments.View
	Rows        []GradebookRow
}

// A GradebookRow has a student's task in each assignment, or nil where it was not set to them.
// A task's Score is the one that counts, after overrides, the late penalty and written answers.
type GradebookRow struct {
	Student store.Student
	Tasks   []*store.Task
}

// Mean is over the assignments set to the student, where nothing handed in is 0. It is nil if none was set.
func (r GradebookRow) Mean() *float64 {
	var sum, count float64
	for _, task := range r.Tasks {
		if task == nil {
			continue
		}
		if count++; task.Score != nil {
			sum += *task.Score
		}
	}
	if count == 0 {
		return nil
	}
	return new(sum / count)
}

// Gradebook returns the scores of a course, or of one of its groups if groupID is not 0.
func (s *Service) Gradebook(ctx context.Context, actor access.Actor, courseID, groupID int64) (book Gradebook, err error) {
	if book.Course, err = access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return book, err
	}
	if book.Assignments, err = s.assignments.List(ctx, actor, courseID); err != nil {
		return book, err
	}
	students, err := s.store.StudentsByName(ctx, courseID)
	if err != nil {
		return book, err
	}
	rowOf := map[int64]int{}
	for _, student := range students {
		if groupID == 0 || student.GroupID == groupID {
			rowOf[student.ID] = len(book.Rows)
			book.Rows = append(book.Rows, GradebookRow{student, make([]*store.Task, len(book.Assignments))})
		}
	}
	for column, a := range book.Assignments {
		tasks, err := s.store.Tasks(ctx, a.ID)
		if err != nil {
			return book, err
		}
		for _, task := range tasks {
			if row, listed := rowOf[task.StudentID]; listed {
				book.Rows[row].Tasks[column] = &task
			}
		}
	}
	return book, nil
}
