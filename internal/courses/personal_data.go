package courses

import (
	"context"
	"encoding/json"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/store"
)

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
