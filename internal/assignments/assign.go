// Package assignments sets labs to groups: their rules, the dealing of variants, extensions and printed papers.
// Of the rules it imports tasks and those below it.
package assignments

import (
	"context"
	"math"
	"slices"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/solved"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/tidy"
)

// A Service applies the rules of assignments.
type Service struct {
	store     *store.Store
	newSeed   func() string
	catalogue *catalogue.Service
	solved    *solved.Cache
	tasks     *tasks.Service
}

// New returns a service that gives each assignment a secret seed from newSeed.
func New(db *store.Store, newSeed func() string, labs *catalogue.Service, worksheets *solved.Cache, work *tasks.Service) *Service {
	return &Service{db, newSeed, labs, worksheets, work}
}

// Limits on assignments.
const (
	maxAssignments = 200
	// MaxAttempts is the most attempts that can be set, or added for one student.
	MaxAttempts = 100
	// MaxPoints is the most that one lab can be worth.
	MaxPoints = 1000
)

// The values that an assignment's rules can take, in the order that a form offers them.
var (
	VariantRules = []store.VariantRule{store.ByListNumber, store.ByRecordBook, store.ByHand, store.Generated}
	LateRules    = []store.LateRule{store.LateRefused, store.LateOnce, store.LateDaily}
	Countings    = []store.Counting{store.CountBest, store.CountLast}
	Feedbacks    = []store.Feedback{store.FeedbackFull, store.FeedbackVerdicts, store.FeedbackScore, store.FeedbackNone}
	Releases     = []store.Release{store.ReleaseNever, store.ReleaseAfterDeadline, store.ReleaseAfterAttempts, store.ReleaseNow}
)

// Default returns the rules that a new assignment of a lab starts from.
func Default(courseID int64, lab string) store.Assignment {
	return store.Assignment{
		CourseID: courseID, Lab: lab, VariantRule: store.ByListNumber, LateRule: store.LateRefused, MaxAttempts: 5,
		Counting: store.CountBest, Feedback: store.FeedbackFull, SolutionRelease: store.ReleaseNever, Practice: true,
		Points: 10, PassMark: 0.6,
	}
}

// Assign sets a lab to groups of a course, and freezes a variant for each of their students.
func (s *Service) Assign(ctx context.Context, actor access.Actor, a store.Assignment, groupIDs []int64) (store.Assignment, error) {
	a.Seed = s.newSeed()
	err := access.ChangeCourse(ctx, s.store, actor, a.CourseID, access.ToChange, func(tx *store.Tx, _ store.Course) error {
		size, err := tx.CourseSize(ctx, a.CourseID)
		switch {
		case err != nil:
			return err
		case len(groupIDs) == 0:
			return fault.New(fault.Invalid, "assignment.no_groups")
		case size.Assignments >= maxAssignments:
			return fault.New(fault.Invalid, "assignment.too_many", "Max", maxAssignments)
		}
		if a, err = s.checkAssignment(ctx, tx.Queries, a, groupIDs); err != nil {
			return err
		}
		dates := a.GroupDates
		if a, err = tx.CreateAssignment(ctx, a, groupIDs); err != nil {
			return err
		}
		a.GroupDates = dates
		if err := setGroupDates(ctx, tx, a, groupIDs); err != nil {
			return err
		}
		return s.handOut(ctx, tx, a)
	})
	return a, err
}

// Update changes an assignment's title, groups and rules, and brings the scores up to date.
// A change of table or variant rule deals new variants to those who have not started.
// The lab stays, and so do the marking settings, which change through a regrade.
func (s *Service) Update(
	ctx context.Context, actor access.Actor, a store.Assignment, groupIDs []int64, consent fault.Consent,
) (store.Assignment, error) {
	err := access.Assignment.Change(ctx, s.store, actor, a.ID, func(tx *store.Tx, old store.Assignment) (err error) {
		a.CourseID, a.Lab, a.Seed, a.Settings = old.CourseID, old.Lab, old.Seed, old.Settings
		a.WrittenShare, a.ReportsScores = old.WrittenShare, old.ReportsScores
		if a, err = s.checkAssignment(ctx, tx.Queries, a, groupIDs); err != nil {
			return err
		}
		if _, err := tx.LockTasksWithWork(ctx, a.ID); err != nil {
			return err
		}
		if err := tx.UpdateAssignmentRules(ctx, a); err != nil {
			return err
		}
		// Never nil, which SQL would take for unknown.
		if err := tx.KeepAssignmentGroups(ctx, a.ID, append([]int64{}, groupIDs...)); err != nil {
			return err
		}
		if err := tx.AddAssignmentGroups(ctx, a.ID, groupIDs...); err != nil {
			return err
		}
		if err := setGroupDates(ctx, tx, a, groupIDs); err != nil {
			return err
		}
		if tableID(a) != tableID(old) || a.VariantRule != old.VariantRule && a.VariantRule != store.ByHand {
			if err := s.dealAgain(ctx, tx, a); err != nil {
				return err
			}
		}
		if err := s.handOut(ctx, tx, a); err != nil {
			return err
		}
		list, err := tx.Tasks(ctx, a.ID)
		if err != nil {
			return err
		}
		list = slices.DeleteFunc(list, func(task store.Task) bool { return task.AttemptsUsed == 0 && task.Score == nil })
		return s.tasks.RecountAll(ctx, tx, list, store.MarkChange{ActorID: &actor.ID, Kind: "rules"}, consent)
	})
	return a, err
}

