package adjust

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/korelat/korelat/adjust/internal/envelope"
)

// shortestLine is the length, in metres, below which a line has no direction.
const shortestLine = 1e-6

// equation is an observation's correction as a linear function of the unknowns: v = Σ a·x + free.
type equation struct {
	terms []term
	free  float64 // computed − measured
}

type term struct {
	unknown int
	a       float64
}

func (e *equation) add(unknown int, a float64) {
	if unknown == none {
		return
	}
	for i := range e.terms {
		if e.terms[i].unknown == unknown {
			e.terms[i].a += a
			return
		}
	}
	e.terms = append(e.terms, term{unknown, a})
}

// position is X + iY, so that a line's phase is its azimuth.
func (p Point) position() complex128 { return complex(p.X, p.Y) }

func (m *model) line(from, to int) complex128 {
	return m.points[to].position() - m.points[from].position()
}

// addLine adds the derivatives by both ends of a line, given those by its far end.
func (m *model) addLine(e *equation, from, to int, gradient complex128) {
	if x := m.xAt[to]; x != none {
		e.add(x, real(gradient))
		e.add(x+1, imag(gradient))
	}
	if x := m.xAt[from]; x != none {
		e.add(x, -real(gradient))
		e.add(x+1, -imag(gradient))
	}
}

// addRise adds the derivatives by the heights of both ends of a line, given that by its far end.
func (m *model) addRise(e *equation, from, to int, gradient float64) {
	e.add(m.zAt[to], gradient)
	e.add(m.zAt[from], -gradient)
}

// addAzimuth adds a line's azimuth, times sign. It reports whether the line has one.
func (m *model) addAzimuth(e *equation, from, to int, sign float64) bool {
	if mark, reversed, ok := m.markOn(from, to); ok {
		e.add(mark.unknown, sign)
		e.free += sign * m.azimuthOf(mark)
		if reversed {
			e.free += math.Pi
		}
		return true
	}
	line := m.line(from, to)
	m.addLine(e, from, to, complex(0, sign)/cmplx.Conj(line))
	e.free += sign * cmplx.Phase(line)
	return cmplx.Abs(line) >= shortestLine
}

// linearise fills in the equations at the current coordinates.
func (m *model) linearise(equations []equation) error {
	for i := range m.observations {
		o := &m.observations[i]
		if end := m.equate(&equations[i], o); end != none {
			return observationFault(Coincident, i, o.From, m.points[end].ID)
		}
	}
	return nil
}

// equate fills in one equation. It returns the end that coincides with the station, or none.
func (m *model) equate(e *equation, o *link) (coincident int) {
	e.terms, e.free = e.terms[:0], -o.Value
	apart := true
	switch {
	case o.is(linear):
		m.addCoordinate(e, o.to, o.axis(), 1)
		if !o.is(atPoint) {
			m.addCoordinate(e, o.from, o.axis(), -1)
		}
	case !o.is(bearing):
		apart = m.addSight(e, o)
	default:
		apart = m.addAzimuth(e, o.from, o.to, 1)
		if o.Kind == Angle && !m.addAzimuth(e, o.from, o.back, -1) {
			return o.back
		}
		if o.Kind == Direction {
			e.add(o.orientation, -1)
			e.free -= m.angles[o.orientation]
		}
	}
	if o.is(angular) {
		e.free = math.Remainder(e.free, 2*math.Pi)
	}
	if !apart {
		return o.to
	}
	return none
}

func (m *model) addCoordinate(e *equation, point int, along axis, sign float64) {
	p, x := &m.points[point], m.xAt[point]
	e.free += sign * [...]float64{p.X, p.Y, p.Z}[along]
	if along == alongZ {
		e.add(m.zAt[point], sign)
	} else if x != none {
		// Both coordinates are named, so that their cofactor is kept for the ellipse.
		e.add(x, 0)
		e.add(x+1, 0)
		e.add(x+int(along), sign)
	}
}

// rise is the height of the target above the instrument.
func (m *model) rise(o *link) float64 {
	return m.points[o.to].Z + o.ToHeight - m.points[o.from].Z - o.FromHeight
}

// addSight adds a distance or a zenith angle. It reports whether the line is long enough to have one.
func (m *model) addSight(e *equation, o *link) bool {
	line := m.line(o.from, o.to)
	level := cmplx.Abs(line)
	if o.Kind == Distance {
		m.addLine(e, o.from, o.to, line/complex(level, 0))
		e.free += level
		return level >= shortestLine
	}
	rise := m.rise(o)
	slope := math.Hypot(level, rise)
	if o.Kind == SlopeDistance {
		m.addLine(e, o.from, o.to, line/complex(slope, 0))
		m.addRise(e, o.from, o.to, rise/slope)
		e.free += slope
		return slope >= shortestLine
	}
	// In the second face the circle reads a full turn less the angle.
	face := math.Copysign(1, math.Sin(o.Value))
	m.addLine(e, o.from, o.to, line*complex(face*(rise/(slope*slope)+m.curvature/2)/level, 0))
	m.addRise(e, o.from, o.to, -face*level/(slope*slope))
	e.free += face * (math.Atan2(level, rise) + level*m.curvature/2)
	return level >= shortestLine
}

// weight returns the element (i, j) of a group's weight matrix.
func (m *model) weight(g group, i, j int) float64 {
	return g.inverse.At(i, j) / (m.observations[g.first+i].Sigma * m.observations[g.first+j].Sigma)
}

// emptyNormal makes room for the normal equations.
func (m *model) emptyNormal(equations []equation) (*envelope.Matrix, error) {
	cliques := make([][]int, len(m.groups))
	for k, g := range m.groups {
		for _, e := range equations[g.first:][:g.size] {
			for _, t := range e.terms {
				cliques[k] = append(cliques[k], t.unknown)
			}
		}
		slices.Sort(cliques[k])
		cliques[k] = slices.Compact(cliques[k])
	}
	normal, err := envelope.New(len(m.unknowns), cliques)
	if err != nil {
		return nil, pointFault(TooLarge)
	}
	return normal, nil
}

// fillNormal forms Aᵀ·P·A and returns −Aᵀ·P·L.
func (m *model) fillNormal(normal *envelope.Matrix, equations []equation) []float64 {
	normal.Zero()
	right := make([]float64, len(m.unknowns))
	for _, g := range m.groups {
		block := equations[g.first:][:g.size]
		for i, row := range block {
			for j, col := range block {
				p := m.weight(g, i, j)
				for _, s := range row.terms {
					right[s.unknown] -= s.a * p * col.free
					for _, t := range col.terms {
						if t.unknown <= s.unknown {
							normal.Add(s.unknown, t.unknown, s.a*p*t.a)
						}
					}
				}
			}
		}
	}
	return right
}
