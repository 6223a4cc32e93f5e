package sketch_test

import (
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/drawing"
	"github.com/korelat/korelat/internal/drawing/sketch"
)

func TestEveryLabsLabelsAreClearOfEachOther(t *testing.T) {
	for _, lab := range grader.Labs() {
		generated, err := lab.Generate("drawings", 3)
		if err != nil {
			t.Fatal(err)
		}
		for _, variant := range append(generated, lab.Example()) {
			worksheet, err := lab.Worksheet(variant)
			if err != nil {
				t.Fatal(err)
			}
			for _, figure := range []grader.Figure{worksheet.Figure(), worksheet.Solved()} {
				if count := sketch.Overlaps(drawing.Network(figure, "uk")); count > 0 {
					t.Errorf("%s %s: %d pairs of labels overlap", lab.ID, variant.ID, count)
				}
			}
		}
	}
}
