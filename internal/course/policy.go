package course

import (
	"time"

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

func lateness(t store.Assigned, arrived time.Time) time.Duration {
	deadline := deadlineOf(t)
	if deadline == nil {
		return 0
	}
	return max(0, arrived.Sub(*deadline))
}

// penaltyAt returns the share of its score that a sheet loses by arriving when it does.
func penaltyAt(t store.Assigned, arrived time.Time) float64 {
	if lateness(t, arrived) == 0 {
		return 0
	}
	switch t.Assignment.LateRule {
	case store.LateOnce:
		return t.Assignment.LatePenalty
	case store.LateDaily:
		return min(1, t.Assignment.LatePenalty*float64(daysBegun(deadlineOf(t).In(Zone(t.Course.TimeZone)), arrived)))
	default:
		return 0
	}
}

// daysBegun counts calendar days in the deadline's zone, where one may have 23 or 25 hours.
func daysBegun(deadline, arrived time.Time) int {
	days := max(1, int((arrived.Unix()-deadline.Unix())/secondsADay)-1)
	for arrived.After(deadline.AddDate(0, 0, days)) {
		days++
	}
	return days
}

func attemptsLeft(t store.Assigned) int {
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
		return errArchived
	case opens != nil && arrived.Before(*opens):
		return Fail(Forbidden, "error.not_open", "Time", FormatTime(*opens, t.Course.TimeZone))
	case t.Assignment.LateRule == store.LateRefused && lateness(t, arrived) > 0:
		return Fail(Conflict, "error.deadline_passed", "Time", FormatTime(*deadlineOf(t), t.Course.TimeZone))
	case attemptsLeft(t) == 0:
		return Fail(Conflict, "error.no_attempts")
	}
	return nil
}
