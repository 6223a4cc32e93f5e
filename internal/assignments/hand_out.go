package assignments

import (
	"context"
	"errors"
	"slices"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// HandOutToGroup gives a group's new students the assignments that the group already has.
func (s *Service) HandOutToGroup(ctx context.Context, tx *store.Tx, groupID int64) error {
	group, err := tx.Group(ctx, groupID)
	if err != nil {
		return err
	}
	if err := tx.LockCourse(ctx, group.CourseID); err != nil {
		return err
	}
	assignments, err := tx.GroupAssignments(ctx, groupID)
	for _, assignment := range assignments {
		if err := s.handOut(ctx, tx, assignment); err != nil {
			return err
		}
	}
	return err
}

// handOut freezes a variant for every student of the assignment who has none.
func (s *Service) handOut(ctx context.Context, tx *store.Tx, a store.Assignment) error {
	if err := tx.LockCourse(ctx, a.CourseID); err != nil {
		return err
	}
	if err := tx.FollowGroupDates(ctx, a); err != nil {
		return err
	}
	students, err := tx.StudentsWithoutTask(ctx, a.ID)
	if err != nil || len(students) == 0 {
		return err
	}
	d, err := s.newDealer(ctx, tx.Queries, a, keepsVariant)
	if err != nil {
		return err
	}
	hands, err := d.deal(students)
	if err != nil {
		return err
	}
	for _, h := range hands {
		if err := tx.CreateTask(ctx, h.task, h.variant); err != nil {
			return err
		}
	}
	return nil
}

// dealAgain applies a new rule or table to the students who have not started. The tasks must be locked.
func (s *Service) dealAgain(ctx context.Context, tx *store.Tx, a store.Assignment) error {
	started, err := tx.StartedTasks(ctx, a.ID)
	if err != nil {
		return err
	}
	keeps := func(task store.Task) bool {
		return slices.Contains(started, task.ID) || task.Generated && a.VariantRule == store.Generated
	}
	d, err := s.newDealer(ctx, tx.Queries, a, keeps)
	if err != nil {
		return err
	}
	holders, err := holdersOf(ctx, tx.Queries, a)
	if err != nil {
		return err
	}
	holders = slices.DeleteFunc(holders, func(h Holder) bool { return keeps(h.Task) || h.Student.GroupID == 0 })
	students := make([]store.Student, len(holders))
	for i, holder := range holders {
		students[i] = holder.Student
	}
	hands, err := d.deal(students)
	if err != nil {
		return err
	}
	for i, h := range hands {
		h.task.ID = holders[i].Task.ID
		if err := tx.ReplaceVariant(ctx, h.task, h.variant); err != nil {
			return err
		}
	}
	return nil
}

// NewGenerated stands for a variant's id, and asks for a fresh generated variant.
const NewGenerated = "*"

// SetVariants gives students the table's variants that the teacher has chosen, by task id: all of them or none.
func (s *Service) SetVariants(ctx context.Context, actor access.Actor, assignmentID int64, chosen map[int64]string) error {
	return access.Assignment.Change(ctx, s.store, actor, assignmentID, func(tx *store.Tx, a store.Assignment) error {
		if _, err := tx.LockTasksWithWork(ctx, a.ID); err != nil {
			return err
		}
		d, err := s.newDealer(ctx, tx.Queries, a, keepsVariant)
		if err != nil {
			return err
		}
		holders, err := holdersOf(ctx, tx.Queries, a)
		for _, holder := range holders {
			id := chosen[holder.Task.ID]
			if id == "" || id == holder.Task.VariantID {
				continue
			}
			h, err := d.choose(id, holder)
			if err != nil {
				return err
			}
			if err := tx.ReplaceVariant(ctx, h.task, h.variant); errors.Is(err, store.ErrNotFound) {
				return fault.New(fault.Conflict, "variants.has_work", "Name", holder.Student.Name)
			} else if err != nil {
				return err
			}
		}
		return err
	})
}

func (d *dealer) choose(id string, holder Holder) (hand, error) {
	h := hand{task: store.Task{ID: holder.Task.ID, Generated: id == NewGenerated}}
	if h.task.Generated {
		fresh, err := d.generate(1)
		if err == nil {
			h.variant = fresh[0]
		}
		return h, err
	}
	var found bool
	if h.variant, found = d.find(id); !found || d.broken(id) {
		return h, fault.New(fault.Invalid, "variants.unusable", "Name", holder.Student.Name, "Variant", id)
	}
	if d.givenAway(h.variant) {
		return h, fault.New(fault.Conflict, "variants.given_away", "Name", holder.Student.Name, "Variant", id)
	}
	return h, nil
}

// A Holder is a student with their task in an assignment. A former student has no group.
type Holder struct {
	Student store.Student
	Task    store.Task
}

func holdersOf(ctx context.Context, q *store.Queries, a store.Assignment) ([]Holder, error) {
	students, err := q.EveryStudent(ctx, a.CourseID)
	if err != nil {
		return nil, err
	}
	store.SortStudents(students)
	tasks, err := q.Tasks(ctx, a.ID)
	byStudent := make(map[int64]store.Task, len(tasks))
	for _, task := range tasks {
		byStudent[task.StudentID] = task
	}
	var holders []Holder
	for _, student := range students {
		if task, has := byStudent[student.ID]; has {
			holders = append(holders, Holder{student, task})
		}
	}
	return holders, err
}
