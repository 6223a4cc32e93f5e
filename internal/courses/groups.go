package courses

import (
	"context"
	"slices"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// Limits on a course's groups.
const (
	maxGroups = 200
	maxU      = 999
)

// CreateGroup adds an empty group to a course.
func (s *Service) CreateGroup(ctx context.Context, actor access.Actor, courseID int64, name string) (group store.Group, err error) {
	err = access.ChangeCourse(ctx, s.store, actor, courseID, access.ToChange, func(tx *store.Tx, _ store.Course) (err error) {
		group, err = addGroup(ctx, tx, courseID, name)
		return err
	})
	return group, err
}

// addGroup gives the new group the lowest U that the course does not use.
func addGroup(ctx context.Context, tx *store.Tx, courseID int64, name string) (store.Group, error) {
	groups, err := tx.Groups(ctx, courseID)
	if err != nil {
		return store.Group{}, err
	}
	if len(groups) >= maxGroups {
		return store.Group{}, fault.New(fault.Invalid, "roster.too_many_groups", "Max", maxGroups)
	}
	group := store.Group{CourseID: courseID, U: 1}
	if group.Name, err = freeGroupName(groups, 0, name); err != nil {
		return group, err
	}
	for slices.ContainsFunc(groups, func(other store.Group) bool { return other.U == group.U }) {
		group.U++
	}
	return tx.CreateGroup(ctx, group)
}

func freeGroupName(groups []store.Group, ownID int64, typed string) (string, error) {
	name, err := tidy.Name(typed, "roster.group_name_empty")
	if other, found := findGroup(groups, name); err == nil && found && other.ID != ownID {
		return "", fault.New(fault.Conflict, "roster.group_exists", "Name", other.Name)
	}
	return name, err
}

// findGroup takes ГІЗ-21, гіз 21 and ГIЗ–21 for one name.
func findGroup(groups []store.Group, name string) (store.Group, bool) {
	key := roster.Key(name)
	for _, group := range groups {
		if group.Name == name || key != "" && roster.Key(group.Name) == key {
			return group, true
		}
	}
	return store.Group{}, false
}

// Groups lists a course's groups by name.
func (s *Service) Groups(ctx context.Context, actor access.Actor, courseID int64) ([]store.Group, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return nil, err
	}
	return s.store.GroupsByName(ctx, courseID)
}

// UpdateGroup renames a group and sets its U. Variants already handed out stay.
func (s *Service) UpdateGroup(ctx context.Context, actor access.Actor, id int64, name string, u int) error {
	return access.Group.Change(ctx, s.store, actor, id, func(tx *store.Tx, group store.Group) error {
		groups, err := tx.Groups(ctx, group.CourseID)
		if err != nil {
			return err
		}
		if group.Name, err = freeGroupName(groups, id, name); err != nil {
			return err
		}
		if group.U = u; u < 1 || u > maxU {
			return fault.New(fault.Invalid, "roster.bad_u", "Max", maxU)
		}
		return tx.UpdateGroup(ctx, group)
	})
}

// RenumberGroup numbers a group's students in alphabetical order. Variants already handed out stay.
func (s *Service) RenumberGroup(ctx context.Context, actor access.Actor, id int64) error {
	return access.Group.Change(ctx, s.store, actor, id, func(tx *store.Tx, _ store.Group) error {
		students, err := tx.GroupStudents(ctx, id)
		if err != nil {
			return err
		}
		store.SortStudents(students)
		for i, student := range students {
			if err := tx.Enrol(ctx, id, student.ID, i+1); err != nil {
				return err
			}
		}
		return nil
	})
}

// DeleteGroup removes a group and takes its students off the course's list. Their work is kept.
func (s *Service) DeleteGroup(ctx context.Context, actor access.Actor, id int64) error {
	return access.Group.Change(ctx, s.store, actor, id, func(tx *store.Tx, group store.Group) error {
		students, err := tx.GroupStudents(ctx, id)
		if err != nil {
			return err
		}
		for _, student := range students {
			if _, err := unenrol(ctx, tx, group.CourseID, student.ID); err != nil {
				return err
			}
		}
		return tx.DeleteGroup(ctx, id)
	})
}

// A Roster is a course's groups with their students.
type Roster struct {
	Course store.Course
	Size   store.CourseSize
	Groups []GroupList
	// Former students have left the list, but their work is kept.
	Former []store.User
}

// A GroupList is a group with its students, by name.
type GroupList struct {
	store.Group
	Students []store.Student
	// WithoutPassword holds the ids of those who still need a slip.
	WithoutPassword map[int64]bool
}

// Roster returns a course's groups and students.
func (s *Service) Roster(ctx context.Context, actor access.Actor, courseID int64) (r Roster, err error) {
	if r.Course, err = s.Course(ctx, actor, courseID); err != nil {
		return r, err
	}
	groups, err := s.Groups(ctx, actor, courseID)
	if err != nil {
		return r, err
	}
	students, err := s.Students(ctx, actor, courseID)
	if err != nil {
		return r, err
	}
	waiting, err := s.store.StudentsWithoutPassword(ctx, courseID)
	if err != nil {
		return r, err
	}
	for _, group := range groups {
		list := GroupList{Group: group, WithoutPassword: map[int64]bool{}}
		for _, student := range students {
			if student.GroupID != group.ID {
				continue
			}
			list.Students = append(list.Students, student)
			if slices.Contains(waiting, student.ID) {
				list.WithoutPassword[student.ID] = true
			}
		}
		r.Groups = append(r.Groups, list)
	}
	if r.Size, err = s.store.CourseSize(ctx, courseID); err != nil {
		return r, err
	}
	r.Former, err = s.store.FormerStudents(ctx, courseID)
	store.SortUsers(r.Former)
	return r, err
}

// GroupRoster is Roster cut down to one group.
func (s *Service) GroupRoster(ctx context.Context, actor access.Actor, groupID int64) (Roster, error) {
	_, course, err := access.Group.Find(ctx, s.store.Queries, actor, groupID, access.ToRead)
	if err != nil {
		return Roster{}, err
	}
	r, err := s.Roster(ctx, actor, course.ID)
	r.Groups = slices.DeleteFunc(r.Groups, func(list GroupList) bool { return list.ID != groupID })
	if err == nil && len(r.Groups) == 0 {
		return r, fault.ErrNotFound
	}
	return r, err
}

// GroupNamed finds a course's group, or else makes it.
func GroupNamed(ctx context.Context, tx *store.Tx, courseID int64, name string) (store.Group, error) {
	groups, err := tx.Groups(ctx, courseID)
	if err != nil {
		return store.Group{}, err
	}
	if group, found := findGroup(groups, name); found {
		return group, nil
	}
	return addGroup(ctx, tx, courseID, name)
}
