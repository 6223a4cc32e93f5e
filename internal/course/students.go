package course

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

const maxListNumber = 9999

// Students lists a course's students by group and name.
func (s *Service) Students(ctx context.Context, actor Actor, courseID int64) ([]store.Student, error) {
	if _, err := taughtCourse(ctx, s.store.Queries, actor, courseID, toRead); err != nil {
		return nil, err
	}
	students, err := s.store.CourseStudents(ctx, courseID)
	SortStudents(students)
	return students, err
}

// everyStudent lists a course's students, and then its former ones, who have no group.
func everyStudent(ctx context.Context, q *store.Queries, courseID int64) ([]store.Student, error) {
	students, err := q.CourseStudents(ctx, courseID)
	if err != nil {
		return nil, err
	}
	former, err := q.FormerStudents(ctx, courseID)
	for _, user := range former {
		students = append(students, store.Student{User: user})
	}
	return students, err
}

// studentOf finds a present or former student of a course.
func studentOf(ctx context.Context, q *store.Queries, courseID, userID int64) (store.Student, error) {
	students, err := everyStudent(ctx, q, courseID)
	if err != nil {
		return store.Student{}, err
	}
	i := slices.IndexFunc(students, func(student store.Student) bool { return student.ID == userID && student.Role == store.RoleStudent })
	if i < 0 {
		return store.Student{}, errNotFound
	}
	return students[i], nil
}

// A StudentFile is what a teacher sees of one student in one course.
type StudentFile struct {
	Course store.Course
	// Student has no group once off the list.
	Student store.Student
	Groups  []store.Group
	Tasks   []Task
}

// StudentFile returns a present or former student of a course that the actor teaches.
func (s *Service) StudentFile(ctx context.Context, actor Actor, courseID, userID int64) (file StudentFile, err error) {
	if file.Course, err = s.Course(ctx, actor, courseID); err != nil {
		return file, err
	}
	if file.Student, err = studentOf(ctx, s.store.Queries, courseID, userID); err != nil {
		return file, err
	}
	if file.Groups, err = s.Groups(ctx, actor, courseID); err != nil {
		return file, err
	}
	all, err := s.store.StudentTasks(ctx, userID)
	if err != nil {
		return file, err
	}
	for _, assigned := range all {
		if assigned.Course.ID != courseID {
			continue
		}
		task, err := s.viewTask(ctx, actor, assigned)
		if err != nil {
			return file, err
		}
		file.Tasks = append(file.Tasks, task)
	}
	return file, nil
}

// AddStudent adds one student to a group. Unlike an import, it takes a name that is there already for a namesake's.
func (s *Service) AddStudent(ctx context.Context, actor Actor, groupID int64, details roster.Student) (user store.User, err error) {
	err = s.changeGroup(ctx, actor, groupID, func(tx *store.Tx, group store.Group) (err error) {
		if details, err = cleanStudent(details); err != nil {
			return err
		}
		if err := checkDistinct(ctx, tx.Queries, group, 0, details); err != nil {
			return err
		}
		if user, err = newStudent(ctx, tx.Queries, details); err != nil {
			return err
		}
		if err := tx.UpdateIdentity(ctx, user, actor.ID); err != nil {
			return err
		}
		return s.enrol(ctx, tx, groupID, user.ID, details.Number)
	})
	return user, err
}

// UpdateStudent corrects a student's details and puts them in a group, which also takes a
// former student back. A number of 0 is the next free one. Variants already handed out stay.
func (s *Service) UpdateStudent(ctx context.Context, actor Actor, groupID, userID int64, details roster.Student) error {
	return s.changeGroup(ctx, actor, groupID, func(tx *store.Tx, group store.Group) error {
		student, err := studentOf(ctx, tx.Queries, group.CourseID, userID)
		if err != nil {
			return err
		}
		if details, err = cleanStudent(details); err != nil {
			return err
		}
		if err := checkDistinct(ctx, tx.Queries, group, userID, details); err != nil {
			return err
		}
		student.Name, student.RecordBook, student.Email = details.Name, details.RecordBook, details.Email
		if err := tx.UpdateIdentity(ctx, student.User, actor.ID); err != nil {
			return err
		}
		return s.enrol(ctx, tx, groupID, userID, details.Number)
	})
}

