package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/tabular"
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
func postedRoster(c echo.Context) (list carriedList, err error) {
	if carried := c.FormValue("list"); carried != "" {
		// Counting first keeps a body of empty objects from filling the memory.
		if strings.Count(carried, ",") > 16*roster.MaxStudents || json.Unmarshal([]byte(carried), &list) != nil ||
			slices.ContainsFunc(list.Notes, func(note roster.Note) bool { return !slices.Contains(roster.Reasons, note.Reason) }) {
			return list, errBadRequest
		}
		return list, nil
	}
	data, _, err := upload(c, "file")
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

func (s *server) previewRoster(c echo.Context) (err error) {
	page := importPage{Group: c.FormValue("group")}
	if page.Roster, err = rosterScreen.load(s, c); err != nil {
		return err
	}
	if page.List, err = postedRoster(c); err != nil {
		return s.refuse(c, err, rosterScreen.name, page.Roster)
	}
	carried, err := json.Marshal(page.List)
	if err != nil {
		return err
	}
	page.Carried, page.Group = string(carried), cmp.Or(page.Group, page.List.Group)
	list := courses.RosterImport{Students: page.List.Students, Group: page.Group}
	if page.Plan, err = s.service.Courses.PreviewRoster(c.Request().Context(), actorOf(c), page.Course.ID, list); err != nil {
		page.Plan = courses.RosterPlan{}
		return s.refuse(c, err, "roster/import", page)
	}
	return s.render(c, "roster/import", page)
}

func (s *server) importRoster(c echo.Context) error {
	// A group renamed after the preview may be another one, with other students to update or remove.
	if form := c.Request().PostForm; form.Has("previewed") && form.Get("previewed") != form.Get("group") {
		return s.previewRoster(c)
	}
	posted, err := postedRoster(c)
	if err != nil {
		return rosterScreen.refuse(s, c, err)
	}
	list := courses.RosterImport{
		Students: posted.Students, Group: c.FormValue("group"),
		RemoveAbsent: tickedField(c, "remove_absent"), GiveAssignments: tickedField(c, "give_assignments"),
	}
	for _, index := range formIDs(c, "skip") {
		list.Skip = append(list.Skip, int(index))
	}
	plan, err := s.service.Courses.ImportRoster(c.Request().Context(), actorOf(c), idParam(c, "course"), list)
	if err != nil {
		return rosterScreen.refuse(s, c, err)
	}
	next := coursePath(idParam(c, "course")) + "/students"
	if len(plan.Groups) == 1 {
		next = pathTo("groups", plan.Groups[0].Group.ID)
	}
	return s.done(c, next, "import.done", "Added", plan.Count(courses.StudentAdded, courses.StudentLinked, courses.StudentRestored),
		"Updated", plan.Count(courses.StudentUpdated, courses.StudentMoved), "Same", plan.Count(courses.StudentUnchanged))
}