// Move swaps an assignment with the one before it in its course, or with the one after.
func (s *Service) Move(ctx context.Context, actor access.Actor, id int64, earlier bool) error {
	return access.Assignment.Change(ctx, s.store, actor, id, func(tx *store.Tx, a store.Assignment) error {
		list, err := tx.Assignments(ctx, a.CourseID)
		if err != nil {
			return err
		}
		ids := make([]int64, len(list))
		for i, other := range list {
			ids[i] = other.ID
		}
		from := slices.Index(ids, id)
		to := min(from+1, len(ids)-1)
		if earlier {
			to = max(from-1, 0)
		}
		ids[from], ids[to] = ids[to], ids[from]
		return tx.OrderAssignments(ctx, ids)
	})
}

// Delete removes an assignment in which nothing has been handed in.
func (s *Service) Delete(ctx context.Context, actor access.Actor, id int64) error {
	return access.Assignment.Change(ctx, s.store, actor, id, func(tx *store.Tx, _ store.Assignment) error {
		return DeleteUnworked(ctx, tx, id)
	})
}

// DeleteUnworked removes an assignment, and refuses one in which something has been handed in.
func DeleteUnworked(ctx context.Context, tx *store.Tx, assignmentID int64) error {
	worked, err := tx.LockTasksWithWork(ctx, assignmentID)
	if err != nil {
		return err
	}
	if worked > 0 {
		return fault.New(fault.Conflict, "assignment.has_work")
	}
	return tx.DeleteAssignment(ctx, assignmentID)
}

// tableID is 0 for the lab's own table.
func tableID(a store.Assignment) int64 {
	if a.VariantTableID == nil {
		return 0
	}
	return *a.VariantTableID
}

// checkAssignment returns an assignment tidied, if its lab, table and groups are the course's and its rules make sense.
func (s *Service) checkAssignment(ctx context.Context, q *store.Queries, a store.Assignment, groupIDs []int64) (_ store.Assignment, err error) {
	if a.Title, err = tidy.Optional(a.Title); err != nil {
		return a, err
	}
	if err := checkRules(a); err != nil {
		return a, err
	}
	lab, err := s.catalogue.LabOf(ctx, q, a)
	if err != nil {
		return a, err
	}
	if err := a.Settings.Check(lab.Steps()); err != nil {
		return a, fault.New(fault.Invalid, "assignment.bad_settings", "Reason", err.Error())
	}
	groups, err := q.Groups(ctx, a.CourseID)
	if err != nil {
		return a, err
	}
	for _, id := range groupIDs {
		if !slices.ContainsFunc(groups, func(group store.Group) bool { return group.ID == id }) {
			return a, fault.New(fault.Invalid, "assignment.unknown_group")
		}
	}
	if err := checkGroupDates(a, groups, groupIDs); err != nil {
		return a, err
	}
	tables, err := q.TableChoices(ctx, a.CourseID, a.Lab)
	switch {
	case err != nil:
		return a, err
	case a.VariantTableID != nil && !slices.ContainsFunc(tables, func(table store.TableChoice) bool { return table.ID == tableID(a) }):
		return a, fault.New(fault.Invalid, "assignment.unknown_table")
	case a.VariantTableID == nil && len(lab.Variants()) == 0:
		a.VariantRule = store.Generated
	}
	return a, nil
}

func checkRules(a store.Assignment) error {
	isShare := func(x float64) bool { return x >= 0 && x <= 1 }
	switch {
	case !slices.Contains(VariantRules, a.VariantRule):
		return badChoice(a.VariantRule, VariantRules)
	case !slices.Contains(LateRules, a.LateRule):
		return badChoice(a.LateRule, LateRules)
	case !slices.Contains(Countings, a.Counting):
		return badChoice(a.Counting, Countings)
	case !slices.Contains(Feedbacks, a.Feedback):
		return badChoice(a.Feedback, Feedbacks)
	case !slices.Contains(Releases, a.SolutionRelease):
		return badChoice(a.SolutionRelease, Releases)
	case a.MaxAttempts < 0 || a.MaxAttempts > MaxAttempts:
		return fault.New(fault.Invalid, "assignment.bad_attempts", "Max", MaxAttempts)
	case !isShare(a.LatePenalty) || !isShare(a.WrittenShare):
		return fault.New(fault.Invalid, "assignment.bad_penalty")
	case !(a.Points >= 0 && a.Points <= MaxPoints) || math.Abs(math.Remainder(a.Points, 0.01)) > tasks.ScoreNoise:
		return fault.New(fault.Invalid, "assignment.bad_points", "Max", MaxPoints)
	case !isShare(a.PassMark):
		return fault.New(fault.Invalid, "assignment.bad_pass_mark")
	case closesBeforeOpening(a):
		return fault.New(fault.Invalid, "assignment.closes_before_opening")
	}
	return localtime.Check(a.OpensAt, a.Deadline)
}

func badChoice[T ~string](given T, valid []T) error {
	return fault.New(fault.Invalid, "assignment.bad_choice", "Given", given, "Valid", valid)
}
