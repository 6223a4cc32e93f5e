// Package load fills a database with simulated students and has them hand in
// sheets over HTTP. The load generator and the crash tests are built on it.
// It imports the rules, to fill a database, and reaches the pages only over HTTP.
package load

import (
	"context"
	"fmt"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/password"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/wiring"
)

// Password is the password of every simulated account.
const Password = "simulated password"

const (
	groupSize  = 25
	courseSize = 4 * groupSize
)

// A Plan is the size of a simulated university.
type Plan struct {
	Students int
	// Lab is set to every student Assignments times, with no limit on attempts.
	Lab         string
	Assignments int
	// Generated gives each student a variant of their own, in place of one of the handout's.
	Generated bool
	// Linked queues every score for a learning platform, as an assignment opened from Moodle does.
	Linked bool
	// Stored is how many submissions each task starts with.
	Stored int
}

// A Campus is a simulated university, in courses of a hundred students under one teacher.
type Campus struct {
	db       *store.Store
	rules    *wiring.Rules
	Teacher  access.Actor
	Students []access.Actor
	Courses  []store.Course
}

// Build fills a migrated database that has no accounts.
func Build(ctx context.Context, db *store.Store, plan Plan) (*Campus, error) {
	rules, err := wiring.New(wiring.Config{Store: db})
	if err != nil {
		return nil, err
	}
	if err := rules.Catalogue.LoadVariantTables(ctx); err != nil {
		return nil, err
	}
	hash, err := password.Hash(ctx, Password)
	if err != nil {
		return nil, err
	}
	c := &Campus{db: db, rules: rules}
	teacher := store.User{Role: store.RoleAdmin, Login: "teacher", Name: "Simulated teacher"}
	if c.Teacher.User, err = db.CreateUser(ctx, teacher, hash); err != nil {
		return nil, fmt.Errorf("the database must have no accounts: %w", err)
	}
	for len(c.Students) < plan.Students {
		if err := c.addCourse(ctx, plan, hash); err != nil {
			return nil, err
		}
	}
	if plan.Stored > 0 {
		err = c.addHistory(ctx, plan.Stored)
	}
	if plan.Linked && err == nil {
		err = c.linkToPlatform(ctx)
	}
	return c, err
}

func (c *Campus) addCourse(ctx context.Context, plan Plan, passwordHash string) error {
	added, err := c.db.CreateCourse(ctx, fmt.Sprint("Simulated course ", len(c.Courses)+1), localtime.DefaultZone, c.Teacher.ID)
	if err != nil {
		return err
	}
	c.Courses = append(c.Courses, added)
	var groups []int64
	err = c.db.InTx(ctx, func(tx *store.Tx) error {
		for i := range min(courseSize, plan.Students-len(c.Students)) {
			if i%groupSize == 0 {
				group, err := tx.CreateGroup(ctx, store.Group{
					CourseID: added.ID, Name: fmt.Sprint("SIM-", len(groups)+1), U: len(groups) + 1,
				})
				if err != nil {
					return err
				}
				groups = append(groups, group.ID)
			}
			n := len(c.Students) + 1
			user, err := tx.CreateUser(ctx, store.User{
				Role: store.RoleStudent, Login: fmt.Sprint("student", n), Name: fmt.Sprintf("Simulated student %05d", n),
			}, passwordHash)
			if err != nil {
				return err
			}
			c.Students = append(c.Students, access.Actor{User: user})
			if err := tx.Enrol(ctx, groups[len(groups)-1], user.ID, 0); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return c.assign(ctx, plan, added.ID, groups)
}

// assign hands the variants out once and copies them, as each real hand-out audits the whole table.
func (c *Campus) assign(ctx context.Context, plan Plan, courseID int64, groups []int64) error {
	first := assignments.Default(courseID, plan.Lab)
	first.MaxAttempts = 0
	if plan.Generated {
		first.VariantRule = store.Generated
	}
	first, err := c.rules.Assignments.Assign(ctx, c.Teacher, first, groups)
	for i := 1; i < plan.Assignments && err == nil; i++ {
		var next store.Assignment
		if next, err = c.db.CreateAssignment(ctx, first, groups); err == nil {
			_, err = c.db.Pool.Exec(ctx, `
				INSERT INTO tasks (assignment_id, student_id, variant_id, variant, generated, replaces)
				SELECT $2, student_id, variant_id, variant, generated, replaces FROM tasks WHERE assignment_id = $1`, first.ID, next.ID)
		}
	}
	return err
}

// addHistory really submits to one task of each variant, and copies those rows to the other tasks.
func (c *Campus) addHistory(ctx context.Context, stored int) error {
	seen := map[string]bool{}
	for _, student := range c.Students {
		tasks, err := c.db.StudentTasks(ctx, student.ID)
		if err != nil {
			return err
		}
		for _, assigned := range tasks {
			if seen[assigned.Task.VariantDigest] {
				continue
			}
			seen[assigned.Task.VariantDigest] = true
			if err := c.submitDirectly(ctx, student, assigned.Task.ID, stored); err != nil {
				return err
			}
		}
	}
	_, err := c.db.Pool.Exec(ctx, copyHistory)
	return err
}

func (c *Campus) submitDirectly(ctx context.Context, student access.Actor, taskID int64, count int) error {
	task, err := c.rules.Tasks.Task(ctx, student, taskID)
	for n := 0; n < count && err == nil; n++ {
		_, err = c.rules.Tasks.Submit(ctx, student, taskID, tasks.HandIn{Sheet: simulate(task.Worksheet, int(taskID)+n)})
	}
	return err
}

// copyHistory adds attempt by attempt, so that a task's rows lie apart as they do in life.
const copyHistory = `
	CREATE TEMPORARY TABLE model ON COMMIT DROP AS
		SELECT t.variant_digest, s.attempt, s.idempotency_key, s.arrived_at, s.sheet, m.*
		FROM tasks t JOIN submissions s ON s.task_id = t.id JOIN marks m ON m.submission_id = s.id;
	WITH s AS (
		INSERT INTO submissions (task_id, attempt, idempotency_key, arrived_at, sheet)
		SELECT t.id, attempt, idempotency_key, arrived_at, sheet FROM tasks t JOIN model USING (variant_digest)
		WHERE t.attempts_used = 0 ORDER BY attempt, t.id RETURNING id, task_id, attempt
	)
	INSERT INTO marks (submission_id, marker_score, penalty, score, grader_version, verdicts, first_mistake, diagnoses, settings, result)
	SELECT s.id, m.marker_score, m.penalty, m.score, m.grader_version, m.verdicts, m.first_mistake, m.diagnoses, m.settings, m.result
	FROM s JOIN tasks t ON t.id = s.task_id JOIN model m USING (variant_digest, attempt) ORDER BY s.id;
	UPDATE tasks t SET attempts_used = n, score = best, counted_submission_id = counted, last_submission_id = last, last_submitted_at = at
	FROM (
		SELECT task_id, count(*) n, max(score) best, (array_agg(id ORDER BY score DESC, id DESC))[1] counted, max(id) last, max(arrived_at) at
		FROM submissions JOIN marks ON submission_id = id GROUP BY task_id
	) AS standing WHERE t.id = task_id`
