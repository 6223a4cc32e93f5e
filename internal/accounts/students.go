package accounts

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

// NewStudent makes an account with no password. Its login is the surname in Latin letters and some digits.
func NewStudent(ctx context.Context, q *store.Queries, details roster.Student) (store.User, error) {
	user := store.User{Role: store.RoleStudent, Name: details.Name, RecordBook: details.RecordBook, Email: details.Email}
	for lowest := 100; ; lowest *= 2 {
		user.Login = fmt.Sprint(roster.LoginStem(details.Name), lowest+rand.IntN(9*lowest))
		if created, err := q.CreateUser(ctx, user, ""); !errors.Is(err, store.ErrNotFound) {
			return created, err
		}
	}
}

// OwnAccount returns an account of the student's that opens only the teacher's courses, as whoever gives out
// a slip could use it. If the student's opens others too, the teacher's courses move to a new one.
func OwnAccount(ctx context.Context, tx *store.Tx, teacher access.Actor, student store.User) (store.User, error) {
	reach, err := tx.LockReach(ctx, student.ID, teacher.ID)
	if err != nil || !reach.Beyond {
		return student, err
	}
	if reach.Connected {
		// Their next launch would bring the old account back into the course, with new attempts.
		return student, fault.New(fault.Conflict, "slips.connected")
	}
	parted, err := NewStudent(ctx, tx.Queries, roster.Student{Name: student.Name, RecordBook: student.RecordBook, Email: student.Email})
	if err != nil {
		return student, err
	}
	return parted, tx.MoveTaughtCourses(ctx, teacher.ID, student.ID, parted.ID)
}
