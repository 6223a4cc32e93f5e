package teacher

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/web/internal/site"
)

// maxShownNotes bounds the passed-over rows that a preview lists.
const maxShownNotes = 100

// A carriedList goes from the preview to the import in a hidden field, so that the server keeps nothing in between.
type carriedList struct {
	Students []roster.Student
	Notes    []roster.Note
	Group    string
	// MoreNotes counts the notes left out.
	MoreNotes int
}

type importPage struct {
	courses.Roster
	List    carriedList
	Carried string
	Group   string
	Plan    courses.RosterPlan
	// Offers are the assignments that a new group can get.
	Offers []assignments.Offer
}

// Absent counts the students whom the list leaves out.
func (p importPage) Absent() (n int) {
	for _, group := range p.Plan.Groups {
		n += len(group.Absent)
	}
	return n
}

// AddsGroups reports whether the import makes a group.
func (p importPage) AddsGroups() bool {
	return slices.ContainsFunc(p.Plan.Groups, func(group courses.GroupPlan) bool { return group.Group.ID == 0 })
}

// postedRoster reads the list from a preview's hidden field, a file or pasted text.
func postedRoster(c *site.Context) (list carriedList, err error) {
	if carried := c.FormValue("list"); carried != "" {
		// Counting first keeps a body of empty objects from filling the memory.
		if strings.Count(carried, ",") > 16*roster.MaxStudents || json.Unmarshal([]byte(carried), &list) != nil ||
			slices.ContainsFunc(list.Notes, func(note roster.Note) bool { return !slices.Contains(roster.Reasons, note.Reason) }) {
			return list, site.ErrBadRequest
		}
		return list, nil
	}
	data, _, err := c.Upload("file")
	if pasted := c.FormValue("names"); err != nil {
		data = []byte(pasted)
	} else if strings.TrimSpace(pasted) != "" {
		return list, fault.New(fault.Invalid, "import.both")
	}
	read, err := roster.Read(data)
	if refusal, ok := errors.AsType[*tabular.Error](err); ok {
		return list, fault.Worded(fault.Invalid, refusal.UK, strings.ToUpper(refusal.EN[:1])+refusal.EN[1:]+".")
	}
	shown := min(len(read.Notes), maxShownNotes)
	for i, note := range read.Notes[:shown] {
		read.Notes[i].Text = fmt.Sprintf("%.120s", note.Text)
	}
	return carriedList{read.Students, read.Notes[:shown], read.Group, len(read.Notes) - shown}, err
}

func (s *pages) previewRoster(c *site.Context) (err error) {
	page := importPage{Group: c.FormValue("group")}
	if page.Roster, err = rosterScreen.Load(s, c); err != nil {
		return err
	}
	if page.List, err = postedRoster(c); err != nil {
		return c.Refuse(err, rosterScreen.Name, page.Roster)
	}
	carried, err := json.Marshal(page.List)
	if err != nil {
		return err
	}
	page.Carried, page.Group = string(carried), cmp.Or(page.Group, page.List.Group)
	list := courses.RosterImport{Students: page.List.Students, Group: page.Group}
	if page.Plan, err = s.courses.PreviewRoster(c.Ctx, c.Actor, page.Course.ID, list); err != nil {
		page.Plan = courses.RosterPlan{}
		return c.Refuse(err, "teacher/import", page)
	}
	views, err := s.assignments.List(c.Ctx, c.Actor, page.Course.ID)
	if err != nil {
		return err
	}
	page.Offers = assignments.Offers(views, c.Site.Now())
	return c.Show("teacher/import", page)
}

func (s *pages) importRoster(c *site.Context) error {
	// A group renamed after the preview may be another one, with other students to update or remove.
	if form := c.Request().PostForm; form.Has("previewed") && form.Get("previewed") != form.Get("group") {
		return s.previewRoster(c)
	}
	posted, err := postedRoster(c)
	if err != nil {
		return rosterScreen.Refuse(s, c, err)
	}
	list := courses.RosterImport{
		Students: posted.Students, Group: c.FormValue("group"),
		RemoveAbsent: c.Ticked("remove_absent"), GiveAssignments: c.Ticked("give_assignments"), Give: c.IDFields("give"),
	}
	for _, index := range c.IDFields("skip") {
		list.Skip = append(list.Skip, int(index))
	}
	plan, err := s.courses.ImportRoster(c.Ctx, c.Actor, c.ID("course"), list)
	if err != nil {
		return rosterScreen.Refuse(s, c, err)
	}
	next := site.CoursePath(c.ID("course")) + "/students"
	if len(plan.Groups) == 1 {
		next = site.PathTo("groups", plan.Groups[0].Group.ID)
	}
	return c.Done(next, "import.done", "Added", plan.Count(courses.StudentAdded, courses.StudentLinked, courses.StudentRestored),
		"Updated", plan.Count(courses.StudentUpdated, courses.StudentMoved), "Same", plan.Count(courses.StudentUnchanged))
}
