package adjust

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	none          = -1  // in place of an index
	largestLength = 1e9 // metres; beyond it float64 no longer holds a tenth of a micrometre
)

// model is a checked network with its unknowns numbered and their current values.
type model struct {
	points       []Point
	observations []link
	groups       []group
	// xAt and zAt give each point's unknowns, or none. Y follows X.
	xAt, zAt []int
	unknowns []unknown
	// angles holds, by unknown, the azimuth of a set's zero or of a mark.
	angles    []float64
	curvature float64      // 1/EarthRadius
	marks     map[int]mark // by point
}

// unknown is a point's coordinate, or an azimuth that belongs to the point.
type unknown struct {
	point int
	axis  axis
}

type axis uint8

const (
	alongX axis = iota
	alongY
	alongZ
	around
)

// link is an observation with its points and its orientation as indices.
type link struct {
	*Observation
	traits
	from, back, to, orientation int
}

func (l *link) ends() []int {
	ends := [...]int{l.from, l.to, l.back}
	return ends[:l.endCount()]
}

func (l *link) ids() []string {
	if l.is(withBack) {
		return []string{l.From, l.Back, l.To}
	}
	return []string{l.From, l.To}[:l.endCount()]
}

// group is a run of observations correlated with no others. Most hold one.
type group struct {
	first, size int
	inverse     mat.Symmetric // of the correlation matrix
}

var uncorrelated = mat.NewSymDense(1, []float64{1})

func (r Role) unknown() bool { return r == Adjusted || r == Datum }

func (p Point) role(height bool) Role {
	if height {
		return p.Height
	}
	return p.Plane
}

func newModel(n *Network) (*model, error) {
	if len(n.Observations) > MaxObservations {
		return nil, pointFault(TooLarge)
	}
	m := &model{points: slices.Clone(n.Points)}
	if n.EarthRadius != 0 {
		m.curvature = 1 / n.EarthRadius
	}
	index := make(map[string]int, len(n.Points))
	for i, p := range n.Points {
		if _, repeated := index[p.ID]; repeated {
			return nil, pointFault(RepeatedPoint, p.ID)
		}
		if err := checkPoint(p); err != nil {
			return nil, err
		}
		index[p.ID] = i
	}
	m.observations = make([]link, len(n.Observations))
	for i := range n.Observations {
		if err := m.addObservation(i, &n.Observations[i], index); err != nil {
			return nil, err
		}
	}
	m.findMarks()
	if err := m.numberCoordinates(); err != nil {
		return nil, err
	}
	if len(m.observations) == 0 || len(m.unknowns)+len(m.marks) == 0 {
		return nil, pointFault(Empty)
	}
	m.numberOrientations()
	m.numberMarks()
	if len(m.unknowns) > MaxUnknowns {
		return nil, pointFault(TooLarge)
	}
	m.angles = make([]float64, len(m.unknowns))
	return m, m.addGroups(n.Blocks)
}

func checkPoint(p Point) error {
	for _, role := range []Role{p.Plane, p.Height} {
		if role != "" && role != Fixed && !role.unknown() {
			return pointFault(BadPoint, p.ID)
		}
	}
	if p.ID == "" || !(max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)) < largestLength) {
		return pointFault(BadPoint, p.ID)
	}
	return nil
}

func (m *model) addObservation(i int, o *Observation, index map[string]int) error {
	l := link{Observation: o, traits: o.Kind.traits(), orientation: none}
	ids := l.ids()
	inRange := max(math.Abs(o.Value), math.Abs(o.FromHeight), math.Abs(o.ToHeight)) < largestLength
	if l.traits == 0 || !inRange || l.is(positive) && o.Value <= 0 {
		return observationFault(BadValue, i, l.ids()...)
	}
	if !(o.Sigma > 1e-15 && o.Sigma < largestLength) {
		return observationFault(BadDeviation, i, l.ids()...)
	}
	var at [3]int
	for k, id := range ids {
		var listed bool
		switch at[k], listed = index[id]; {
		case !listed:
			return observationFault(UnknownPoint, i, id)
		case slices.Contains(ids[:k], id):
			return observationFault(Coincident, i, id)
		case l.is(inPlane) && m.points[at[k]].Plane == "":
			return observationFault(NoRole, i, id)
		case l.is(inHeight) && m.points[at[k]].Height == "":
			return observationFault(NoRole, i, id).inHeight(true)
		}
	}
	l.from, l.back, l.to = at[0], at[1], at[len(ids)-1]
	m.observations[i] = l
	return nil
}

func (m *model) addUnknown(point int, along axis) int {
	m.unknowns = append(m.unknowns, unknown{point, along})
	return len(m.unknowns) - 1
}

func (m *model) numberCoordinates() error {
	m.xAt, m.zAt = slices.Repeat([]int{none}, len(m.points)), slices.Repeat([]int{none}, len(m.points))
	for i, p := range m.points {
		if unplaced := p.Plane == Fixed && !p.HasXY; unplaced || p.Height == Fixed && !p.HasZ {
			return pointFault(NoCoordinates, p.ID).inHeight(!unplaced)
		}
		if p.Plane.unknown() {
			m.xAt[i] = m.addUnknown(i, alongX)
			m.addUnknown(i, alongY)
		}
		if p.Height.unknown() {
			m.zAt[i] = m.addUnknown(i, alongZ)
		}
	}
	return nil
}

func (m *model) numberOrientations() {
	sets := map[[2]int]int{}
	for i := range m.observations {
		if o := &m.observations[i]; o.Kind == Direction {
			set := [2]int{o.from, o.Set}
			if _, known := sets[set]; !known {
				sets[set] = m.addUnknown(o.from, around)
			}
			o.orientation = sets[set]
		}
	}
}

func (m *model) addGroups(blocks []Block) error {
	next, correlated := 0, 0
	singlesUpTo := func(end int) {
		for ; next < end; next++ {
			m.groups = append(m.groups, group{next, 1, uncorrelated})
		}
	}
	for _, block := range blocks {
		r := block.Correlations
		if isEmpty(r) || block.First < next || block.First > len(m.observations)-r.SymmetricDim() {
			return pointFault(BadCovariance)
		}
		size := r.SymmetricDim()
		if correlated += size; size > MaxBlock || correlated > MaxCorrelated {
			return observationFault(TooLarge, block.First)
		}
		dense := mat.NewSymDense(size, nil)
		dense.CopySym(r)
		_, inverse, err := solveNormal(dense, make([]float64, size))
		if err != nil || !hasUnitDiagonal(r) {
			return observationFault(BadCovariance, block.First)
		}
		singlesUpTo(block.First)
		m.groups = append(m.groups, group{next, size, inverse})
		next += size
	}
	singlesUpTo(len(m.observations))
	return nil
}
