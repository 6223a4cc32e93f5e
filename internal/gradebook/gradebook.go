// Package gradebook turns scores into a semester's points and grade, and takes a teacher's marks for whole labs.
// Of the rules it imports assignments and those below it.
package gradebook

import (
	"context"
	"slices"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A Service applies the rules of the gradebook.
type Service struct {
	store       *store.Store
	now         func() time.Time
	tasks       *tasks.Service
	assignments *assignments.Service
}

// New returns the gradebooks of a database.
func New(db *store.Store, now func() time.Time, work *tasks.Service, assigned *assignments.Service) *Service {
	return &Service{db, now, work, assigned}
}

// A Book is a course's students by its assignments.
type Book struct {
	Course      store.Course
	Scale       Scale
	Assignments []assignments.View
	Rows        []Row
}

// A Row has a student's cell in each assignment, or nil where it was not set to them.
type Row struct {
	Student store.Student
	Cells   []*Cell
	Total   Total
	Grade   store.Grade
}

// A Cell is a task with what it brings to the total.
type Cell struct {
	store.Task
	Line
}

// Mean is the unweighted mean of the labs set and not excused, where no score is 0. It is nil if there are none.
func (r Row) Mean() *float64 {
	var sum, count float64
	for _, cell := range r.Cells {
		if cell == nil || cell.Excused {
			continue
		}
		if count++; cell.Credited() != nil {
			sum += *cell.Score
		}
	}
	if count == 0 {
		return nil
	}
	return new(sum / count)
}

// Book returns the gradebook of a course, or of one of its groups if groupID is not 0.
func (s *Service) Book(ctx context.Context, actor access.Actor, courseID, groupID int64) (book Book, err error) {
	if book.Course, err = access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return book, err
	}
	if book.Assignments, err = s.assignments.List(ctx, actor, courseID); err != nil {
		return book, err
	}
	if book.Scale, err = scaleOf(ctx, s.store.Queries, courseID); err != nil {
		return book, err
	}
	students, err := s.store.StudentsByName(ctx, courseID)
	if err != nil {
		return book, err
	}
	rowOf, now := map[int64]int{}, s.now()
	for _, student := range students {
		if groupID == 0 || student.GroupID == groupID {
			rowOf[student.ID] = len(book.Rows)
			book.Rows = append(book.Rows, Row{Student: student, Cells: make([]*Cell, len(book.Assignments))})
		}
	}
	for column, a := range book.Assignments {
		list, err := s.store.Tasks(ctx, a.ID)
		if err != nil {
			return book, err
		}
		for _, task := range list {
			if at, listed := rowOf[task.StudentID]; listed {
				row := &book.Rows[at]
				row.Cells[column] = &Cell{task, row.Total.Add(&store.Assigned{Task: task, Assignment: a.Under(task.Dates)}, now)}
			}
		}
	}
	for i, row := range book.Rows {
		book.Rows[i].Grade = book.Scale.Grade(row.Total)
	}
	return book, nil
}

// Unfinished reports whether some student still has a lab to come.
func (b Book) Unfinished() bool {
	return slices.ContainsFunc(b.Rows, func(row Row) bool { return row.Total.OutOfSoFar < row.Total.OutOf })
}

// ByGroup parts the book into one for each group with students, with only the labs that some of them have.
func (b Book) ByGroup() []Book {
	var books []Book
	for i, row := range b.Rows {
		if i == 0 || row.Student.GroupID != b.Rows[i-1].Student.GroupID {
			books = append(books, Book{Course: b.Course, Scale: b.Scale, Assignments: slices.Clone(b.Assignments)})
		}
		row.Cells = slices.Clone(row.Cells)
		books[len(books)-1].Rows = append(books[len(books)-1].Rows, row)
	}
	for i := range books {
		books[i].dropUnsetLabs()
	}
	return books
}

func (b *Book) dropUnsetLabs() {
	for column := len(b.Assignments) - 1; column >= 0; column-- {
		if slices.ContainsFunc(b.Rows, func(row Row) bool { return row.Cells[column] != nil }) {
			continue
		}
		b.Assignments = slices.Delete(b.Assignments, column, column+1)
		for i, row := range b.Rows {
			b.Rows[i].Cells = slices.Delete(row.Cells, column, column+1)
		}
	}
}

// A Record is one student's total in one course.
type Record struct {
	Course store.Course
	Total  Total
	// Grade is empty until the total is Complete.
	Grade store.Grade
	// Lines are by task.
	Lines map[int64]Line
	// Hidden says that some lab shows students no scores, and so counts only in Total.OutOf.
	Hidden bool
}

// Records adds up one student's tasks, as package tasks has returned them to an actor, course by course.
func (s *Service) Records(ctx context.Context, list []tasks.Task) ([]Record, error) {
	var records []Record
	for _, task := range list {
		at := slices.IndexFunc(records, func(r Record) bool { return r.Course.ID == task.Course.ID })
		if at < 0 {
			at, records = len(records), append(records, Record{Course: task.Course, Lines: map[int64]Line{}})
		}
		if task.Feedback == store.FeedbackNone && !task.Task.Excused {
			// With its score taken out and its deadline passed, it would read as a debt.
			records[at].Hidden, task.Assignment.Deadline = true, nil
		}
		records[at].Lines[task.Task.ID] = records[at].Total.Add(&task.Assigned, s.now())
	}
	for i, record := range records {
		if !record.Total.Complete() {
			continue
		}
		scale, err := scaleOf(ctx, s.store.Queries, record.Course.ID)
		if err != nil {
			return nil, err
		}
		records[i].Grade = scale.Grade(record.Total)
	}
	return records, nil
}
