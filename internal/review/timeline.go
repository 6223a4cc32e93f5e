package review

import (
	"context"
	"slices"
	"time"

	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
)

// maxPeriods is the most bars that a plot over time has.
const maxPeriods = 60

// A Timeline divides the time from the first submission to the last into equal periods.
type Timeline struct {
	// Days is the length of a period: a day, or whole weeks where days would be too many.
	Days    int
	Periods []Period
}

// A Period is some calendar days in the course's time zone.
type Period struct {
	// Start is the first day's date, at midnight UTC.
	Start       time.Time
	Submissions int
}

// arrivalTimes reads again only the assignments whose submissions have changed, as most of a semester's no longer do.
func (s *Service) arrivalTimes(ctx context.Context, scope store.Scope) ([]int64, error) {
	marks, err := s.store.ArrivalMarks(ctx, scope)
	if err != nil {
		return nil, err
	}
	lists := make([][]int64, len(marks))
	for i, mark := range marks {
		scope.AssignmentID = mark.AssignmentID
		known, cached := s.arrivals.Get(scope)
		if !cached || known.mark != mark {
			if known.times, err = s.store.ArrivalTimes(ctx, scope); err != nil {
				return nil, err
			}
			s.arrivals.Add(scope, knownArrivals{mark, known.times})
		}
		lists[i] = known.times
	}
	return slices.Concat(lists...), nil
}

type knownArrivals struct {
	mark  store.ArrivalMark
	times []int64
}

// A calendar numbers the days of a time zone. It remembers the offset in force, which is slow to look up.
type calendar struct {
	zone                *time.Location
	from, until, offset int64
}

func (c *calendar) day(unix int64) int {
	if unix < c.from || unix >= c.until {
		moment := time.Unix(unix, 0).In(c.zone)
		_, offset := moment.Zone()
		from, until := moment.ZoneBounds()
		c.from, c.until, c.offset = from.Unix(), until.Unix(), int64(offset)
	}
	return int((unix + c.offset) / localtime.SecondsADay)
}

func newTimeline(arrivals []int64, zone *time.Location) Timeline {
	if len(arrivals) == 0 {
		return Timeline{}
	}
	days := calendar{zone: zone}
	first, last := days.day(slices.Min(arrivals)), days.day(slices.Max(arrivals))
	timeline := Timeline{Days: 1}
	if last-first >= maxPeriods {
		timeline.Days = 7 * ((last-first)/(7*maxPeriods) + 1)
	}
	for day := first; day <= last; day += timeline.Days {
		timeline.Periods = append(timeline.Periods, Period{Start: time.Unix(int64(day)*localtime.SecondsADay, 0).UTC()})
	}
	for _, arrival := range arrivals {
		timeline.Periods[max(0, min(len(timeline.Periods)-1, (days.day(arrival)-first)/timeline.Days))].Submissions++
	}
	return timeline
}
