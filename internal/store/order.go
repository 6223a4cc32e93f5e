package store

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// NameOrder returns a comparison in Ukrainian order, with 2 before 10. It is for one goroutine.
func NameOrder() func(a, b string) int {
	return collate.New(language.Ukrainian, collate.Numeric).CompareString
}

// SortStudents orders students by group, then by name.
func SortStudents(students []Student) {
	compare := NameOrder()
	slices.SortStableFunc(students, func(a, b Student) int {
		if a.GroupID != b.GroupID {
			return cmp.Or(compare(a.GroupName, b.GroupName), cmp.Compare(a.GroupID, b.GroupID))
		}
		return cmp.Or(compare(a.Name, b.Name), a.ListNumber-b.ListNumber)
	})
}

// SortUsers orders users by name.
func SortUsers(users []User) {
	compare := NameOrder()
	slices.SortStableFunc(users, func(a, b User) int { return compare(a.Name, b.Name) })
}

// GroupsByName lists a course's groups as people look for them.
func (q *Queries) GroupsByName(ctx context.Context, courseID int64) ([]Group, error) {
	groups, err := q.Groups(ctx, courseID)
	compare := NameOrder()
	slices.SortFunc(groups, func(a, b Group) int { return compare(a.Name, b.Name) })
	return groups, err
}

// StudentsByName lists a course's students by group and name.
func (q *Queries) StudentsByName(ctx context.Context, courseID int64) ([]Student, error) {
	students, err := q.CourseStudents(ctx, courseID)
	SortStudents(students)
	return students, err
}
