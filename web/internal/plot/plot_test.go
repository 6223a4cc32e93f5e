package plot

import (
	"encoding/xml"
	"strings"
	"testing"
)

type drawn struct {
	Label string `xml:"aria-label,attr"`
	Bars  []struct {
		Height float64 `xml:"height,attr"`
		Title  string  `xml:"title"`
	} `xml:"rect"`
}

func parse(t *testing.T, svg string) (d drawn) {
	t.Helper()
	if err := xml.Unmarshal([]byte(svg), &d); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "%!") {
		t.Fatalf("%v in %s", err, svg)
	}
	return d
}

func TestBarsAreInProportionAndTextStaysText(t *testing.T) {
	chart := Chart{Summary: `"<b>`, Points: []Point{{"<", "a&b", 10, "10"}, {"", "", 0, "0"}, {"", "c", 5, "5"}}}
	d := parse(t, string(chart.Bars()))
	if d.Label != `"<b>` || len(d.Bars) != 2 || d.Bars[0].Title != "a&b: 10" || d.Bars[0].Height != 2*d.Bars[1].Height {
		t.Errorf("got %+v", d)
	}
	parse(t, string(Chart{}.Bars()))
}

func TestRoundCeiling(t *testing.T) {
	for most, want := range map[float64]float64{0: 2, 1: 2, 3: 4, 19: 20, 20: 20, 21: 40, 750: 800} {
		if got := roundCeiling(most); got != want {
			t.Errorf("roundCeiling(%v) = %v, want %v", most, got, want)
		}
	}
}
