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

// addAzimuth adds a line's azimuth, times sign.
func (m *model) addAzimuth(e *equation, from, to int, sign float64) {
	line := m.line(from, to)
	m.addLine(e, from, to, complex(0, sign)/cmplx.Conj(line))
	e.free += sign * cmplx.Phase(line)
}

// linearise fills in the equations at the current coordinates.
func (m *model) linearise(equations []equation) error {
	for i, o := range m.observations {
		e := &equations[i]
		e.terms, e.free = e.terms[:0], -o.Value
		if o.Kind == HeightDifference {
			e.add(m.zAt[o.to], 1)
			e.add(m.zAt[o.from], -1)
			e.free += m.points[o.to].Z - m.points[o.from].Z
			continue
		}
		for _, end := range o.ends()[1:] {
			if cmplx.Abs(m.line(o.from, end)) < shortestLine {
				return observationFault(Coincident, i, o.From, m.points[end].ID)
			}
		}
		if o.Kind == Distance {
			line := m.line(o.from, o.to)
			m.addLine(e, o.from, o.to, line/complex(cmplx.Abs(line), 0))
			e.free += cmplx.Abs(line)
			continue
		}
		m.addAzimuth(e, o.from, o.to, 1)
		if o.Kind == Angle {
			m.addAzimuth(e, o.from, o.back, -1)
		}
		if o.Kind == Direction {
			e.add(o.orientation, -1)
			e.free -= m.orientation[o.orientation]
		}
		e.free = math.Remainder(e.free, 2*math.Pi)
	}
	return nil
}

// orient starts each set of directions from the mean that the coordinates give.
func (m *model) orient() {
	sums := map[int]complex128{}
	for _, o := range m.observations {
		if o.Kind == Direction {
			sums[o.orientation] += m.line(o.from, o.to) * cmplx.Rect(1, -o.Value)
		}
	}
	for unknown, sum := range sums {
		m.orientation[unknown] = cmplx.Phase(sum)
	}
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
	normal, err := envelope.New(len(m.owner), cliques)
	if err != nil {
		return nil, pointFault(TooLarge)
	}
	return normal, nil
}

// fillNormal forms Aᵀ·P·A and returns −Aᵀ·P·L.
func (m *model) fillNormal(normal *envelope.Matrix, equations []equation) []float64 {
	normal.Zero()
	right := make([]float64, len(m.owner))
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
