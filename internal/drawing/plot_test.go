package drawing

import (
	"encoding/xml"
	"regexp"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/grader/display"
)

func TestAPlotIsDrawnToScaleAndDescribed(t *testing.T) {
	name := grader.Text{EN: `<b>"`}
	svg := string(SVG(grader.Figure{Plot: &grader.Plot{XTitle: name, YTitle: name, Layers: []grader.PlotLayer{
		{Kind: display.PlotBars, Title: name, X: []float64{1, 3}, Y: []float64{2, 4}},
		{Kind: display.PlotLine, X: []float64{4, 0}, Y: []float64{4, 0}},
		{Kind: display.PlotPoints, X: []float64{2}, Y: []float64{1}},
	}}}, "en"))
	for _, want := range []string{
		"M0.0 200.0V100.0h190.0V200.0ZM190.0 200.0V0.0h190.0V200.0Z", `d="M0.0 200.0L380.0 0.0"`, `cx="190.0" cy="150.0"`,
		"Bars, &lt;b&gt;&#34;: 1 → 2; 3 → 4. A line: 0 → 0; 4 → 4.",
	} {
		if !strings.Contains(svg, want) || strings.Contains(svg, "<b>") {
			t.Errorf("no %s in %s", want, svg)
		}
	}
}

func TestAPlotTakesAnyFiniteNumbers(t *testing.T) {
	spoilt := regexp.MustCompile(`NaN|Inf|%!`)
	for _, values := range [][]float64{{0}, {7, 7}, {-1e15, 1e15}, {1e15, 1e15 - 1}, {0, 5e-324}, {1e-300}, {-1e15}, {3637412.518, 3637412.519}} {
		for _, kind := range []display.PlotKind{display.PlotPoints, display.PlotLine, display.PlotBars} {
			svg := string(SVG(grader.Figure{Plot: &grader.Plot{Layers: []grader.PlotLayer{{Kind: kind, X: values, Y: values}}}}, "uk"))
			if xml.Unmarshal([]byte(svg), new(struct{})) != nil || spoilt.MatchString(svg) || len(svg) > 6000 {
				t.Errorf("%s of %v: %s", kind, values, svg)
			}
		}
	}
}
