package course

import (
	"context"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
)

// CopyOptions say how a course is copied for another year.
type CopyOptions struct {
	Title string
	// ShiftDates moves dates on by 52 weeks, to the same weekday and time of day. Otherwise they are cleared.
	ShiftDates bool
	// Archive archives the old course.
	Archive bool
}

// CopyCourse makes a course with the same teachers, labs, tables and assignments, and no groups or students.
func (s *Service) CopyCourse(ctx context.Context, actor Actor, id int64, how CopyOptions) (copied store.Course, err error) {
	err = s.changeCourse(ctx, actor, id, toRead, func(tx *store.Tx, old store.Course) error {
		title, err := cleanName(how.Title, "error.title_empty")
		if err != nil {
			return err
		}
		if copied, err = tx.CreateCourse(ctx, title, old.TimeZone, actor.ID); err != nil {
			return err
		}
		teachers, err := tx.CourseTeachers(ctx, id)
		if err != nil {
			return err
		}
		for _, teacher := range teachers {
			if err := tx.AddCourseTeacher(ctx, copied.ID, teacher.ID); err != nil {
				return err
			}
		}
		if err := s.copyAssignments(ctx, tx, old, copied.ID, how); err != nil {
			return err
		}
		old.Archived = old.Archived || how.Archive
		return tx.UpdateCourse(ctx, old)
	})
	return copied, err
}

func (s *Service) copyAssignments(ctx context.Context, tx *store.Tx, old store.Course, courseID int64, how CopyOptions) error {
	labs, tables, err := copyLabs(ctx, tx, old.ID, courseID)
	if err != nil {
		return err
	}
	assignments, err := tx.Assignments(ctx, old.ID)
	if err != nil {
		return err
	}
	for _, a := range assignments {
		// A new seed keeps last year's generated variants from coming round again.
		a.CourseID, a.Lab, a.Seed = courseID, labs[a.Lab], s.newSeed()
		if a.VariantTableID != nil {
			a.VariantTableID = new(tables[*a.VariantTableID])
		}
		a.OpensAt, a.Deadline = how.move(a.OpensAt, old.TimeZone), how.move(a.Deadline, old.TimeZone)
		// Solutions released at the end of one year must not be open at the start of the next.
		if a.SolutionRelease == store.ReleaseNow || a.SolutionRelease == store.ReleaseAfterDeadline && a.Deadline == nil {
			a.SolutionRelease = store.ReleaseNever
		}
		copied, err := tx.CreateAssignment(ctx, a, nil)
		if err != nil {
			return err
		}
		if err := tx.CopyQuestions(ctx, a.ID, copied.ID); err != nil {
			return err
		}
	}
	return nil
}

// copyLabs copies a course's own labs and tables, and returns the new reference of each lab and the new id of each table.
func copyLabs(ctx context.Context, tx *store.Tx, fromID, toID int64) (labs map[string]string, tables map[int64]int64, err error) {
	if labs, err = copyOwnLabs(ctx, tx, fromID, toID); err != nil {
		return nil, nil, err
	}
	tables = map[int64]int64{}
	for _, lab := range grader.Labs() {
		labs[lab.ID] = lab.ID
	}
	for old, copied := range labs {
		choices, err := tx.TableChoices(ctx, fromID, old)
		if err != nil {
			return nil, nil, err
		}
		for _, choice := range choices {
			if tables[choice.ID], err = tx.CopyVariantTable(ctx, choice.ID, toID, copied); err != nil {
				return nil, nil, err
			}
		}
	}
	return labs, tables, nil
}

func (how CopyOptions) move(moment *time.Time, zone string) *time.Time {
	if moment == nil || !how.ShiftDates {
		return nil
	}
	return new(NearestTime(moment.In(Zone(zone)).AddDate(0, 0, 52*7)))
}
