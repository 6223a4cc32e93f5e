package catalogue

import (
	"slices"
	"testing"

	"github.com/korelat/korelat/grader"
)

func TestSyllabusPlacesEveryBuiltInLab(t *testing.T) {
	choices, firsts := []LabChoice{{Reference: "own-1"}}, map[grader.Text]bool{}
	for _, lab := range grader.Labs() {
		place := PlacementOf(lab.ID)
		texts := append([]grader.Text{place.Topic, place.Source}, place.Questions...)
		if len(place.Questions) < 5 || slices.ContainsFunc(texts, func(text grader.Text) bool { return text.UK == "" || text.EN == "" }) {
			t.Fatalf("syllabus.toml lacks the topic, source or questions of %s", lab.ID)
		}
		if firsts[place.Questions[0]] {
			t.Errorf("%s has no questions of its own", lab.ID)
		}
		choices, firsts[place.Questions[0]] = append(choices, LabChoice{Reference: lab.ID}), true
	}
	sorted := InTeachingOrder(choices)
	at := func(id string) int {
		return slices.IndexFunc(sorted, func(c LabChoice) bool { return c.Reference == id })
	}
	if at("mean") > at("levelling") || at("levelling") > at("intersection") || at("own-1") != len(sorted)-1 {
		t.Errorf("the order is %v", sorted)
	}
}
