package courses

import (
	"slices"

	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

// match finds who each line is, and returns the known students who are in none. A record book or an
// e-mail is looked for in the whole course; a bare name only in its own group, and then among former students.
func (p RosterPlan) match(known []store.Student, elsewhere []store.User) []store.Student {
	var lines []*PlanLine
	for _, group := range p.Groups {
		for i := range group.Lines {
			lines = append(lines, &group.Lines[i])
		}
	}
	known = matchLines(lines, known, roster.MatchIdentifiers, func(store.Student) bool { return true })
	for _, group := range p.Groups {
		own := slices.DeleteFunc(slices.Clone(lines), func(line *PlanLine) bool { return line.Group != group.Group.Name })
		known = matchLines(own, known, roster.Match, group.holds)
	}
	known = matchLines(lines, known, roster.Match, func(s store.Student) bool { return s.GroupID == 0 })
	byName := map[string][]store.User{}
	for _, user := range elsewhere {
		byName[roster.Key(user.Name)] = append(byName[roster.Key(user.Name)], user)
	}
	// Another faculty may use the same record-book numbers, so here the name must agree too.
	for _, line := range lines {
		key := roster.Key(line.Name)
		i := slices.IndexFunc(byName[key], func(u store.User) bool { return sharesIdentifier(u, line.Student) })
		if i >= 0 && line.UserID == 0 {
			line.Was.User, line.UserID, line.Change = byName[key][i], byName[key][i].ID, StudentLinked
			byName[key] = slices.Delete(byName[key], i, i+1)
		}
	}
	return known
}

// matchLines matches the lines that are still open to the eligible students, and returns the students left over.
func matchLines(
	lines []*PlanLine, known []store.Student, match func(known, listed []roster.Student) []int, eligible func(store.Student) bool,
) []store.Student {
	open := slices.DeleteFunc(slices.Clone(lines), func(line *PlanLine) bool { return line.UserID != 0 })
	pool := slices.DeleteFunc(slices.Clone(known), func(s store.Student) bool { return !eligible(s) })
	listed := make([]roster.Student, len(open))
	for i, line := range open {
		listed[i] = line.Student
	}
	taken := map[int64]bool{}
	for i, j := range match(asListed(pool), listed) {
		if j != roster.New {
			open[i].Was, open[i].UserID, open[i].Change = pool[j], pool[j].ID, StudentUpdated
			taken[pool[j].ID] = true
		}
	}
	return slices.DeleteFunc(known, func(s store.Student) bool { return taken[s.ID] })
}
