package courses

import (
	"cmp"
	"context"
	"slices"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// A RosterImport is a list of students to be brought into a course.
type RosterImport struct {
	Students []roster.Student
	// Group is the group that they go to. A list that names several groups needs it only for rows that name none.
	Group string
	// Skip has the places in Students of those who are to be left as they are.
	Skip []int
	// RemoveAbsent takes off the list those students of its groups who are not in it. Their work is kept.
	RemoveAbsent bool
	// GiveAssignments sets all the course's assignments to each group that the import creates.
	GiveAssignments bool
	// Give has the ids of those to set to them, if not all.
	Give []int64
}

// A RosterChange is what an import does with a student.
type RosterChange string

// The changes.
const (
	StudentAdded     RosterChange = "added"
	StudentLinked    RosterChange = "linked" // added, with the account they have in another of the teacher's courses
	StudentUpdated   RosterChange = "updated"
	StudentUnchanged RosterChange = "unchanged"
	StudentMoved     RosterChange = "moved"
	StudentRestored  RosterChange = "restored"
)

// A RosterPlan is what an import will do, or has done.
type RosterPlan struct{ Groups []GroupPlan }

// A GroupPlan is an import's part in one group. A group that is still to be made has no id.
type GroupPlan struct {
	Group store.Group
	Lines []PlanLine
	// Absent are the group's students who are not in the list, with the numbers they will have if they stay.
	Absent []store.Student
}

// A PlanLine is a student as the import leaves them.
type PlanLine struct {
	roster.Student
	// Index is the student's place in RosterImport.Students.
	Index  int
	UserID int64
	Change RosterChange
	// Was is the student before the import.
	Was store.Student
}

// Count returns how many students have a change.
func (p RosterPlan) Count(changes ...RosterChange) int {
	n := 0
	for _, group := range p.Groups {
		for _, line := range group.Lines {
			if slices.Contains(changes, line.Change) {
				n++
			}
		}
	}
	return n
}

func planRoster(ctx context.Context, q *store.Queries, actor access.Actor, courseID int64, list RosterImport) (RosterPlan, error) {
	groups, err := q.Groups(ctx, courseID)
	if err != nil {
		return RosterPlan{}, err
	}
	plan, err := groupLines(groups, list)
	if err != nil {
		return plan, err
	}
	known, err := q.EveryStudent(ctx, courseID)
	if err != nil {
		return plan, err
	}
	elsewhere, err := q.StudentsElsewhere(ctx, actor.ID, courseID)
	if err != nil {
		return plan, err
	}
	known = plan.match(known, elsewhere)
	plan.skip(list.Skip)
	for i := range plan.Groups {
		group := &plan.Groups[i]
		for _, student := range known {
			if slices.ContainsFunc(group.Lines, func(line PlanLine) bool { return sharesIdentifier(student.User, line.Student) }) {
				return plan, fault.New(fault.Conflict, "roster.identifier_taken", "Name", student.Name)
			}
			if group.holds(student) {
				group.Absent = append(group.Absent, student)
			}
		}
		group.number()
		group.settle()
	}
	return plan, nil
}

// groupLines checks the students and sorts them into groups.
func groupLines(groups []store.Group, list RosterImport) (plan RosterPlan, err error) {
	if n := len(list.Students); n == 0 || n > roster.MaxStudents {
		return plan, fault.New(fault.Invalid, "import.size", "Max", roster.MaxStudents)
	}
	if list.Group, err = tidy.Optional(list.Group); err != nil {
		return plan, err
	}
	first := list.Students[0].Group
	several := slices.ContainsFunc(list.Students, func(s roster.Student) bool { return roster.Key(s.Group) != roster.Key(first) })
	owners := map[string]string{}
	for index, student := range list.Students {
		if student, err = cleanStudent(student); err != nil {
			return plan, err
		}
		for _, id := range []string{roster.BookKey(student.RecordBook), student.Email} {
			if owner, taken := owners[id]; taken && id != "" {
				return plan, fault.New(fault.Invalid, "roster.identifier_taken", "Name", owner)
			}
			owners[id] = student.Name
		}
		name := cmp.Or(list.Group, student.Group)
		if several {
			name = cmp.Or(student.Group, list.Group)
		}
		if name == "" && len(groups) == 1 {
			name = groups[0].Name
		} else if name == "" {
			return plan, fault.New(fault.Invalid, "import.which_group")
		}
		group, found := findGroup(groups, name)
		if !found {
			group = store.Group{Name: name}
			if groups = append(groups, group); len(groups) > maxGroups {
				return plan, fault.New(fault.Invalid, "roster.too_many_groups", "Max", maxGroups)
			}
		}
		at := slices.IndexFunc(plan.Groups, func(p GroupPlan) bool { return p.Group == group })
		if at < 0 {
			at, plan.Groups = len(plan.Groups), append(plan.Groups, GroupPlan{Group: group})
		}
		student.Group = group.Name
		plan.Groups[at].Lines = append(plan.Groups[at].Lines, PlanLine{Student: student, Index: index, Change: StudentAdded})
	}
	return plan, nil
}

// skip drops lines, but keeps those of the group's own students as they are, who would otherwise count as absent.
func (p *RosterPlan) skip(indexes []int) {
	for i := range p.Groups {
		group := &p.Groups[i]
		var kept []PlanLine
		for _, line := range group.Lines {
			if slices.Contains(indexes, line.Index) {
				if !group.holds(line.Was) {
					continue
				}
				line.Student = asListed([]store.Student{line.Was})[0]
			}
			kept = append(kept, line)
		}
		group.Lines = kept
	}
	p.Groups = slices.DeleteFunc(p.Groups, func(group GroupPlan) bool { return len(group.Lines) == 0 })
}

func (g *GroupPlan) holds(student store.Student) bool {
	return student.GroupID != 0 && student.GroupID == g.Group.ID
}

func asListed(students []store.Student) []roster.Student {
	listed := make([]roster.Student, len(students))
	for i, s := range students {
		listed[i] = roster.Student{Name: s.Name, Number: s.ListNumber, Group: s.GroupName, RecordBook: s.RecordBook, Email: s.Email}
	}
	return listed
}

// number gives everybody in the group a number of their own. The list's numbers come first, unless
// it is only an addition to the group; then the numbers that students have; the rest follow on.
func (g *GroupPlan) number() {
	staying := len(slices.DeleteFunc(slices.Clone(g.Lines), func(line PlanLine) bool { return !g.holds(line.Was) }))
	type claim struct {
		number *int
		wanted int
	}
	var listed, held []claim
	for i := range g.Lines {
		line := &g.Lines[i]
		listed = append(listed, claim{&line.Number, line.Number})
		if g.holds(line.Was) {
			held = append(held, claim{&line.Number, line.Was.ListNumber})
		}
	}
	for i := range g.Absent {
		held = append(held, claim{&g.Absent[i].ListNumber, g.Absent[i].ListNumber})
	}
	claims := slices.Concat(listed, held)
	if staying < len(g.Absent) {
		claims = slices.Concat(held, listed)
	}
	for _, c := range claims {
		*c.number = 0
	}
	taken, highest := map[int]bool{0: true}, 0
	for _, c := range claims {
		if *c.number == 0 && !taken[c.wanted] {
			*c.number, taken[c.wanted], highest = c.wanted, true, max(highest, c.wanted)
		}
	}
	for _, c := range claims {
		if *c.number == 0 {
			highest++
			*c.number = highest
		}
	}
}

// settle keeps the details that the list leaves out, and names each change.
func (g *GroupPlan) settle() {
	for i := range g.Lines {
		line := &g.Lines[i]
		was := line.Was
		line.Student = roster.Fuller(asListed([]store.Student{was})[0], line.Student)
		switch {
		case line.Change != StudentUpdated:
		case was.GroupID == 0:
			line.Change = StudentRestored
		case was.GroupID != g.Group.ID:
			line.Change = StudentMoved
		case line.Name == was.Name && line.RecordBook == was.RecordBook && line.Email == was.Email && line.Number == was.ListNumber:
			line.Change = StudentUnchanged
		}
	}
}
