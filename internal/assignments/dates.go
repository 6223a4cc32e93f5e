package assignments

import (
	"context"
	"slices"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
)

func closesBeforeOpening(a store.Assignment) bool {
	return a.OpensAt != nil && a.Deadline != nil && !a.Deadline.After(*a.OpensAt)
}

func checkGroupDates(a store.Assignment, groups []store.Group, groupIDs []int64) error {
	seen := map[int64]bool{}
	for _, own := range a.GroupDates {
		at := slices.IndexFunc(groups, func(group store.Group) bool { return group.ID == own.GroupID })
		switch {
		case at < 0:
			return fault.New(fault.Invalid, "assignment.unknown_group")
		case !slices.Contains(groupIDs, own.GroupID):
			return fault.New(fault.Invalid, "assignment.dates_without_group", "Group", groups[at].Name)
		case seen[own.GroupID]:
			return fault.New(fault.Invalid, "assignment.dates_twice", "Group", groups[at].Name)
		case closesBeforeOpening(a.Under(own.Dates)):
			return fault.New(fault.Invalid, "assignment.group_closes_before_opening", "Group", groups[at].Name)
		}
		seen[own.GroupID] = true
		if err := localtime.Check(own.GroupOpensAt, own.GroupDeadline); err != nil {
			return err
		}
	}
	return nil
}

func setGroupDates(ctx context.Context, tx *store.Tx, a store.Assignment, groupIDs []int64) error {
	for _, id := range groupIDs {
		if err := tx.SetGroupDates(ctx, a.ID, id, a.DatesOf(id)); err != nil {
			return err
		}
	}
	return nil
}

// Extend gives one student a later deadline, or nil for their group's, and attempts beyond the limit.
func (s *Service) Extend(
	ctx context.Context, actor access.Actor, taskID int64, deadline *time.Time, extraAttempts int, consent fault.Consent,
) error {
	return access.Task.Change(ctx, s.store, actor, taskID, func(tx *store.Tx, _ store.Assigned) error {
		task, err := tx.LockAssigned(ctx, taskID)
		switch common := task.Assignment.Deadline; {
		case err != nil:
			return err
		case extraAttempts < 0 || extraAttempts > MaxAttempts:
			return fault.New(fault.Invalid, "assignment.bad_attempts", "Max", MaxAttempts)
		case deadline != nil && (common == nil || !deadline.After(*common)):
			return fault.New(fault.Invalid, "extension.not_later")
		}
		if err := localtime.Check(deadline); err != nil {
			return err
		}
		if err := tx.SetExtension(ctx, taskID, deadline, extraAttempts); err != nil {
			return err
		}
		return s.tasks.RecountAll(ctx, tx, []store.Task{task.Task}, store.MarkChange{ActorID: &actor.ID, Kind: "extension"}, consent)
	})
}

// A Sitting is a group with its opening and deadline in an assignment.
type Sitting struct {
	store.Group
	OpensAt, Deadline *time.Time
}

// Sittings lists the assignment's groups with the times that hold for each.
func (v View) Sittings() []Sitting {
	sittings := make([]Sitting, len(v.Groups))
	for i, group := range v.Groups {
		a := v.Under(v.DatesOf(group.ID))
		sittings[i] = Sitting{group, a.OpensAt, a.Deadline}
	}
	return sittings
}

// An Offer is an assignment as a new group would get it.
type Offer struct {
	View
	// Overdue says that the common deadline has passed, and Repeated that the group is offered the same lab above.
	Overdue, Repeated bool
}

// Advised reports whether a new group should get the assignment unless the teacher says otherwise.
func (o Offer) Advised() bool { return !o.Overdue && !o.Repeated }

// Offers says what a new group would get of a course's assignments.
func Offers(views []View, now time.Time) []Offer {
	offers, offered := make([]Offer, len(views)), map[string]bool{}
	for i, view := range views {
		offers[i] = Offer{view, view.Deadline != nil && now.After(*view.Deadline), offered[view.Lab]}
		offered[view.Lab] = offered[view.Lab] || offers[i].Advised()
	}
	return offers
}
