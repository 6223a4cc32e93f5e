package assignments

import (
	"context"
	"time"

	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
)

// Copy gives a new course an old one's labs and assignments, with their dates a year on, or cleared.
func (s *Service) Copy(ctx context.Context, tx *store.Tx, old store.Course, courseID int64, shiftDates bool) error {
	labs, tables, err := catalogue.Copy(ctx, tx, old.ID, courseID)
	if err != nil {
		return err
	}
	assignments, err := tx.Assignments(ctx, old.ID)
	if err != nil {
		return err
	}
	dates, err := tx.GroupDates(ctx, old.ID)
	if err != nil {
		return err
	}
	for _, a := range assignments {
		// Groups are not copied, so an assignment that had only their dates keeps the first one's.
		if own := dates[a.ID]; len(own) > 0 && a.OpensAt == nil && a.Deadline == nil {
			a = a.Under(own[0].Dates)
		}
		// A new seed keeps last year's generated variants from coming round again.
		a.CourseID, a.Lab, a.Seed = courseID, labs[a.Lab], s.newSeed()
		if a.VariantTableID != nil {
			a.VariantTableID = new(tables[*a.VariantTableID])
		}
		a.OpensAt, a.Deadline = yearOn(a.OpensAt, old.TimeZone), yearOn(a.Deadline, old.TimeZone)
		if !shiftDates {
			a.OpensAt, a.Deadline = nil, nil
		}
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

func yearOn(moment *time.Time, zone string) *time.Time {
	if moment == nil {
		return nil
	}
	return new(localtime.Nearest(moment.In(localtime.Zone(zone)).AddDate(0, 0, 52*7)))
}
