package drawing

import (
	"encoding/xml"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
)

func TestEveryLabsDrawingIsWellFormed(t *testing.T) {
	spoilt := regexp.MustCompile(`NaN|Inf|style=|%!`)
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
				svg := string(SVG(figure, "uk"))
				if svg != "" && (xml.Unmarshal([]byte(svg), new(struct{})) != nil || spoilt.MatchString(svg)) {
					t.Errorf("%s %s: malformed drawing %s", lab.ID, variant.ID, svg)
				}
			}
		}
	}
}

var corner = []grader.FigurePoint{{ID: "O", Fixed: true}, {ID: "N", X: 100}, {ID: "E", Y: 100}}

func TestSolvedFigures(t *testing.T) {
	for name, test := range map[string]struct {
		figure grader.Figure
		want   []string
	}{
		"names stay text": {grader.Figure{Points: []grader.FigurePoint{{ID: `<b>"`}}}, []string{">&lt;b&gt;&#34;</text>"}},
		"corrections": {
			grader.Figure{Points: corner, Lines: []grader.FigureLine{{From: "O", To: "N", Label: "1"}}, Corrections: []grader.Text{{UK: "+1,5 мм"}}},
			[]string{`data-observation="0"`, ">+1,5 мм</text>"},
		},
		"ellipse": {
			grader.Figure{Points: corner, Ellipses: []grader.FigureEllipse{{Point: "N", Major: 0.004, Minor: 0.002, Azimuth: math.Pi / 6}}},
			[]string{`rx="17.0" ry="34.0"`, "rotate(30.0)", ">5 мм у масштабі"},
		},
		"interval": {
			grader.Figure{Series: []float64{0, 4, 8}, Interval: []float64{2, 4, 6}, SeriesUnit: grader.Text{UK: "мм"}},
			[]string{`class="interval" y="50.0" width="380" height="100.0"`, "2 мм; 4 мм; 6 мм"},
		},
	} {
		for _, want := range test.want {
			if svg := string(SVG(test.figure, "uk")); !strings.Contains(svg, want) {
				t.Errorf("%s: no %s in %s", name, want, svg)
			}
		}
	}
	if svg := SVG(grader.Figure{}, "uk"); svg != "" {
		t.Errorf("the zero figure gives %s", svg)
	}
}
