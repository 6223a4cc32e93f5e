package api

import (
	"net/http"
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
}

func newRulesJSON(a store.Assignment, groupIDs []int64) rulesJSON {
	return rulesJSON{
		Title: a.Title, GroupIDs: append([]int64{}, groupIDs...), VariantRule: a.VariantRule,
		OpensAt: inUTC(a.OpensAt), Deadline: inUTC(a.Deadline), LateRule: a.LateRule, LatePenalty: a.LatePenalty,
		MaxAttempts: a.MaxAttempts, Counting: a.Counting, Feedback: a.Feedback, SolutionRelease: a.SolutionRelease, Practice: a.Practice,
	}
}

func (r rulesJSON) over(a store.Assignment) store.Assignment {
	a.Title, a.VariantRule, a.OpensAt, a.Deadline = r.Title, r.VariantRule, r.OpensAt, r.Deadline
	a.LateRule, a.LatePenalty, a.MaxAttempts, a.Counting = r.LateRule, r.LatePenalty, r.MaxAttempts, r.Counting
	a.Feedback, a.SolutionRelease, a.Practice = r.Feedback, r.SolutionRelease, r.Practice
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
	return checkShare("late_penalty", &r.LatePenalty)
}

type assignmentJSON struct {
	ID       int64           `json:"id"`
	CourseID int64           `json:"course_id"`
	Lab      string          `json:"lab"`
	Settings grader.Settings `json:"settings"`
	rulesJSON
}

func newAssignmentJSON(view assignments.View) assignmentJSON {
	return assignmentJSON{view.ID, view.CourseID, view.Lab, view.Settings, newRulesJSON(view.Assignment, view.GroupIDs)}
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
		return fault.New(fault.Invalid, "api.missing_field", "Field", "lab")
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
	if _, err := s.assignments.Update(c.Ctx, c.Actor, request.over(view.Assignment), request.GroupIDs); err != nil {
		return err
	}
	return s.replyAssignment(c, http.StatusOK, view.ID)
}

func (s *server) listMarks(c *site.Context) error {
	book, err := s.review.Gradebook(c.Ctx, c.Actor, c.ID("course"), 0)
	var tasks []store.Task
	for _, row := range book.Rows {
		for _, task := range row.Tasks {
			if task != nil {
				tasks = append(tasks, *task)
			}
		}
	}
	return replyList(c, tasks, err, newMarkJSON)
}
