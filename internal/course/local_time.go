package course

import (
	"strings"
	"time"
)

// localLayout is what a browser's date and time field sends.
const localLayout = "2006-01-02T15:04"

// LocalTime writes a moment for a date and time field, and nil as nothing.
func LocalTime(moment *time.Time, zone string) string {
	if moment == nil {
		return ""
	}
	return moment.In(Zone(zone)).Format(localLayout)
}

// ParseLocalTime reads a time on the clocks of a zone, and nothing as nil. A time that the change to
// summer time skips is refused. One that comes twice in autumn is the later, which gives students more time.
func ParseLocalTime(text, zone string) (*time.Time, error) {
	if text = strings.TrimSpace(text); text == "" {
		return nil, nil
	}
	for _, layout := range []string{localLayout, localLayout + ":05", "2006-01-02 15:04", "2.1.2006 15:04"} {
		if wall, err := time.Parse(layout, text); err == nil && wall.Year() >= 2000 && wall.Year() < 2200 {
			return momentOf(wall, zone)
		}
	}
	return nil, Fail(Invalid, "assignment.bad_time", "Text", text)
}

// momentOf tries the zone's offsets of the day after and the day before on a clock reading given as UTC.
func momentOf(wall time.Time, zone string) (*time.Time, error) {
	for _, days := range []int{1, -1} {
		_, offset := wall.AddDate(0, 0, days).In(Zone(zone)).Zone()
		moment := wall.Add(-time.Duration(offset) * time.Second).In(Zone(zone))
		if _, actual := moment.Zone(); actual == offset {
			return &moment, nil
		}
	}
	return nil, Fail(Invalid, "assignment.skipped_time", "Time", FormatTime(wall, "UTC"), "Zone", zone)
}

// The first and last times that RFC 3339 can write in UTC.
var (
	firstTime = time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)
	lastTime  = time.Date(9999, 12, 31, 23, 59, 59, 999999000, time.UTC)
)

// NearestTime returns the moment itself, unless its year in UTC has more than four digits.
func NearestTime(moment time.Time) time.Time {
	switch {
	case moment.Before(firstTime):
		return firstTime
	case moment.Truncate(time.Microsecond).After(lastTime):
		return lastTime
	}
	return moment
}

func checkTimes(moments ...*time.Time) error {
	for _, moment := range moments {
		if moment != nil && !NearestTime(*moment).Equal(*moment) {
			return Fail(Invalid, "assignment.time_out_of_range", "Time", moment.Format(time.RFC3339))
		}
	}
	return nil
}