func (s *Service) enrol(ctx context.Context, tx *store.Tx, groupID, userID int64, number int) error {
	if err := tx.Enrol(ctx, groupID, userID, number); err != nil {
		return err
	}
	return s.handOutToGroup(ctx, tx, groupID)
}

// RemoveStudent takes a student off a course's list, and keeps their work.
func (s *Service) RemoveStudent(ctx context.Context, actor Actor, courseID, userID int64) error {
	return s.changeCourse(ctx, actor, courseID, toChange, func(tx *store.Tx, _ store.Course) error {
		if _, err := studentOf(ctx, tx.Queries, courseID, userID); err != nil {
			return err
		}
		_, err := unenrol(ctx, tx, courseID, userID)
		return err
	})
}

// unenrol also deletes an account that nothing refers to any more, as no teacher could reach it to erase it.
func unenrol(ctx context.Context, tx *store.Tx, courseID, userID int64) (accountDeleted bool, err error) {
	if err := tx.Unenrol(ctx, courseID, userID); err != nil {
		return false, err
	}
	deleted, err := tx.DeleteUnusedAccounts(ctx, userID)
	return deleted > 0, err
}

func cleanStudent(details roster.Student) (_ roster.Student, err error) {
	if details.Name, err = cleanName(details.Name, "error.name_empty"); err != nil {
		return details, err
	}
	if details.RecordBook, err = cleanOptional(details.RecordBook); err != nil {
		return details, err
	}
	if details.Group, err = cleanOptional(details.Group); err != nil {
		return details, err
	}
	if details.Number < 0 || details.Number > maxListNumber {
		return details, Fail(Invalid, "roster.bad_number", "Max", maxListNumber)
	}
	address, valid := roster.CleanEmail(details.Email)
	if strings.TrimSpace(details.Email) != "" && (!valid || len(address) > maxNameLength) {
		return details, Fail(Invalid, "roster.bad_email", "Name", details.Name)
	}
	details.Email = address
	return details, nil
}

func cleanOptional(text string) (string, error) {
	if strings.TrimSpace(text) == "" {
		return "", nil
	}
	return cleanName(text, "error.bad_text")
}

// checkDistinct refuses a record book or an e-mail that another student of the course has, or a number taken in the group.
func checkDistinct(ctx context.Context, q *store.Queries, group store.Group, ownID int64, details roster.Student) error {
	students, err := everyStudent(ctx, q, group.CourseID)
	for _, other := range students {
		switch {
		case other.ID == ownID:
		case sharesIdentifier(other.User, details):
			return Fail(Conflict, "roster.identifier_taken", "Name", other.Name)
		case other.GroupID == group.ID && other.ListNumber == details.Number:
			return Fail(Conflict, "roster.number_taken", "Number", details.Number, "Name", other.Name)
		}
	}
	return err
}

func sharesIdentifier(user store.User, details roster.Student) bool {
	book := roster.BookKey(details.RecordBook)
	return book != "" && book == roster.BookKey(user.RecordBook) || details.Email != "" && details.Email == user.Email
}

// newStudent makes an account with no password. Its login is the surname in Latin letters and some digits.
func newStudent(ctx context.Context, q *store.Queries, details roster.Student) (store.User, error) {
	user := store.User{Role: store.RoleStudent, Name: details.Name, RecordBook: details.RecordBook, Email: details.Email}
	for lowest := 100; ; lowest *= 2 {
		user.Login = fmt.Sprint(roster.LoginStem(details.Name), lowest+rand.IntN(9*lowest))
		if created, err := q.CreateUser(ctx, user, ""); !errors.Is(err, store.ErrNotFound) {
			return created, err
		}
	}
}
