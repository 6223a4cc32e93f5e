package courses

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/tidy"
)

const maxListNumber = 9999

// Students lists a course's students by group and name.
func (s *Service) Students(ctx context.Context, actor access.Actor, courseID int64) ([]store.Student, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return nil, err
	}
	return s.store.StudentsByName(ctx, courseID)
}

// studentOf finds a present or former student of a course.
func studentOf(ctx context.Context, q *store.Queries, courseID, userID int64) (store.Student, error) {
	students, err := q.EveryStudent(ctx, courseID)
	if err != nil {
		return store.Student{}, err
	}
	i := slices.IndexFunc(students, func(student store.Student) bool { return student.ID == userID && student.Role == store.RoleStudent })
	if i < 0 {
		return store.Student{}, fault.ErrNotFound
	}
	return students[i], nil
}

// A StudentFile is what a teacher sees of one student in one course.
type StudentFile struct {
	Course store.Course
	// Student has no group once off the list.
	Student store.Student
	Groups  []store.Group
	Tasks   []tasks.Task
}

// StudentFile returns a present or former student of a course that the actor teaches.
func (s *Service) StudentFile(ctx context.Context, actor access.Actor, courseID, userID int64) (file StudentFile, err error) {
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
		task, err := s.tasks.View(ctx, actor, assigned)
		if err != nil {
			return file, err
		}
		file.Tasks = append(file.Tasks, task)
	}
	return file, nil
}

// AddStudent adds one student to a group. Unlike an import, it takes a name that is there already for a namesake's.
func (s *Service) AddStudent(ctx context.Context, actor access.Actor, groupID int64, details roster.Student) (user store.User, err error) {
	err = access.Group.Change(ctx, s.store, actor, groupID, func(tx *store.Tx, group store.Group) (err error) {
		if details, err = cleanStudent(details); err != nil {
			return err
		}
		if err := checkDistinct(ctx, tx.Queries, group, 0, details); err != nil {
			return err
		}
		if user, err = accounts.NewStudent(ctx, tx.Queries, details); err != nil {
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
func (s *Service) UpdateStudent(ctx context.Context, actor access.Actor, groupID, userID int64, details roster.Student) error {
	return access.Group.Change(ctx, s.store, actor, groupID, func(tx *store.Tx, group store.Group) error {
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
	return s.assignments.HandOutToGroup(ctx, tx, groupID)
}

// RemoveStudent takes a student off a course's list, and keeps their work.
func (s *Service) RemoveStudent(ctx context.Context, actor access.Actor, courseID, userID int64) error {
	return access.ChangeCourse(ctx, s.store, actor, courseID, access.ToChange, func(tx *store.Tx, _ store.Course) error {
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
	if details.Name, err = tidy.Name(details.Name, "error.name_empty"); err != nil {
		return details, err
	}
	if details.RecordBook, err = tidy.Optional(details.RecordBook); err != nil {
		return details, err
	}
	if details.Group, err = tidy.Optional(details.Group); err != nil {
		return details, err
	}
	if details.Number < 0 || details.Number > maxListNumber {
		return details, fault.New(fault.Invalid, "roster.bad_number", "Max", maxListNumber)
	}
	address, valid := roster.CleanEmail(details.Email)
	if strings.TrimSpace(details.Email) != "" && (!valid || len(address) > tidy.MaxName) {
		return details, fault.New(fault.Invalid, "roster.bad_email", "Name", details.Name)
	}
	details.Email = address
	return details, nil
}

// checkDistinct refuses a record book or an e-mail that another student of the course has, or a number taken in the group.
func checkDistinct(ctx context.Context, q *store.Queries, group store.Group, ownID int64, details roster.Student) error {
	students, err := q.EveryStudent(ctx, group.CourseID)
	for _, other := range students {
		switch {
		case other.ID == ownID:
		case sharesIdentifier(other.User, details):
			return fault.New(fault.Conflict, "roster.identifier_taken", "Name", other.Name)
		case other.GroupID == group.ID && other.ListNumber == details.Number:
			return fault.New(fault.Conflict, "roster.number_taken", "Number", details.Number, "Name", other.Name)
		}
	}
	return err
}

func sharesIdentifier(user store.User, details roster.Student) bool {
	book := roster.BookKey(details.RecordBook)
	return book != "" && book == roster.BookKey(user.RecordBook) || details.Email != "" && details.Email == user.Email
}

// PersonalData is all that a course holds about one student. It has no key, seed or password in it.
type PersonalData struct {
	Name       string `json:"name"`
	Login      string `json:"login"`
	RecordBook string `json:"record_book"`
	Email      string `json:"email"`
	Course     string `json:"course"`
	Group      string `json:"group"`
	Number     int    `json:"number"`
	// Assignments gives the title for each assignment_id in Records.
	Assignments map[int64]string `json:"assignments"`
	// Records holds the student's tasks, submissions, marks, drafts and the like, by kind.
	Records map[string]json.RawMessage `json:"records"`
}

// ExportStudent returns a student's data in a course that the actor teaches.
func (s *Service) ExportStudent(ctx context.Context, actor access.Actor, courseID, userID int64, language string) (PersonalData, error) {
	file, err := s.StudentFile(ctx, actor, courseID, userID)
	if err != nil {
		return PersonalData{}, err
	}
	student := file.Student
	data := PersonalData{
		Name: student.Name, Login: student.Login, RecordBook: student.RecordBook, Email: student.Email,
		Course: file.Course.Title, Group: student.GroupName, Number: student.ListNumber, Assignments: map[int64]string{},
	}
	for _, task := range file.Tasks {
		data.Assignments[task.Assignment.ID] = task.Title().In(language)
	}
	data.Records, err = s.store.StudentRecords(ctx, courseID, userID)
	return data, err
}

// EraseStudent deletes for good all that a course holds about a student, even an archived
// course. The account goes too, unless another course has it.
func (s *Service) EraseStudent(ctx context.Context, actor access.Actor, courseID, userID int64) (accountDeleted bool, err error) {
	err = access.ChangeCourse(ctx, s.store, actor, courseID, access.ToRead, func(tx *store.Tx, _ store.Course) (err error) {
		if _, err := studentOf(ctx, tx.Queries, courseID, userID); err != nil {
			return err
		}
		if err := tx.DeleteStudentTasks(ctx, courseID, userID); err != nil {
			return err
		}
		accountDeleted, err = unenrol(ctx, tx, courseID, userID)
		return err
	})
	return accountDeleted, err
}
