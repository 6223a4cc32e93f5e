// Package access says who is asking, and whether a course is theirs. It imports only fault and store.
package access

import (
	"context"

	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// An Actor is who is asking. The zero Actor is a stranger.
type Actor struct{ store.User }

// SignedIn reports whether the actor is anybody at all.
func (a Actor) SignedIn() bool { return a.ID != 0 }

// IsStudent reports whether the actor is a student.
func (a Actor) IsStudent() bool { return a.Role == store.RoleStudent }

// IsTeacher reports whether the actor may have courses. The administrator may.
func (a Actor) IsTeacher() bool { return a.Role == store.RoleTeacher || a.IsAdmin() }

// IsAdmin reports whether the actor runs the server. That opens no other teacher's course.
func (a Actor) IsAdmin() bool { return a.Role == store.RoleAdmin }

// Require returns the right refusal unless allowed, which is one of the actor's Is methods' answers.
func (a Actor) Require(allowed bool) error {
	switch {
	case !a.SignedIn():
		return fault.ErrSignedOut
	case !allowed:
		return fault.ErrForbidden
	}
	return nil
}

// An Intent says whether the actor means to change a course, which an archived one refuses.
type Intent bool

// The intents.
const (
	ToRead   Intent = false
	ToChange Intent = true
)

// Course finds a course if the actor teaches it.
func Course(ctx context.Context, q *store.Queries, actor Actor, id int64, want Intent) (store.Course, error) {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return store.Course{}, err
	}
	course, err := q.TaughtCourse(ctx, id, actor.ID)
	if err == nil && want == ToChange && course.Archived {
		return store.Course{}, fault.ErrArchived
	}
	return course, err
}

// A Part is a kind of thing that belongs to a course, and so is open to its teachers alone.
type Part[T any] struct {
	find     func(*store.Queries, context.Context, int64) (T, error)
	courseOf func(T) int64
}

// The parts of a course.
var (
	Group      = Part[store.Group]{(*store.Queries).Group, func(g store.Group) int64 { return g.CourseID }}
	Assignment = Part[store.Assignment]{(*store.Queries).Assignment, func(a store.Assignment) int64 { return a.CourseID }}
	Task       = Part[store.Assigned]{(*store.Queries).Assigned, func(t store.Assigned) int64 { return t.Course.ID }}
	Tie        = Part[store.Context]{(*store.Queries).Context, func(x store.Context) int64 { return x.CourseID }}
)

// Find returns a part with its course, if the actor teaches that.
func (p Part[T]) Find(ctx context.Context, q *store.Queries, actor Actor, id int64, want Intent) (T, store.Course, error) {
	var none T
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return none, store.Course{}, err
	}
	found, err := p.find(q, ctx, id)
	if err != nil {
		return none, store.Course{}, err
	}
	course, err := Course(ctx, q, actor, p.courseOf(found), want)
	if err != nil {
		return none, store.Course{}, err
	}
	return found, course, nil
}

// Change is ChangeCourse for a part, which it reads again once the course is held.
func (p Part[T]) Change(ctx context.Context, db *store.Store, actor Actor, id int64, work func(*store.Tx, T) error) error {
	_, course, err := p.Find(ctx, db.Queries, actor, id, ToChange)
	if err != nil {
		return err
	}
	return ChangeCourse(ctx, db, actor, course.ID, ToChange, func(tx *store.Tx, _ store.Course) error {
		found, err := p.find(tx.Queries, ctx, id)
		if err != nil {
			return err
		}
		return work(tx, found)
	})
}

// ChangeCourse runs work in a transaction that holds a course which the actor teaches.
func ChangeCourse(ctx context.Context, db *store.Store, actor Actor, id int64, want Intent, work func(*store.Tx, store.Course) error) error {
	return db.InTx(ctx, func(tx *store.Tx) error {
		if _, err := Course(ctx, tx.Queries, actor, id, want); err != nil {
			return err
		}
		if err := tx.LockCourse(ctx, id); err != nil {
			return err
		}
		// It may have changed hands or been archived during the wait.
		course, err := Course(ctx, tx.Queries, actor, id, want)
		if err != nil {
			return err
		}
		return work(tx, course)
	})
}
