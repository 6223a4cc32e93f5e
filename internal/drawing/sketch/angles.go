package sketch

import (
	"math"
)

// An arc is an angle on the screen, swept clockwise from the bearing start.
type arc struct {
	Angle
	centre               vec
	start, sweep, radius float64
}

func (a arc) at(t float64) vec { return a.centre.plus(towards(a.start + t*a.sweep).times(a.radius)) }

// touches says that two angles at a point share a side or overlap, and so need different radii.
func (a arc) touches(b arc) bool {
	const slack = 1e-6
	within := func(a, b arc) bool { return clockwise(a.start-slack, b.start) <= a.sweep+2*slack }
	return a.At == b.At && (within(a, b) || within(b, a))
}

func clockwise(from, to float64) float64 { return math.Mod(to-from+4*math.Pi, 2*math.Pi) }

func (n network) arcs() []arc {
	var arcs []arc
	for _, angle := range n.figure.Angles {
		if !n.has(angle.At, angle.From, angle.To) {
			continue
		}
		centre := n.at[angle.At]
		start := n.at[angle.From].minus(centre).bearing()
		a := arc{angle, centre, start, clockwise(start, n.at[angle.To].minus(centre).bearing()), 22}
		for i := 0; i < len(arcs); i++ {
			if arcs[i].radius == a.radius && arcs[i].touches(a) {
				a.radius, i = a.radius+5, -1
			}
		}
		n.trace(a.sweep*a.radius, a.at)
		arcs = append(arcs, a)
	}
	return arcs
}

func (n network) drawAngle(a arc) {
	large := 0
	if a.sweep > math.Pi {
		large = 1
	}
	n.printf(`<g class="angle" data-observation="%d">`, a.Observation)
	n.printf(`<path class="sector" d="M%vL%vA%g %[3]g 0 %d 1 %vZ" stroke="none"/>`, a.centre, a.at(0), a.radius, large, a.at(1))
	n.printf(`<path d="M%vA%g %[2]g 0 %d 1 %v"/>`, a.at(0), a.radius, large, a.at(1))
	l := n.label(a.Label, a.Observation)
	var candidates []vec
	for gap := 2.0; gap < 60; gap += 5 {
		for _, t := range []float64{0.5, 0.38, 0.62} {
			candidates = append(candidates, l.beside(a.at(t), towards(a.start+t*a.sweep), gap))
		}
	}
	n.place(l, candidates)
	n.printf("</g>")
}
