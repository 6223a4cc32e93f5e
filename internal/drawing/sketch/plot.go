package sketch

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

const plotWidth, plotHeight = 380.0, 200.0

// A Plot is layers on one pair of axes.
type Plot struct {
	XTitle, YTitle string
	Layers         []Layer
}

// A Layer has at least one point, and only finite numbers.
type Layer struct {
	Kind  Kind
	Title string
	X, Y  []float64
}

// A Kind is how a layer is drawn.
type Kind string

// The kinds.
const (
	Dots     Kind = "points"
	Polyline Kind = "line"
	Bars     Kind = "bars"
)

// An axis runs from one round value to another, in whole steps.
type axis struct {
	step, first float64
	steps       int
}

func axisOver(values []float64, leastStep float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	step := max(roundStep(max(high-low, 1e-9*math.Abs(high), 1e-12)/3), leastStep)
	if low == high {
		step = roundStep(cmp.Or(max(math.Abs(high)/10, leastStep), 1) + 1e-12)
	}
	first := math.Floor(low / step)
	return axis{step, first, max(int(math.Ceil(high/step)-first), 1)}
}

// share is 0 at the axis's start and 1 at its end.
func (a axis) share(value float64) float64 { return (value/a.step - a.first) / float64(a.steps) }

func (a axis) tick(i int) float64 { return (a.first + float64(i)) * a.step }

func (a axis) label(i int, language string) string {
	return withDecimals(a.tick(i), max(0, int(math.Ceil(-math.Log10(a.step)-1e-9))), language)
}

func (a axis) height(value float64) float64 { return plotHeight * (1 - a.share(value)) }

// drawRules draws the upright axis as level lines, with its title above them.
func (c *canvas) drawRules(up axis, title string) {
	for i := range up.steps + 1 {
		class, text, y := "rule", up.label(i, c.language), up.height(up.tick(i))
		if up.tick(i) == 0 {
			class = "axis"
		}
		c.printf(`<path class="%s" d="M0 %.1fh%g"/>`, class, y, plotWidth)
		c.caption(label{note: text}.beside(vec{0, y}, vec{-1, 0}, 5), text)
	}
	c.cover(box{centre: vec{plotWidth, 0}})
	c.captionFrom(vec{-20, -20}, title)
}

func (c *canvas) drawTicks(along axis, title string) {
	widest := label{note: along.label(along.steps, c.language) + "−0"}.half().x * 2
	every := int(widest*float64(along.steps)/plotWidth) + 1
	for i := 0; i <= along.steps; i += every {
		x := plotWidth * along.share(along.tick(i))
		c.printf(`<path class="axis" d="M%.1f %gv4"/>`, x, plotHeight)
		c.caption(vec{x, plotHeight + 16}, along.label(i, c.language))
	}
	c.caption(vec{plotWidth / 2, plotHeight + 34}, title)
}

// barWidth is the least distance between two bars, so that a histogram's classes touch.
func (l Layer) barWidth() float64 {
	places, width := slices.Compact(slices.Sorted(slices.Values(l.X))), math.Inf(1)
	if len(places) == 1 {
		return 1
	}
	for i := range places[1:] {
		width = min(width, places[i+1]-places[i])
	}
	return width
}

func (p Plot) axes() (along, up axis) {
	var xs, ys []float64
	leastStep := 1.0 // numbered points get no ticks between their numbers
	for _, l := range p.Layers {
		xs, ys = append(xs, l.X...), append(ys, l.Y...)
		if l.Kind == Bars {
			xs, ys = append(xs, slices.Min(l.X)-l.barWidth()/2, slices.Max(l.X)+l.barWidth()/2), append(ys, 0)
		}
		if slices.ContainsFunc(l.X, func(x float64) bool { return x != math.Round(x) }) {
			leastStep = 0
		}
	}
	return axisOver(xs, leastStep), axisOver(ys, 0)
}

// SVG draws the layers in order, with a key to those that have titles. The description is for those who cannot see it.
func (p Plot) SVG(language, description string) string {
	c := newCanvas(language)
	along, up := p.axes()
	c.drawRules(up, p.YTitle)
	c.drawTicks(along, p.XTitle)
	key, drawn := vec{0, plotHeight + 56}, map[Kind]int{}
	for _, l := range p.Layers {
		points := make([]vec, len(l.X))
		for i := range points {
			points[i] = vec{plotWidth * along.share(l.X[i]), up.height(l.Y[i])}
		}
		c.drawLayer(l.Kind, drawn[l.Kind], points, plotWidth*l.barWidth()/along.step/float64(along.steps), up.height(0))
		if l.Title != "" {
			c.drawKey(l, drawn[l.Kind], key)
			key.y += 18
		}
		drawn[l.Kind]++
	}
	return c.svg(description)
}

func (c *canvas) drawKey(l Layer, like int, at vec) {
	sample := map[Kind][]vec{Dots: {at.plus(vec{12, 0})}, Polyline: {at, at.plus(vec{24, 0})}, Bars: {at.plus(vec{12, -5})}}
	c.drawLayer(l.Kind, like, sample[l.Kind], 16, at.y+5)
	c.captionFrom(at.plus(vec{32, 0}), l.Title)
}

// drawLayer tells a layer from the like ones before it by its outline, which also shows in print.
func (c *canvas) drawLayer(kind Kind, like int, points []vec, barWidth, ground float64) {
	dashes := [...]string{"none", "7 5", "1 4", "7 4 1 4"}[like%4]
	switch kind {
	case Dots:
		fill := [...]string{"currentColor", "white"}[like%2]
		c.printf(`<g class="dots" fill="%s">`, fill)
		for _, p := range points {
			c.printf(`<circle cx="%.1f" cy="%.1f" r="%d"/>`, p.x, p.y, 4-like/2*2)
		}
		c.printf("</g>")
	case Polyline:
		slices.SortStableFunc(points, func(a, b vec) int { return cmp.Compare(a.x, b.x) })
		corners := make([]string, len(points))
		for i, p := range points {
			corners[i] = p.String()
		}
		c.printf(`<path class="mean" d="M%s" stroke-width="2" stroke-dasharray="%s"/>`, strings.Join(corners, "L"), dashes)
	case Bars:
		c.printf(`<path class="interval" stroke-dasharray="%s" d="`, dashes)
		for _, p := range points {
			c.printf("M%.1f %.1fV%.1fh%.1fV%.1fZ", p.x-barWidth/2, ground, p.y, barWidth, ground)
		}
		c.printf(`"/>`)
	}
}
