package adjust

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/korelat/korelat/adjust/internal/envelope"
)

// motion is a way to move a whole network that changes no observation.
type motion int

const (
	lift motion = iota
	shiftX
	shiftY
	turn
	stretch
)

// datum holds the motions that the fixed points leave free.
type datum struct {
	motions []motion
	centre  int // the point about which the network turns and stretches
}

// part is a set of points that observations join, in height or in the plane.
type part struct {
	unknown, fixed          []int
	hasAzimuth, hasDistance bool
	hasDatumPoint           bool
}

// parts returns the connected parts that have something to adjust, and how many observations touch each point.
func (m *model) parts(height bool) (parts []*part, touching []int) {
	leader, touching := make([]int, len(m.points)), make([]int, len(m.points))
	for i := range leader {
		leader[i] = i
	}
	find := func(i int) int {
		for leader[i] != i {
			leader[i] = leader[leader[i]]
			i = leader[i]
		}
		return i
	}
	for _, o := range m.observations {
		if (o.Kind == HeightDifference) == height {
			for _, end := range o.ends() {
				leader[find(end)] = find(o.from)
				touching[end]++
			}
		}
	}
	byLeader := make([]part, len(m.points))
	for i, p := range m.points {
		own, role := &byLeader[find(i)], p.role(height)
		if role == Fixed {
			own.fixed = append(own.fixed, i)
		} else if role.unknown() {
			if own.unknown = append(own.unknown, i); len(own.unknown) == 1 {
				parts = append(parts, own)
			}
			own.hasDatumPoint = own.hasDatumPoint || role == Datum
		}
	}
	for _, o := range m.observations {
		own := &byLeader[find(o.from)]
		own.hasAzimuth = own.hasAzimuth || o.Kind == Azimuth
		own.hasDistance = own.hasDistance || o.Kind == Distance
	}
	return parts, touching
}

func (p *part) motions(height bool) []motion {
	var motions []motion
	switch {
	case height && len(p.fixed) == 0:
		return []motion{lift}
	case height || len(p.fixed) > 1:
		return nil
	case len(p.fixed) == 0:
		motions = []motion{shiftX, shiftY}
	}
	if !p.hasAzimuth {
		motions = append(motions, turn)
	}
	if !p.hasDistance {
		motions = append(motions, stretch)
	}
	return motions
}

// findDatum checks that the network hangs together. Only a network in one piece may be free.
func (m *model) findDatum() (datum, error) {
	var d datum
	for _, height := range []bool{true, false} {
		parts, touching := m.parts(height)
		// The smallest loose part is the one to name.
		slices.SortStableFunc(parts, func(a, b *part) int { return len(a.unknown) - len(b.unknown) })
		for _, p := range parts {
			motions := p.motions(height)
			if len(motions) > 0 && len(parts) > 1 && len(p.fixed) == 0 || touching[p.unknown[0]] == 0 {
				return d, pointFault(Disconnected, m.ids(p.unknown)...)
			}
			if i := slices.IndexFunc(p.unknown, func(i int) bool { return touching[i] < 2 }); !height && i >= 0 {
				return d, pointFault(Undetermined, m.points[p.unknown[i]].ID)
			}
			if len(motions) > 0 && (len(parts) > 1 || !p.hasDatumPoint) {
				return d, pointFault(NoDatum, m.ids(p.unknown)...)
			}
			d.motions = append(d.motions, motions...)
			if !height {
				d.centre = slices.Concat(p.fixed, p.unknown)[0]
			}
		}
	}
	return d, nil
}

func (m *model) ids(points []int) []string {
	ids := make([]string, len(points))
	for i, point := range points {
		ids[i] = m.points[point].ID
	}
	return ids
}

// motionVector returns how each unknown changes under a motion.
func (m *model) motionVector(kind motion, centre int) []float64 {
	vector := make([]float64, len(m.owner))
	for i := range m.points {
		if x := m.xAt[i]; x != none {
			arm := m.line(centre, i)
			move := [...]complex128{lift: 0, shiftX: 1, shiftY: 1i, turn: 1i * arm, stretch: arm}[kind]
			vector[x], vector[x+1] = real(move), imag(move)
		}
		if z := m.zAt[i]; z != none && kind == lift {
			vector[z] = 1
		}
	}
	if kind == turn {
		for unknown := range m.orientation {
			vector[unknown] = 1
		}
	}
	return vector
}

// projection carries any solution of a free network to the one that moves the
// datum points least: S = I − G·Cᵀ. G holds the motions, C is G at the datum
// points and zero elsewhere, and Cᵀ·G = I.
type projection struct {
	g, c [][]float64
	qc   [][]float64 // Q·C, once the cofactors are wanted
	cqc  [][]float64
}

func (m *model) project(d datum) (*projection, error) {
	mask := make([]float64, len(m.owner))
	var datumPoints []int
	for i, p := range m.points {
		if p.Plane == Datum {
			mask[m.xAt[i]], mask[m.xAt[i]+1] = 1, 1
			datumPoints = append(datumPoints, i)
		}
		if p.Height == Datum {
			mask[m.zAt[i]] = 1
		}
	}
	s := &projection{}
	for _, kind := range d.motions {
		g := m.motionVector(kind, d.centre)
		for k := range s.g {
			floats.AddScaled(g, -floats.Dot(s.c[k], g), s.g[k])
		}
		c := floats.MulTo(make([]float64, len(g)), g, mask)
		norm := floats.Norm(c, 2)
		if norm < shortestLine {
			return nil, pointFault(NoDatum, m.ids(datumPoints)...)
		}
		floats.Scale(1/norm, g)
		floats.Scale(1/norm, c)
		s.g, s.c = append(s.g, g), append(s.c, c)
	}
	return s, nil
}

// pin makes the normal equations regular without widening them: for each
// motion it holds the coordinate that the motion moves most.
func (s *projection) pin(normal *envelope.Matrix, m *model) {
	var motions [][]float64
	for _, g := range s.g {
		g = slices.Clone(g)
		for unknown := range m.orientation {
			g[unknown] = 0
		}
		motions = append(motions, g)
	}
	for k, g := range motions {
		held := largest(g)
		normal.Add(held, held, max(normal.At(held, held), 1))
		for _, later := range motions[k+1:] {
			floats.AddScaled(later, -later[held]/g[held], g)
		}
	}
}

func largest(values []float64) int {
	at := 0
	for i, x := range values {
		if math.Abs(x) > math.Abs(values[at]) {
			at = i
		}
	}
	return at
}

// apply changes a step so that, with the earlier ones, it keeps the datum.
func (s *projection) apply(step, earlier []float64) {
	for k, g := range s.g {
		floats.AddScaled(step, -floats.Dot(s.c[k], step)-floats.Dot(s.c[k], earlier), g)
	}
}

// prepare takes from the factor what cofactor needs.
func (s *projection) prepare(factor *envelope.Matrix) {
	for _, c := range s.c {
		qc := factor.Solve(c)
		row := make([]float64, len(s.c))
		for l := range row {
			row[l] = floats.Dot(s.c[l], qc)
		}
		s.qc, s.cqc = append(s.qc, qc), append(s.cqc, row)
	}
}

// cofactor returns the element (i, j) of S·Q·Sᵀ.
func (s *projection) cofactor(inverse *envelope.Matrix, i, j int) float64 {
	q := inverse.At(i, j)
	for k, g := range s.g {
		q -= g[i]*s.qc[k][j] + s.qc[k][i]*g[j]
		for l, other := range s.g {
			q += g[i] * s.cqc[k][l] * other[j]
		}
	}
	return q
}
