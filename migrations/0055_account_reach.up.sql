-- A slip, and a listed e-mail address, are one teacher's word on who a student is.
-- They open an account only while that teacher teaches every course that it is in.
ALTER TABLE links ADD COLUMN given_by bigint REFERENCES users ON DELETE CASCADE;
ALTER TABLE users ADD COLUMN email_given_by bigint REFERENCES users ON DELETE SET NULL;

-- The courses that an account opens: those that list it, and those that keep its work.
CREATE VIEW account_courses AS
    SELECT user_id, course_id FROM enrolments
    UNION ALL
    SELECT t.student_id, a.course_id FROM tasks t JOIN assignments a ON a.id = t.assignment_id;

-- Who has been taken off a course, and so may once have had a way into its students' accounts.
CREATE TABLE past_teachers (
    course_id bigint NOT NULL REFERENCES courses ON DELETE CASCADE,
    user_id   bigint NOT NULL REFERENCES users ON DELETE CASCADE,
    PRIMARY KEY (course_id, user_id)
);

-- Nothing says who gave the earlier ones, so each is put down to the teacher who has the fewest of the account's courses.
CREATE TEMPORARY TABLE givers ON COMMIT DROP AS
    SELECT DISTINCT ON (c.user_id) c.user_id, t.user_id AS teacher_id
    FROM account_courses c JOIN course_teachers t USING (course_id)
    GROUP BY c.user_id, t.user_id ORDER BY c.user_id, count(DISTINCT course_id), t.user_id;
UPDATE links l SET given_by = g.teacher_id FROM givers g WHERE g.user_id = l.user_id;
UPDATE users u SET email_given_by = g.teacher_id FROM givers g WHERE g.user_id = u.id AND u.email <> '';
