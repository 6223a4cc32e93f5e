package api

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

// rulesJSON is what a teacher can set, and later change.
type rulesJSON struct {
	Title           string            `json:"title"`
	GroupIDs        []int64           `json:"group_ids"`
	VariantRule     store.VariantRule `json:"variant_rule"`
	OpensAt         *time.Time        `json:"opens_at"`
	Deadline        *time.Time        `json:"deadline"`
	LateRule        store.LateRule    `json:"late_rule"`
	LatePenalty     float64           `json:"late_penalty"`
	MaxAttempts     int               `json:"max_attempts"`
	Counting        store.Counting    `json:"counting"`
	Feedback        store.Feedback    `json:"feedback"`
	SolutionRelease store.Release     `json:"solution_release"`
	Practice        bool              `json:"practice"`
	Points          float64           `json:"points"`
	PassMark        float64           `json:"pass_mark"`
	RequiresDefence bool              `json:"requires_defence"`
}

type groupDatesJSON struct {
	GroupID  int64      `json:"group_id"`
	OpensAt  *time.Time `json:"opens_at,omitempty"`
	Deadline *time.Time `json:"deadline"`
}

func newRulesJSON(a store.Assignment, groupIDs []int64) rulesJSON {
	return rulesJSON{
		Title: a.Title, GroupIDs: append([]int64{}, groupIDs...), VariantRule: a.VariantRule,
		OpensAt: inUTC(a.OpensAt), Deadline: inUTC(a.Deadline), LateRule: a.LateRule, LatePenalty: a.LatePenalty,
		MaxAttempts: a.MaxAttempts, Counting: a.Counting, Feedback: a.Feedback, SolutionRelease: a.SolutionRelease, Practice: a.Practice,
		Points: a.Points, PassMark: a.PassMark, RequiresDefence: a.RequiresDefence,
	}
}

// over returns an assignment with the request's rules. Dates left out stay for the groups that stay.
func (r assignmentRequest) over(a store.Assignment) store.Assignment {
	a.Title, a.VariantRule, a.OpensAt, a.Deadline = r.Title, r.VariantRule, r.OpensAt, r.Deadline
	a.LateRule, a.LatePenalty, a.MaxAttempts, a.Counting = r.LateRule, r.LatePenalty, r.MaxAttempts, r.Counting
	a.Feedback, a.SolutionRelease, a.Practice = r.Feedback, r.SolutionRelease, r.Practice
	a.Points, a.PassMark, a.RequiresDefence = r.Points, r.PassMark, r.RequiresDefence
	a.GroupDates = slices.DeleteFunc(a.GroupDates, func(own store.GroupDates) bool { return !slices.Contains(r.GroupIDs, own.GroupID) })
	if r.GroupDeadlines != nil {
		a.GroupDates = mapped(r.GroupDeadlines, func(own groupDatesJSON) store.GroupDates {
			return store.GroupDates{GroupID: own.GroupID, Dates: store.Dates{GroupOpensAt: own.OpensAt, GroupDeadline: own.Deadline}}
		})
	}
	return a
}

// inUTC also brings a stored time that JSON cannot write to the nearest that it can.
func inUTC(moment *time.Time) *time.Time {
	if moment == nil {
		return nil
	}
	return new(localtime.Nearest(*moment).UTC())
}

type assignmentRequest struct {
	Lab      *string          `json:"lab"`
	Settings *grader.Settings `json:"settings"`
	rulesJSON
	GroupDeadlines []groupDatesJSON `json:"group_deadlines"`
	guardJSON
}

func (r *assignmentRequest) read(c *site.Context) error {
	if err := readJSON(c, r); err != nil {
		return err
	}
	if r.Settings != nil {
		if err := checkShare("carried_credit", r.Settings.CarriedCredit); err != nil {
			return err
		}
	}
	return cmp.Or(checkShare("late_penalty", &r.LatePenalty), checkShare("pass_mark", &r.PassMark))
}

type assignmentJSON struct {
	ID       int64           `json:"id"`
	CourseID int64           `json:"course_id"`
	Lab      string          `json:"lab"`
	Settings grader.Settings `json:"settings"`
	rulesJSON
	GroupDeadlines []groupDatesJSON `json:"group_deadlines"`
}

func newAssignmentJSON(view assignments.View) assignmentJSON {
	dates := mapped(view.GroupDates, func(own store.GroupDates) groupDatesJSON {
		return groupDatesJSON{own.GroupID, inUTC(own.GroupOpensAt), inUTC(own.GroupDeadline)}
	})
	return assignmentJSON{view.ID, view.CourseID, view.Lab, view.Settings, newRulesJSON(view.Assignment, view.GroupIDs), dates}
}

func (s *server) listAssignments(c *site.Context) error {
	views, err := s.assignments.List(c.Ctx, c.Actor, c.ID("course"))
	return replyList(c, views, err, newAssignmentJSON)
}

func (s *server) getAssignment(c *site.Context) error {
	return s.replyAssignment(c, http.StatusOK, c.ID("assignment"))
}

func (s *server) replyAssignment(c *site.Context, status int, id int64) error {
	view, err := s.assignments.View(c.Ctx, c.Actor, id)
	return reply(c, status, view, err, newAssignmentJSON)
}

func (s *server) assign(c *site.Context) error {
	taught, err := s.courses.Course(c.Ctx, c.Actor, c.ID("course"))
	if err != nil {
		return err
	}
	assignment := assignments.Default(taught.ID, "")
	request := assignmentRequest{Settings: &assignment.Settings, rulesJSON: newRulesJSON(assignment, nil)}
	if err := request.read(c); err != nil {
		return err
	}
	if request.Lab == nil {
		return missingField("lab")
	}
	assignment.Lab = *request.Lab
	if assignment, err = s.assignments.Assign(c.Ctx, c.Actor, request.over(assignment), request.GroupIDs); err != nil {
		return err
	}
	return s.replyAssignment(c, http.StatusCreated, assignment.ID)
}

func (s *server) updateAssignment(c *site.Context) error {
	view, err := s.assignments.View(c.Ctx, c.Actor, c.ID("assignment"))
	if err != nil {
		return err
	}
	request := assignmentRequest{rulesJSON: newRulesJSON(view.Assignment, view.GroupIDs)}
	if err := request.read(c); err != nil {
		return err
	}
	if request.Lab != nil || request.Settings != nil {
		return fault.New(fault.Invalid, "api.fixed_field")
	}
	if _, err := s.assignments.Update(c.Ctx, c.Actor, request.over(view.Assignment), request.GroupIDs, request.consent()); err != nil {
		return err
	}
	return s.replyAssignment(c, http.StatusOK, view.ID)
}
