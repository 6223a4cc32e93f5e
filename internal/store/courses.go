package store

import (
	"context"
)

// A Course is a teacher's groups and assignments for a year. An archived one is read-only.
type Course struct {
	ID       int64
	Title    string
	TimeZone string
	Archived bool
}

const courseColumns = `c.id, c.title, c.time_zone, c.archived`

// CreateCourse adds a course with its first teacher.
func (q *Queries) CreateCourse(ctx context.Context, title, timeZone string, teacherID int64) (Course, error) {
	return one[Course](ctx, q, `
		WITH c AS (INSERT INTO courses (title, time_zone) VALUES ($1, $2) RETURNING *),
		     t AS (INSERT INTO course_teachers (course_id, user_id) SELECT id, $3 FROM c)
		SELECT `+courseColumns+` FROM c`, title, timeZone, teacherID)
}

// Course finds a course by its id.
func (q *Queries) Course(ctx context.Context, id int64) (Course, error) {
	return one[Course](ctx, q, `SELECT `+courseColumns+` FROM courses c WHERE id = $1`, id)
}

// TaughtCourse finds a course if the user teaches it.
func (q *Queries) TaughtCourse(ctx context.Context, id, teacherID int64) (Course, error) {
	return one[Course](ctx, q, `
		SELECT `+courseColumns+` FROM courses c JOIN course_teachers t ON t.course_id = c.id
		WHERE c.id = $1 AND t.user_id = $2`, id, teacherID)
}

// TaughtCourses lists a teacher's courses, the newest first and the archived last.
func (q *Queries) TaughtCourses(ctx context.Context, teacherID int64) ([]Course, error) {
	return all[Course](ctx, q, `
		SELECT `+courseColumns+` FROM courses c JOIN course_teachers t ON t.course_id = c.id
		WHERE t.user_id = $1 ORDER BY c.archived, c.id DESC`, teacherID)
}

// A Group is a list of students in a course.
type Group struct {
	ID       int64
	CourseID int64
	Name     string
	U        int
	JoinCode string
}

const groupColumns = `g.id, g.course_id, g.name, g.u, g.join_code`

// CreateGroup adds a group.
func (q *Queries) CreateGroup(ctx context.Context, group Group) (Group, error) {
	return one[Group](ctx, q, `
		INSERT INTO groups AS g (course_id, name, u, join_code) VALUES ($1, $2, $3, $4) RETURNING `+groupColumns,
		group.CourseID, group.Name, group.U, group.JoinCode)
}

// Group finds a group by its id.
func (q *Queries) Group(ctx context.Context, id int64) (Group, error) {
	return one[Group](ctx, q, `SELECT `+groupColumns+` FROM groups g WHERE id = $1`, id)
}

// Groups lists a course's groups in the order they were made.
func (q *Queries) Groups(ctx context.Context, courseID int64) ([]Group, error) {
	return all[Group](ctx, q, `SELECT `+groupColumns+` FROM groups g WHERE course_id = $1 ORDER BY id`, courseID)
}

// A Student is a user as enrolled in a course.
type Student struct {
	User
	GroupID    int64
	GroupName  string
	U          int
	ListNumber int
}

const (
	studentColumns = userColumns + `, g.id, g.name, g.u, e.list_number`
	studentTables  = ` enrolments e JOIN users u ON u.id = e.user_id JOIN groups g ON g.id = e.group_id `
)

// Enrol puts a user in a group, moving them from any other group of its course.
// A list number of 0 is the next free one.
func (q *Queries) Enrol(ctx context.Context, groupID, userID int64, listNumber int) error {
	return q.execOne(ctx, `
		INSERT INTO enrolments (course_id, group_id, user_id, list_number)
		SELECT course_id, id, $2,
		       coalesce(nullif($3, 0), (SELECT max(list_number) + 1 FROM enrolments WHERE group_id = $1), 1)
		FROM groups WHERE id = $1
		ON CONFLICT (user_id, course_id) DO UPDATE SET group_id = excluded.group_id, list_number = excluded.list_number`,
		groupID, userID, listNumber)
}

// Student finds a user's place in a course.
func (q *Queries) Student(ctx context.Context, courseID, userID int64) (Student, error) {
	return one[Student](ctx, q, `SELECT `+studentColumns+` FROM`+studentTables+`WHERE e.course_id = $1 AND e.user_id = $2`, courseID, userID)
}

// GroupStudents lists a group by list number.
func (q *Queries) GroupStudents(ctx context.Context, groupID int64) ([]Student, error) {
	return all[Student](ctx, q, `SELECT `+studentColumns+` FROM`+studentTables+`WHERE e.group_id = $1 ORDER BY e.list_number, u.id`, groupID)
}

// CourseStudents lists a course by group and list number.
func (q *Queries) CourseStudents(ctx context.Context, courseID int64) ([]Student, error) {
	return all[Student](ctx, q, `SELECT `+studentColumns+` FROM`+studentTables+`WHERE e.course_id = $1 ORDER BY g.id, e.list_number, u.id`, courseID)
}

// UpdateCourse stores a course's title and time zone, and whether it is archived.
func (q *Queries) UpdateCourse(ctx context.Context, c Course) error {
	return q.execOne(ctx, `UPDATE courses SET title = $2, time_zone = $3, archived = $4 WHERE id = $1`, c.ID, c.Title, c.TimeZone, c.Archived)
}

// DeleteCourse removes a course and all that is in it.
func (tx *Tx) DeleteCourse(ctx context.Context, id int64) error {
	return tx.execOne(ctx, `DELETE FROM courses WHERE id = $1`, id)
}

// A CourseSize counts what a course holds.
type CourseSize struct{ Groups, Students, Assignments int }

// CourseSize counts a course's groups, students and assignments.
func (q *Queries) CourseSize(ctx context.Context, id int64) (CourseSize, error) {
	return one[CourseSize](ctx, q, `
		SELECT (SELECT count(*) FROM groups WHERE course_id = $1), (SELECT count(*) FROM enrolments WHERE course_id = $1),
		       (SELECT count(*) FROM assignments WHERE course_id = $1)`, id)
}

// CopyVariantTable copies a teacher's own table into another course, for the lab's reference there.
func (tx *Tx) CopyVariantTable(ctx context.Context, tableID, courseID int64, lab string) (int64, error) {
	return value[int64](ctx, tx.Queries, `
		WITH copy AS (
			INSERT INTO variant_tables (course_id, lab, title) SELECT $2, $3, title FROM variant_tables WHERE id = $1 RETURNING id
		), filled AS (
			INSERT INTO variants (table_id, position, data) SELECT copy.id, position, data FROM variants, copy WHERE table_id = $1
		)
		SELECT id FROM copy`, tableID, courseID, lab)
}

// DeleteDemo removes a teacher's courses with their students, and then the teacher.
func (q *Queries) DeleteDemo(ctx context.Context, teacherID int64) error {
	return q.exec(ctx, `
		WITH taught AS (SELECT course_id FROM course_teachers WHERE user_id = $1),
		     gone AS (DELETE FROM courses WHERE id IN (SELECT course_id FROM taught))
		DELETE FROM users WHERE id = $1 OR id IN (SELECT user_id FROM enrolments JOIN taught USING (course_id))`, teacherID)
}
