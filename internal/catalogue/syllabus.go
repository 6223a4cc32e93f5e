package catalogue

import (
	_ "embed"
	"slices"
	"sync"

	"github.com/BurntSushi/toml"

	"github.com/korelat/korelat/grader"
)

//go:embed syllabus.toml
var syllabusFile string

// A Placement is where a built-in lab stands in the course. Any other lab has the zero value.
type Placement struct {
	Topic, Source grader.Text
	// Order counts from 1, in teaching order.
	Order     int
	Questions []grader.Text
}

type pair [2]string

func (p pair) text() grader.Text { return grader.Text{UK: p[0], EN: p[1]} }

var syllabus = sync.OnceValue(func() map[string]Placement {
	var file struct {
		Sources map[string]pair
		Topic   []struct {
			Title     pair
			Questions []pair
			Lab       []struct {
				ID, Source string
				Questions  []pair
			}
		}
	}
	if _, err := toml.Decode(syllabusFile, &file); err != nil {
		panic(err) // the file is embedded, and a test reads it
	}
	placements := map[string]Placement{}
	for _, topic := range file.Topic {
		for _, lab := range topic.Lab {
			place := Placement{Topic: topic.Title.text(), Source: file.Sources[lab.Source].text(), Order: len(placements) + 1}
			for _, question := range slices.Concat(lab.Questions, topic.Questions) {
				place.Questions = append(place.Questions, question.text())
			}
			placements[lab.ID] = place
		}
	}
	return placements
})

// PlacementOf finds a lab in the syllabus by its reference.
func PlacementOf(reference string) Placement { return syllabus()[reference] }

// InTeachingOrder sorts labs by the syllabus, with those that it does not know last.
func InTeachingOrder(labs []LabChoice) []LabChoice {
	rank := func(lab LabChoice) int {
		if order := PlacementOf(lab.Reference).Order; order > 0 {
			return order
		}
		return len(syllabus()) + 1
	}
	return slices.SortedStableFunc(slices.Values(labs), func(a, b LabChoice) int { return rank(a) - rank(b) })
}
