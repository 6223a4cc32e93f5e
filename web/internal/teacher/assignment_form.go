package teacher

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

// An assignmentForm sets an assignment's rules, at its creation or later.
type assignmentForm struct {
	// View has no id while the assignment is new.
	assignments.View
	Subject   *grader.Lab
	Tables    []assignments.TableReport
	AllGroups []store.Group
	// Repeats are the course's other assignments of the same lab.
	Repeats []assignments.View
	// Values are the fields as stored, or as just typed.
	Values url.Values
}

// A choiceField is a rule with a few values, each named by the translation Prefix + value.
type choiceField struct {
	Name, Prefix, Chosen string
	Options              []string
}

func choiceOf[T ~string](f assignmentForm, name string, options []T) choiceField {
	field := choiceField{Name: name, Prefix: "assignment." + name + "_", Chosen: f.Values.Get(name)}
	for _, option := range options {
		field.Options = append(field.Options, string(option))
	}
	return field
}

// Choices returns the form's choice fields by name.
func (f assignmentForm) Choices() map[string]choiceField {
	return map[string]choiceField{
		"rule":     choiceOf(f, "rule", assignments.VariantRules),
		"late":     choiceOf(f, "late", assignments.LateRules),
		"counting": choiceOf(f, "counting", assignments.Countings),
		"feedback": choiceOf(f, "feedback", assignments.Feedbacks),
		"release":  choiceOf(f, "release", assignments.Releases),
	}
}

func (s *pages) loadAssignmentForm(c *site.Context, view assignments.View) (f assignmentForm, err error) {
	f.View = view
	if f.Subject, f.Tables, err = s.assignments.LabTables(c.Ctx, c.Actor, view.Course.ID, view.Lab); err != nil {
		return f, err
	}
	if f.AllGroups, err = s.courses.Groups(c.Ctx, c.Actor, view.Course.ID); err != nil {
		return f, err
	}
	if f.Repeats, err = s.assignments.List(c.Ctx, c.Actor, view.Course.ID); err != nil {
		return f, err
	}
	f.Repeats = slices.DeleteFunc(f.Repeats, func(other assignments.View) bool { return other.Lab != view.Lab || other.ID == view.ID })
	if view.ID == 0 {
		for _, group := range f.AllGroups {
			f.GroupIDs = append(f.GroupIDs, group.ID)
		}
		if id := c.IDField("table"); id != 0 {
			f.VariantTableID = &id
		} else if len(f.Tables) > 0 && f.Tables[0].ID != 0 {
			f.VariantTableID = &f.Tables[0].ID
		}
	}
	f.Values = f.storedValues()
	if posted := c.Request().PostForm; len(posted) > 0 && !strings.HasSuffix(c.Path(), "/delete") {
		// An unticked box sends nothing.
		f.Values["group"], f.Values["practice"], f.Values["defence"] = nil, nil, nil
		for name, values := range posted {
			f.Values[name] = values
		}
	}
	return f, nil
}

func (f assignmentForm) storedValues() url.Values {
	a, zone := f.Assignment, f.Course.TimeZone
	values := url.Values{
		"title": {a.Title}, "table": {"0"}, "rule": {string(a.VariantRule)},
		"opens": {localtime.Field(a.OpensAt, zone)}, "deadline": {localtime.Field(a.Deadline, zone)},
		"late": {string(a.LateRule)}, "penalty": {site.FormatNumber(a.LatePenalty*100, "en")}, "attempts": {strconv.Itoa(a.MaxAttempts)},
		"counting": {string(a.Counting)}, "feedback": {string(a.Feedback)}, "release": {string(a.SolutionRelease)},
		"points": {site.FormatNumber(a.Points, "en")}, "pass_mark": {site.FormatNumber(a.PassMark*100, "en")},
	}
	if a.VariantTableID != nil {
		values.Set("table", strconv.FormatInt(*a.VariantTableID, 10))
	}
	if a.Practice {
		values.Set("practice", "on")
	}
	if a.RequiresDefence {
		values.Set("defence", "on")
	}
	for _, own := range a.GroupDates {
		values.Set(groupField("opens", own.GroupID), localtime.Field(own.GroupOpensAt, zone))
		values.Set(groupField("deadline", own.GroupID), localtime.Field(own.GroupDeadline, zone))
	}
	for _, id := range f.GroupIDs {
		values.Add("group", strconv.FormatInt(id, 10))
	}
	return values
}

// read returns the assignment as the form has it.
func (f assignmentForm) read() (a store.Assignment, err error) {
	a, get := f.Assignment, f.Values.Get
	a.Title, a.Practice, a.VariantTableID = get("title"), get("practice") != "", nil
	a.VariantRule, a.LateRule, a.Counting = store.VariantRule(get("rule")), store.LateRule(get("late")), store.Counting(get("counting"))
	a.Feedback, a.SolutionRelease = store.Feedback(get("feedback")), store.Release(get("release"))
	if id, _ := strconv.ParseInt(get("table"), 10, 64); id != 0 {
		a.VariantTableID = &id
	}
	if a.MaxAttempts, err = strconv.Atoi(cmp.Or(strings.TrimSpace(get("attempts")), "0")); err != nil {
		return a, fault.New(fault.Invalid, "assignment.bad_attempts", "Max", assignments.MaxAttempts)
	}
	penalty, err := strconv.ParseFloat(cmp.Or(strings.Replace(strings.Trim(get("penalty"), " %"), ",", ".", 1), "0"), 64)
	if err != nil {
		return a, fault.New(fault.Invalid, "assignment.bad_penalty")
	}
	a.LatePenalty = penalty / 100
	if a.OpensAt, err = f.moment("opens", a.OpensAt); err != nil {
		return a, err
	}
	if a.Deadline, err = f.moment("deadline", a.Deadline); err != nil {
		return a, err
	}
	var read bool
	if a.Points, read = site.TypedNumber(get("points")); !read {
		return a, fault.New(fault.Invalid, "assignment.bad_points", "Max", assignments.MaxPoints)
	}
	passMark, read := site.TypedNumber(cmp.Or(strings.TrimSpace(get("pass_mark")), "0"))
	if !read {
		return a, fault.New(fault.Invalid, "assignment.bad_pass_mark")
	}
	a.PassMark, a.RequiresDefence = passMark/100, get("defence") != ""
	a.GroupDates, err = f.groupDates()
	return a, err
}

func groupField(name string, groupID int64) string {
	return name + "." + strconv.FormatInt(groupID, 10)
}

// groupDates reads the dates of the groups that are ticked.
func (f assignmentForm) groupDates() (list []store.GroupDates, err error) {
	for _, group := range f.AllGroups {
		if !slices.Contains(f.Values["group"], strconv.FormatInt(group.ID, 10)) {
			continue
		}
		own := f.DatesOf(group.ID)
		if own.GroupOpensAt, err = f.moment(groupField("opens", group.ID), own.GroupOpensAt); err != nil {
			return nil, err
		}
		if own.GroupDeadline, err = f.moment(groupField("deadline", group.ID), own.GroupDeadline); err != nil {
			return nil, err
		}
		if own != (store.Dates{}) {
			list = append(list, store.GroupDates{GroupID: group.ID, Dates: own})
		}
	}
	return list, nil
}

// moment keeps the stored time if its field is untouched, as the field drops the seconds.
func (f assignmentForm) moment(name string, stored *time.Time) (*time.Time, error) {
	if f.Values.Get(name) == localtime.Field(stored, f.Course.TimeZone) {
		return stored, nil
	}
	return localtime.Parse(f.Values.Get(name), f.Course.TimeZone)
}
