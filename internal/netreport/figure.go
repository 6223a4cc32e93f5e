package netreport

import (
	"cmp"
	"math"
	"math/cmplx"
	"strconv"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/drawing/sketch"
)

const (
	degree = math.Pi / 180
	// mostDrawnSuspects keeps the worst ones in sight when a blunder has spoilt many.
	mostDrawnSuspects = 20
)

// figure has one thin line for each pair of points that observations join, and the suspects on top. The legend explains it.
func (d document) figure() (figure sketch.Network, legend []string) {
	index := make(map[string]int, len(d.Points))
	for i, p := range d.Points {
		index[p.ID] = i
	}
	lines := d.lines(index)
	known := d.places(index)
	for i, at := range sketch.Arrange(len(d.Points), lines, known) {
		p := d.Points[i]
		fixed := p.Plane == adjust.Fixed || p.Plane == "" && p.Height == adjust.Fixed
		figure.Points = append(figure.Points, sketch.Point{ID: p.ID, X: real(at), Y: imag(at), Fixed: fixed})
		if e := p.Ellipse; e != nil {
			figure.Ellipses = append(figure.Ellipses, sketch.Ellipse{Point: p.ID, Major: e.Major, Minor: e.Minor, Azimuth: e.Azimuth * degree})
		}
	}
	suspects := d.suspects()
	flagged := d.flag(&figure, suspects[:min(len(suspects), mostDrawnSuspects)])
	for _, l := range lines {
		if from, to := d.Points[l[0]].ID, d.Points[l[1]].ID; flagged[pair(from, to)] == 0 {
			figure.Lines = append(figure.Lines, sketch.Line{From: from, To: to, Observation: -1})
		}
	}

	note := func(applies bool, uk, en string) {
		if applies {
			legend = append(legend, d.say(uk, en))
		}
	}
	note(len(known) > 0, "Північ угорі.", "North is up.")
	note(true, "Трикутники — вихідні пункти, кола — решта.", "Triangles are fixed points, and circles the rest.")
	note(len(known) < len(d.Points), "Пункти без координат розміщено схематично.", "Points with no coordinates are placed schematically.")
	note(len(d.bearings().rows) > 0, "Відстані до пунктів, що є лише напрямами, умовні.",
		"Points that are only directions are at no true distance.")
	note(len(figure.Ellipses) > 0, "Середні еліпси похибок мають власний масштаб.", "The standard error ellipses have a scale of their own.")
	note(len(suspects) > 0, "Найпідозріліші виміри виділено й підписано номерами.", "The worst suspects are bold, with their numbers.")
	return figure, legend
}

func pair(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

// lines returns each pair of points that an observation joins, once.
func (d document) lines(index map[string]int) (lines [][2]int) {
	met := map[[2]string]bool{}
	for _, o := range d.Observations {
		for _, end := range [...]string{o.Back, o.To} {
			if end != "" && !met[pair(o.From, end)] {
				met[pair(o.From, end)] = true
				lines = append(lines, [2]int{index[o.From], index[end]})
			}
		}
	}
	return lines
}

// places returns what is known of the points' places. A direction ends a little way from its station.
func (d document) places(index map[string]int) map[int]complex128 {
	known := map[int]complex128{}
	var last complex128
	for i, p := range d.Points {
		if p.Place != nil {
			known[i], last = *p.Place, *p.Place
		}
	}
	var extent float64
	for _, at := range known {
		extent = max(extent, cmplx.Abs(at-last))
	}
	if extent == 0 {
		// Exporters write 0, 0 for the points of a levelling network.
		if extent = 1; len(known) > 1 {
			clear(known)
		}
	}
	reach := extent / math.Sqrt(float64(max(len(known)-1, 1)))
	for i, p := range d.Points {
		if p.Bearing == nil {
			continue
		}
		station := index[p.Bearing.From]
		if _, ok := known[station]; !ok {
			last += complex(0, 3*reach)
			known[station] = last
		}
		known[i] = known[station] + cmplx.Rect(0.8*reach, p.Bearing.Azimuth*degree)
	}
	return known
}

// flag draws suspects. Those on one line share it, and it returns that line's number, from 1, for each such pair.
func (d document) flag(figure *sketch.Network, suspects []int) map[[2]string]int {
	flagged := map[[2]string]int{}
	for _, i := range suspects {
		o, label := d.Observations[i], d.say("№ ", "no. ")+strconv.Itoa(i+1)
		switch line := flagged[pair(o.From, o.To)]; {
		case o.Kind == adjust.Angle:
			from, to := o.Back, o.To
			if o.Anticlockwise {
				from, to = to, from
			}
			figure.Angles = append(figure.Angles, sketch.Angle{At: o.From, From: from, To: to, Label: label, Observation: i})
		case line > 0:
			figure.Lines[line-1].Label += ", " + strconv.Itoa(i+1)
		default:
			// An observed coordinate is a line of no length, so its number stands by the point.
			figure.Lines = append(figure.Lines, sketch.Line{From: o.From, To: cmp.Or(o.To, o.From), Label: label, Observation: i})
			flagged[pair(o.From, o.To)] = len(figure.Lines)
		}
	}
	return flagged
}
