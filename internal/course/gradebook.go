package course

import (
	"context"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

// A Gradebook is a course's students by its assignments.
type Gradebook struct {
	Course      store.Course
	Assignments []AssignmentView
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
func (s *Service) Gradebook(ctx context.Context, actor Actor, courseID, groupID int64) (book Gradebook, err error) {
	if book.Course, err = s.Course(ctx, actor, courseID); err != nil {
		return book, err
	}
	if book.Assignments, err = s.Assignments(ctx, actor, courseID); err != nil {
		return book, err
	}
	students, err := s.Students(ctx, actor, courseID)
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

// Papers are an assignment's variants, for printing task sheets and keys. They are secret.
type Papers struct {
	AssignmentView
	Lab    *grader.Lab
	Papers []Paper
}

// A Paper is a solved variant, with the students who have it.
type Paper struct {
	Worksheet *grader.Worksheet
	Students  []store.Student
}

// Papers returns the variants that are handed out, as frozen, by id. With wholeTable, the table's other sound variants are there too.
func (s *Service) Papers(ctx context.Context, actor Actor, assignmentID int64, wholeTable bool) (p Papers, err error) {
	if p.AssignmentView, err = s.AssignmentView(ctx, actor, assignmentID); err != nil {
		return p, err
	}
	if p.Lab, err = s.labOf(ctx, s.store.Queries, p.Assignment); err != nil {
		return p, err
	}
	holders, err := holdersOf(ctx, s.store.Queries, p.Assignment)
	if err != nil {
		return p, err
	}
	places := map[string]int{}
	for _, holder := range slices.DeleteFunc(holders, func(h Holder) bool { return h.Student.GroupID == 0 }) {
		at, seen := places[holder.Task.VariantDigest]
		if !seen {
			worksheet, err := s.worksheetOf(ctx, s.store.Queries, p.Assignment, holder.Task)
			if err != nil {
				return p, err
			}
			at, p.Papers = len(p.Papers), append(p.Papers, Paper{Worksheet: worksheet})
			places[holder.Task.VariantDigest] = at
		}
		p.Papers[at].Students = append(p.Papers[at].Students, holder.Student)
	}
	if wholeTable {
		err = p.addTable(ctx, s.store.Queries)
	}
	compare := nameOrder()
	slices.SortStableFunc(p.Papers, func(a, b Paper) int { return compare(a.Worksheet.Variant().ID, b.Worksheet.Variant().ID) })
	return p, err
}

func (p *Papers) addTable(ctx context.Context, q *store.Queries) error {
	d, err := loadDeck(ctx, q, p.Lab, p.Assignment)
	for _, variant := range d.sound() {
		if slices.ContainsFunc(p.Papers, func(paper Paper) bool {
			held := paper.Worksheet.Variant()
			return held.ID == variant.ID && held.SameData(variant)
		}) {
			continue
		}
		worksheet, err := p.Lab.Worksheet(variant)
		if err != nil {
			return err
		}
		p.Papers = append(p.Papers, Paper{Worksheet: worksheet})
	}
	return err
}
