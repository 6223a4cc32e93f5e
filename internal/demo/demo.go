// Package demo plays a simulated semester through the rules, which it imports by way of wiring.
package demo

import (
	"context"
	"errors"
	"fmt"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/wiring"
)

const (
	teacherLogin = "teacher"
	studentLogin = "student"
	groupCount   = 2
	groupSize    = 12
)

// A SignIn is an account of the simulated course.
type SignIn struct{ Role, Login, Password string }

// Start fills an empty database with a simulated course, leaves a filled one as it is, and returns
// its sign-ins. The passwords are new each time, so that no known one opens a demonstration on a network.
func Start(ctx context.Context, s *wiring.Rules) ([]SignIn, error) {
	filled, err := isFilled(ctx, s)
	if err == nil && !filled {
		err = fill(ctx, s)
	}
	if err != nil {
		return nil, fmt.Errorf("making the demonstration: %w", err)
	}
	var signIns []SignIn
	for _, login := range []string{teacherLogin, studentLogin} {
		if _, err := s.Store.UserByLogin(ctx, login); errors.Is(err, store.ErrNotFound) {
			continue // erased by somebody trying that out
		}
		account, err := s.Accounts.Recover(ctx, login)
		if err != nil {
			return nil, err
		}
		signIns = append(signIns, SignIn{Role: login, Login: login, Password: account.Password})
	}
	return signIns, nil
}

// isFilled clears away a demonstration that was interrupted, which is one whose teacher has no password yet.
func isFilled(ctx context.Context, s *wiring.Rules) (bool, error) {
	admins, err := s.Store.Admins(ctx)
	if err != nil || len(admins) == 0 {
		return false, err
	}
	if admins[0].Name != teacherName || admins[0].Login != teacherLogin {
		return false, errors.New("the database holds real accounts")
	}
	hash, err := s.Store.PasswordHash(ctx, admins[0].ID)
	if err != nil || hash != "" {
		return true, err
	}
	return false, s.Store.DeleteDemo(ctx, admins[0].ID)
}

// The pages translate this name and the students', by the messages nav.demo_teacher and nav.demo_student.
const teacherName = "Simulated teacher"

// A semester is the simulated course while it is being made.
type semester struct {
	*wiring.Rules
	teacher  access.Actor
	course   store.Course
	groupIDs []int64
	students []access.Actor
}

func fill(ctx context.Context, s *wiring.Rules) error {
	d := &semester{Rules: s}
	if err := s.Store.InTx(ctx, func(tx *store.Tx) error { return d.enrol(ctx, tx) }); err != nil {
		return err
	}
	for i, plan := range labPlans {
		if err := d.runLab(ctx, plan, uint64(i)); err != nil {
			return fmt.Errorf("%s: %w", plan.lab, err)
		}
	}
	return nil
}

func (d *semester) enrol(ctx context.Context, tx *store.Tx) (err error) {
	teacher := store.User{Role: store.RoleAdmin, Login: teacherLogin, Name: teacherName}
	if d.teacher.User, err = tx.CreateUser(ctx, teacher, ""); err != nil {
		return err
	}
	if d.course, err = tx.CreateCourse(ctx, "Змодельований курс · Simulated course", localtime.DefaultZone, d.teacher.ID); err != nil {
		return err
	}
	for u := 1; u <= groupCount; u++ {
		group, err := tx.CreateGroup(ctx, store.Group{CourseID: d.course.ID, Name: fmt.Sprint("SIM-", u), U: u})
		if err != nil {
			return err
		}
		d.groupIDs = append(d.groupIDs, group.ID)
		for range groupSize {
			student, err := tx.CreateUser(ctx, simulatedStudent(len(d.students)+1), "")
			if err != nil {
				return err
			}
			if err := tx.Enrol(ctx, group.ID, student.ID, 0); err != nil {
				return err
			}
			d.students = append(d.students, access.Actor{User: student})
		}
	}
	return nil
}

func simulatedStudent(number int) store.User {
	student := store.User{
		Role: store.RoleStudent, Login: fmt.Sprintf("student%02d", number),
		Name: fmt.Sprintf("Simulated student %02d", number), RecordBook: fmt.Sprintf("00%04d", 2500+number*7),
	}
	if number == 1 {
		student.Login = studentLogin
	}
	return student
}
