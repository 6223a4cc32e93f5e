// Package localtime reads and writes times on the clocks of a course's zone. It imports only fault.
package localtime

import (
	"cmp"
	"strings"
	"sync"
	"time"

	"github.com/korelat/korelat/internal/fault"
)

// localLayout is what a browser's date and time field sends.
const localLayout = "2006-01-02T15:04"

// Field writes a moment for a date and time field, and nil as nothing.
func Field(moment *time.Time, zone string) string {
	if moment == nil {
		return ""
	}
	return moment.In(Zone(zone)).Format(localLayout)
}

// Parse reads a time on the clocks of a zone, and nothing as nil. A time that the change to
// summer time skips is refused. One that comes twice in autumn is the later, which gives students more time.
func Parse(text, zone string) (*time.Time, error) {
	if text = strings.TrimSpace(text); text == "" {
		return nil, nil
	}
	for _, layout := range []string{localLayout, localLayout + ":05", "2006-01-02 15:04", "2.1.2006 15:04"} {
		if wall, err := time.Parse(layout, text); err == nil && wall.Year() >= 2000 && wall.Year() < 2200 {
			return momentOf(wall, zone)
		}
	}
	return nil, fault.New(fault.Invalid, "assignment.bad_time", "Text", text)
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
	return nil, fault.New(fault.Invalid, "assignment.skipped_time", "Time", Format(wall, "UTC"), "Zone", zone)
}

// The first and last times that RFC 3339 can write in UTC.
var (
	firstTime = time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)
	lastTime  = time.Date(9999, 12, 31, 23, 59, 59, 999999000, time.UTC)
)

// Nearest returns the moment itself, unless its year in UTC has more than four digits.
func Nearest(moment time.Time) time.Time {
	switch {
	case moment.Before(firstTime):
		return firstTime
	case moment.Truncate(time.Microsecond).After(lastTime):
		return lastTime
	}
	return moment
}

// Check refuses a moment that Nearest would change.
func Check(moments ...*time.Time) error {
	for _, moment := range moments {
		if moment != nil && !Nearest(*moment).Equal(*moment) {
			return fault.New(fault.Invalid, "assignment.time_out_of_range", "Time", moment.Format(time.RFC3339))
		}
	}
	return nil
}

// DefaultZone is the zone of a course that names none.
const DefaultZone = "Europe/Kyiv"

// CleanZone checks the name of a time zone. No name is the default one.
func CleanZone(name string) (string, error) {
	name = cmp.Or(strings.TrimSpace(name), DefaultZone)
	// "Local" would mean something else on each server.
	if _, err := time.LoadLocation(name); err != nil || name == "Local" {
		return "", fault.New(fault.Invalid, "error.bad_time_zone", "Zone", name)
	}
	return name, nil
}

var zones sync.Map

// Zone returns a course's time zone. Names are checked when they are stored, so an unknown one is just UTC.
func Zone(name string) *time.Location {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location)
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return time.UTC
	}
	zones.Store(name, zone)
	return zone
}

// Format writes a moment in a course's time zone, in a form that both languages read.
func Format(t time.Time, zone string) string { return t.In(Zone(zone)).Format("02.01.2006 15:04") }

// SecondsADay is the length of a day on which the clocks do not change.
const SecondsADay = 24 * 60 * 60
