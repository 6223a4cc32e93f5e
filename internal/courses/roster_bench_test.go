package courses_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

func simulatedList(groups, size int) string {
	var list strings.Builder
	list.WriteString("Group;Name;Record book\n")
	for i := range groups * size {
		fmt.Fprintf(&list, "SIM-%d;Simulated student %02d;%06d\n", i/size+1, i%size+1, i+1)
	}
	return list.String()
}

// BenchmarkSetUpASemester imports four groups of thirty and gives them generated variants of every lab.
func BenchmarkSetUpASemester(b *testing.B) {
	w := coursetest.New(b)
	for b.Loop() {
		d := coursetest.Desk{World: w, Taught: w.Class(0)}
		var groupIDs []int64
		for _, group := range d.ImportList(simulatedList(4, 30), "").Groups {
			groupIDs = append(groupIDs, group.Group.ID)
		}
		for _, lab := range grader.Labs() {
			d.Update(d.Assign(d.Taught, lab.ID, coursetest.ByRule(store.Generated)), groupIDs...)
		}
	}
}

func BenchmarkImportTheLongestListTwice(b *testing.B) {
	w, list := coursetest.New(b), simulatedList(roster.MaxStudents/25, 25)
	for b.Loop() {
		d := coursetest.Desk{World: w, Taught: w.Class(0)}
		d.ImportList(list, "")
		d.ImportList(list, "")
	}
}
