package store

import "context"

// beyond is SQL that holds if an account is in a course that a teacher does not teach.
func beyond(account, teacher string) string {
	return ` EXISTS (
		SELECT FROM account_courses ac WHERE ac.user_id = ` + account + `
		AND NOT EXISTS (SELECT FROM course_teachers WHERE course_id = ac.course_id AND user_id = ` + teacher + `)) `
}

// connected holds for u if a platform or provider that is still set up can sign it in.
const connected = ` EXISTS (
	SELECT FROM identities WHERE user_id = u.id
	AND (kind, issuer) IN (SELECT 'lti', issuer FROM lti_platforms UNION ALL SELECT 'oidc', issuer FROM oidc_provider)) `

// A Reach is what an account opens, and what opens it, as it bears on one teacher.
type Reach struct {
	// Beyond says that the account is also in a course that the teacher does not teach.
	Beyond bool
	// Connected says that Moodle or the university's sign-in opens it.
	Connected bool
}

// LockReach finds an account's reach, and keeps it out of further courses until the transaction ends.
func (tx *Tx) LockReach(ctx context.Context, userID, teacherID int64) (Reach, error) {
	if err := tx.execOne(ctx, `SELECT FROM users WHERE id = $1 FOR UPDATE`, userID); err != nil {
		return Reach{}, err
	}
	return one[Reach](ctx, tx.Queries, `SELECT`+beyond("u.id", "$2")+`,`+connected+`FROM users u WHERE id = $1`, userID, teacherID)
}

// MoveTaughtCourses moves a student's places and work in one teacher's courses to another account.
func (tx *Tx) MoveTaughtCourses(ctx context.Context, teacherID, fromID, toID int64) error {
	return tx.exec(ctx, `
		WITH taught AS (SELECT course_id FROM course_teachers WHERE user_id = $1),
		     places AS (UPDATE enrolments SET user_id = $3 WHERE user_id = $2 AND course_id IN (TABLE taught)),
		     address AS (UPDATE users SET email_given_by = (SELECT email_given_by FROM users WHERE id = $2) WHERE id = $3)
		UPDATE tasks t SET student_id = $3 FROM assignments a
		WHERE t.student_id = $2 AND a.id = t.assignment_id AND a.course_id IN (TABLE taught)`, teacherID, fromID, toID)
}

// DisconnectAll removes every identity that opens an account, and its places in the platforms' courses.
func (q *Queries) DisconnectAll(ctx context.Context, userID int64) error {
	return q.exec(ctx, `
		WITH members AS (DELETE FROM lti_members WHERE user_id = $1) DELETE FROM identities WHERE user_id = $1`, userID)
}

// StudentsElsewhere lists a teacher's students who are not in this course, have a record book or an e-mail, and may be brought
// into it with their accounts: everybody who teaches or has taught any course of theirs teaches this one too.
func (q *Queries) StudentsElsewhere(ctx context.Context, teacherID, courseID int64) ([]User, error) {
	return all[User](ctx, q, `
		SELECT `+userColumns+` FROM users u
		WHERE id IN (SELECT e.user_id FROM enrolments e JOIN course_teachers t USING (course_id) WHERE t.user_id = $1)
		  AND NOT EXISTS (SELECT FROM enrolments WHERE course_id = $2 AND user_id = u.id)
		  AND (record_book <> '' OR email <> '')
		  AND NOT EXISTS (
			SELECT FROM account_courses ac JOIN (TABLE course_teachers UNION ALL TABLE past_teachers) t USING (course_id)
			WHERE ac.user_id = u.id AND t.user_id NOT IN (SELECT user_id FROM course_teachers WHERE course_id = $2))
		ORDER BY id`, teacherID, courseID)
}
