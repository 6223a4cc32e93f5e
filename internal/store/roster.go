package store

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// LockCourse makes changes to a course's students, groups and assignments take turns,
// so that a student who joins while a lab is being assigned is not missed by both.
func (tx *Tx) LockCourse(ctx context.Context, id int64) error {
	return tx.execOne(ctx, `SELECT FROM courses WHERE id = $1 FOR NO KEY UPDATE`, id)
}

// UpdateGroup stores a group's name, U and join code.
func (q *Queries) UpdateGroup(ctx context.Context, g Group) error {
	return q.execOne(ctx, `UPDATE groups SET name = $2, u = $3, join_code = $4 WHERE id = $1`, g.ID, g.Name, g.U, g.JoinCode)
}

// DeleteGroup removes a group.
func (q *Queries) DeleteGroup(ctx context.Context, id int64) error {
	return q.execOne(ctx, `DELETE FROM groups WHERE id = $1`, id)
}

// GroupByCode finds the group that a join code opens.
func (q *Queries) GroupByCode(ctx context.Context, code string) (Group, error) {
	return one[Group](ctx, q, `SELECT `+groupColumns+` FROM groups g WHERE join_code = $1 AND join_code <> ''`, code)
}

// UpdateIdentity stores a user's name, record book and e-mail, as a teacher gives them.
func (q *Queries) UpdateIdentity(ctx context.Context, u User, teacherID int64) error {
	return q.execOne(ctx, `
		UPDATE users SET name = $2, record_book = $3, email = $4,
			email_given_by = CASE WHEN email = $4 THEN coalesce(email_given_by, $5) ELSE $5 END
		WHERE id = $1`, u.ID, u.Name, u.RecordBook, u.Email, teacherID)
}

// Unenrol takes a student off a course's list. Their tasks stay.
func (q *Queries) Unenrol(ctx context.Context, courseID, userID int64) error {
	return q.exec(ctx, `DELETE FROM enrolments WHERE course_id = $1 AND user_id = $2`, courseID, userID)
}

// FormerStudents lists those who have tasks in a course and are no longer on its list.
func (q *Queries) FormerStudents(ctx context.Context, courseID int64) ([]User, error) {
	return all[User](ctx, q, `
		SELECT `+userColumns+` FROM users u
		WHERE id IN (SELECT student_id FROM tasks t JOIN assignments a ON a.id = t.assignment_id WHERE a.course_id = $1)
		  AND NOT EXISTS (SELECT FROM enrolments WHERE course_id = $1 AND user_id = u.id)
		ORDER BY id`, courseID)
}

// StudentsWithoutPassword lists the ids of a course's students who have no password, and no other way in.
func (q *Queries) StudentsWithoutPassword(ctx context.Context, courseID int64) ([]int64, error) {
	return values[int64](ctx, q, `
		SELECT u.id FROM enrolments e JOIN users u ON u.id = e.user_id
		WHERE e.course_id = $1 AND u.password_hash = '' AND NOT`+connected, courseID)
}

// Staff lists the teachers and administrators.
func (q *Queries) Staff(ctx context.Context) ([]User, error) {
	return all[User](ctx, q, `SELECT `+userColumns+` FROM users u WHERE role <> 'student' ORDER BY id`)
}

// CourseTeachers lists who teaches a course.
func (q *Queries) CourseTeachers(ctx context.Context, courseID int64) ([]User, error) {
	return all[User](ctx, q, `
		SELECT `+userColumns+` FROM users u JOIN course_teachers t ON t.user_id = u.id WHERE t.course_id = $1 ORDER BY u.id`, courseID)
}

// AddCourseTeacher lets a user teach a course. Doing it twice does no harm.
func (q *Queries) AddCourseTeacher(ctx context.Context, courseID, userID int64) error {
	return q.exec(ctx, `INSERT INTO course_teachers (course_id, user_id) VALUES ($1, $2) ON CONFLICT DO NOTHING`, courseID, userID)
}

// RemoveCourseTeacher takes a teacher off a course, which remembers them as a past one.
func (q *Queries) RemoveCourseTeacher(ctx context.Context, courseID, userID int64) error {
	return q.execOne(ctx, `
		WITH gone AS (DELETE FROM course_teachers WHERE course_id = $1 AND user_id = $2 RETURNING course_id, user_id),
		     noted AS (INSERT INTO past_teachers TABLE gone ON CONFLICT DO NOTHING)
		TABLE gone`, courseID, userID)
}

// DeleteLinks withdraws all unused links that have a purpose.
func (q *Queries) DeleteLinks(ctx context.Context, purpose string) error {
	return q.exec(ctx, `DELETE FROM links WHERE purpose = $1`, purpose)
}

// EveryStudent lists a course's students, and then its former ones, who have no group.
func (q *Queries) EveryStudent(ctx context.Context, courseID int64) ([]Student, error) {
	students, err := q.CourseStudents(ctx, courseID)
	if err != nil {
		return nil, err
	}
	former, err := q.FormerStudents(ctx, courseID)
	for _, user := range former {
		students = append(students, Student{User: user})
	}
	return students, err
}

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
