package sketch

import (
	"math"
	"slices"
)

const pointRadius = 9

// A Network is what there is to draw. Lines and angles whose points are not listed are left out.
type Network struct {
	Points []Point
	Lines  []Line
	Angles []Angle
	// Corrections has a note for each observation, or is empty.
	Corrections []string
	Ellipses    []Ellipse
}

// A Point has X north and Y east.
type Point struct {
	ID    string
	X, Y  float64
	Fixed bool
}

// A Line joins two points. Lines that join the same pair bow apart.
type Line struct {
	From, To, Label string
	Directed        bool
	// Observation is the line's index among the measurements, or -1 for a side with none of its own.
	Observation int
}

// An Angle is measured at At, clockwise from the direction to From to the direction to To.
type Angle struct {
	At, From, To, Label string
	Observation         int
}

// An Ellipse has semi-axes in metres, and the major axis's azimuth in radians.
type Ellipse struct {
	Point                 string
	Major, Minor, Azimuth float64
}

// SVG draws the network, north up. Each measured line and angle is a group with its
// index in data-observation. The description is for those who cannot see it.
func (figure Network) SVG(language, description string) string {
	c := newCanvas(language)
	drawNetwork(c, figure)
	return c.svg(description)
}

// A network is a figure with its points placed on the screen, north up.
type network struct {
	*canvas
	figure Network
	at     map[string]vec
}

func drawNetwork(c *canvas, figure Network) {
	n := network{c, figure, project(figure)}
	for _, p := range n.at {
		c.taken = append(c.taken, box{p, vec{pointRadius, pointRadius}})
		c.cover(box{p, vec{pointRadius, pointRadius}})
	}
	// Every stroke is known before the first label looks for a place.
	curves, arcs := n.curves(), n.arcs()
	n.drawEllipses()
	for _, line := range curves {
		if line.Observation < 0 {
			n.drawLine(line)
		}
	}
	for _, angle := range arcs {
		n.drawAngle(angle)
	}
	for _, line := range curves {
		if line.Observation >= 0 {
			n.drawLine(line)
		}
	}
	for _, point := range figure.Points {
		n.drawPoint(point)
	}
	n.drawEllipseScale()
}

// project scales the points alike on both axes. A larger network gets a larger sheet, so its labels keep their room.
func project(figure Network) map[string]vec {
	low, high := vec{math.Inf(1), math.Inf(1)}, vec{math.Inf(-1), math.Inf(-1)}
	for _, p := range figure.Points {
		low, high = vec{min(low.x, p.Y), min(low.y, -p.X)}, vec{max(high.x, p.Y), max(high.y, -p.X)}
	}
	side := max(340, 130*math.Sqrt(float64(len(figure.Points))), 100*math.Sqrt(float64(len(figure.Angles))))
	if len(figure.Corrections) > 0 {
		side *= 1.25
	}
	scale := side / max(high.x-low.x, high.y-low.y, 1e-9)
	at := make(map[string]vec, len(figure.Points))
	for _, p := range figure.Points {
		at[p.ID] = vec{p.Y, -p.X}.minus(low).times(scale)
	}
	return at
}

func (n network) has(ids ...string) bool {
	return !slices.ContainsFunc(ids, func(id string) bool { _, found := n.at[id]; return !found })
}

func (n network) label(name string, observation int) label {
	if observation < 0 || observation >= len(n.figure.Corrections) {
		return label{name: name}
	}
	return label{name, n.figure.Corrections[observation]}
}

// A curve is a line on the screen. It bows when other lines join the same two points.
type curve struct {
	Line
	from, control, to vec
}

func (c curve) at(t float64) vec {
	return c.from.times((1 - t) * (1 - t)).plus(c.control.times(2 * t * (1 - t))).plus(c.to.times(t * t))
}

func (n network) curves() []curve {
	ends := func(line Line) [2]string {
		return [2]string{min(line.From, line.To), max(line.From, line.To)}
	}
	total, drawn := map[[2]string]float64{}, map[[2]string]float64{}
	for _, line := range n.figure.Lines {
		total[ends(line)]++
	}
	var curves []curve
	for _, line := range n.figure.Lines {
		if !n.has(line.From, line.To) {
			continue
		}
		const bow = 64
		pair := ends(line)
		a, b := n.at[pair[0]], n.at[pair[1]]
		aside := towards(b.minus(a).bearing() + math.Pi/2).times(bow * (drawn[pair] - (total[pair]-1)/2))
		drawn[pair]++
		c := curve{line, n.at[line.From], a.plus(b).times(0.5).plus(aside), n.at[line.To]}
		n.trace(b.minus(a).length(), c.at)
		curves = append(curves, c)
	}
	return curves
}

func (n network) drawLine(c curve) {
	if c.Observation < 0 {
		n.printf(`<g class="side">`)
	} else {
		n.printf(`<g class="line" data-observation="%d">`, c.Observation)
	}
	n.printf(`<path d="M%vQ%v %v" stroke-width="1.5"/>`, c.from, c.control, c.to)
	if c.Directed {
		const where = 0.62
		tip := c.at(where)
		back := c.at(where - 0.01).minus(tip).bearing()
		n.printf(`<path class="arrow" d="M%vL%v %vZ" fill="currentColor"/>`,
			tip, tip.plus(towards(back+0.36).times(11)), tip.plus(towards(back-0.36).times(11)))
		n.taken = append(n.taken, box{tip.plus(towards(back).times(5)), vec{5, 5}})
	}
	l, across := n.label(c.Label, c.Observation), towards(c.to.minus(c.from).bearing()-math.Pi/2)
	var candidates []vec
	for _, gap := range []float64{5, 14} {
		for _, t := range []float64{0.45, 0.35, 0.55, 0.27, 0.72, 0.2, 0.8} {
			candidates = append(candidates, l.beside(c.at(t), across, gap), l.beside(c.at(t), across.times(-1), gap))
		}
	}
	n.place(l, candidates)
	n.printf("</g>")
}

func (n network) drawPoint(point Point) {
	p := n.at[point.ID]
	if point.Fixed {
		n.printf(`<g class="point fixed"><path d="M%vL%v %vZ" fill="currentColor"/>`,
			p.plus(vec{0, -9}), p.plus(vec{8, 5}), p.plus(vec{-8, 5}))
	} else {
		n.printf(`<g class="point"><circle cx="%.1f" cy="%.1f" r="5" fill="white" stroke-width="2"/>`, p.x, p.y)
	}
	// Names go outwards from the middle of the drawing, where there is most room.
	l, outwards := label{name: point.ID}, p.minus(n.low.plus(n.high).times(0.5)).bearing()
	var candidates []vec
	for _, gap := range []float64{13.5, 20, 30, 44} {
		for turn := 0.0; turn <= math.Pi; turn += math.Pi / 12 {
			candidates = append(candidates, l.beside(p, towards(outwards+turn), gap), l.beside(p, towards(outwards-turn), gap))
		}
	}
	n.place(l, candidates)
	n.printf("</g>")
}
