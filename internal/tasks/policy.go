package tasks

import (
	"time"

	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
)

// maxAttemptsEver bounds the attempts at an assignment that sets no limit.
const maxAttemptsEver = 1000

// deadlineOf never lets an extension shorten the time, as it would once the common deadline is moved past it.
func deadlineOf(t store.Assigned) *time.Time {
	common, extended := t.Assignment.Deadline, t.Task.ExtendedDeadline
	if common != nil && extended != nil && extended.After(*common) {
		return extended
	}
	return common
}

// Lateness returns how long after the student's deadline a sheet arrives, or zero.
func Lateness(t store.Assigned, arrived time.Time) time.Duration {
	deadline := deadlineOf(t)
	if deadline == nil {
		return 0
	}
	return max(0, arrived.Sub(*deadline))
}

// PenaltyAt returns the share of its score that a sheet loses by arriving when it does.
func PenaltyAt(t store.Assigned, arrived time.Time) float64 {
	if Lateness(t, arrived) == 0 {
		return 0
	}
	switch t.Assignment.LateRule {
	case store.LateOnce:
		return t.Assignment.LatePenalty
	case store.LateDaily:
		return min(1, t.Assignment.LatePenalty*float64(daysBegun(deadlineOf(t).In(localtime.Zone(t.Course.TimeZone)), arrived)))
	default:
		return 0
	}
}

// daysBegun counts calendar days in the deadline's zone, where one may have 23 or 25 hours.
func daysBegun(deadline, arrived time.Time) int {
	days := max(1, int((arrived.Unix()-deadline.Unix())/localtime.SecondsADay)-1)
	for arrived.After(deadline.AddDate(0, 0, days)) {
		days++
	}
	return days
}

// AttemptsLeft counts extra attempts too.
func AttemptsLeft(t store.Assigned) int {
	allowed := maxAttemptsEver
	if t.Assignment.MaxAttempts > 0 {
		allowed = t.Assignment.MaxAttempts + t.Task.ExtraAttempts
	}
	return max(0, allowed-t.Task.AttemptsUsed)
}

// refusal returns why a sheet that arrives at this moment is not taken, or nil.
func refusal(t store.Assigned, arrived time.Time) error {
	switch opens := t.Assignment.OpensAt; {
	case t.Course.Archived:
		return fault.ErrArchived
	case opens != nil && arrived.Before(*opens):
		return fault.New(fault.Forbidden, "error.not_open", "Time", localtime.Format(*opens, t.Course.TimeZone))
	case t.Assignment.LateRule == store.LateRefused && Lateness(t, arrived) > 0:
		return fault.New(fault.Conflict, "error.deadline_passed", "Time", localtime.Format(*deadlineOf(t), t.Course.TimeZone))
	case AttemptsLeft(t) == 0:
		return fault.New(fault.Conflict, "error.no_attempts")
	}
	return nil
}
