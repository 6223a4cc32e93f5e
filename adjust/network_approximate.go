package adjust

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/korelat/korelat/adjust/internal/locate"
)

// shortestSide keeps a plumb line, in metres, long enough for its ends to be told apart in the plane.
const shortestSide = 0.01

// approximator finds the coordinates that were not given.
type approximator struct {
	*model
	// partners has an observation of each kind that only gives a height or a position together with another.
	partners map[partner]float64
}

type partner struct {
	kind     Kind
	from, to int
}

// approximate gives every unknown its first value. Points that cannot be found are put
// anywhere, which is enough to tell whether they are determined at all, and named in the fault.
func (m *model) approximate() (lost *NetworkError) {
	a := approximator{m, map[partner]float64{}}
	rounds := 1
	for _, o := range m.observations {
		switch o.Kind {
		case SlopeDistance, ZenithAngle:
			// Heights reduce slope distances, and positions turn zenith angles into heights.
			rounds = 4
			fallthrough
		case DeltaY, CoordinateY:
			a.partners[partner{o.Kind, o.from, o.to}] = o.Value
		default:
		}
	}
	a.takeObservedCoordinates()
	missing := m.missing()
	for ; rounds > 0 && len(missing) > 0; rounds-- {
		a.carryHeights()
		a.locatePositions()
		before := len(missing)
		if missing = m.missing(); len(missing) == before {
			break
		}
	}
	if len(missing) > 0 {
		lost = m.nodeFault(NoApproximates, missing)
		m.scatter(missing)
	}
	m.orient()
	return lost
}

func (m *model) missing() (nodes []node) {
	for i := range m.points {
		p := &m.points[i]
		if p.Plane != "" && !p.HasXY {
			nodes = append(nodes, node{i, false})
		}
		if p.Height != "" && !p.HasZ {
			nodes = append(nodes, node{i, true})
		}
	}
	return nodes
}

// scatter puts nodes near the known points, on a spiral that makes no special figure.
func (m *model) scatter(nodes []node) {
	var near Point
	for _, p := range m.points {
		if p.Plane != "" && p.HasXY {
			near.X, near.Y = p.X, p.Y
		}
		if p.Height != "" && p.HasZ {
			near.Z = p.Z
		}
	}
	for k, n := range nodes {
		offset := cmplx.Rect(100*math.Sqrt(float64(k)+math.E), math.Phi*float64(k+1))
		if p := &m.points[n.point]; n.height {
			p.Z, p.HasZ = near.Z+real(offset), true
		} else {
			p.X, p.Y, p.HasXY = near.X+real(offset), near.Y+imag(offset), true
		}
	}
}

// along returns an observation of the given kind on the same line, either way.
func (a approximator) along(kind Kind, o *link) (float64, bool) {
	if value, ok := a.partners[partner{kind, o.from, o.to}]; ok {
		return value, true
	}
	value, ok := a.partners[partner{kind, o.to, o.from}]
	return value, ok
}

func (a approximator) takeObservedCoordinates() {
	for i := range a.observations {
		o := &a.observations[i]
		if p := &a.points[o.from]; o.Kind == CoordinateZ && !p.HasZ {
			p.Z, p.HasZ = o.Value, true
		} else if o.Kind == CoordinateX && !p.HasXY {
			p.X = o.Value
			p.Y, p.HasXY = a.along(CoordinateY, o)
		}
	}
}

// heightDifference returns what an observation says of its points' heights, if it says anything yet.
func (a approximator) heightDifference(o *link) (float64, bool) {
	if o.Kind != ZenithAngle {
		return o.Value, o.is(linear)
	}
	sin, cos := math.Sincos(o.Value)
	slope, ok := a.along(SlopeDistance, o)
	if !ok && a.points[o.from].HasXY && a.points[o.to].HasXY && math.Abs(sin) > 1e-3 {
		slope, ok = cmplx.Abs(a.line(o.from, o.to))/math.Abs(sin), true
	}
	return slope*cos + o.FromHeight - o.ToHeight, ok
}

// carryHeights carries heights along the lines to the points that have none.
func (a approximator) carryHeights() {
	lines := make([][]*link, len(a.points))
	for i := range a.observations {
		if o := &a.observations[i]; o.is(inHeight) {
			lines[o.from], lines[o.to] = append(lines[o.from], o), append(lines[o.to], o)
		}
	}
	var queue []int
	for i, p := range a.points {
		if p.HasZ && len(lines[i]) > 0 {
			queue = append(queue, i)
		}
	}
	reach := func(point int, z float64) {
		if p := &a.points[point]; !p.HasZ {
			p.Z, p.HasZ = z, true
			queue = append(queue, point)
		}
	}
	// A free network with no height at all counts from its first point.
	for i := 0; len(queue) == 0 && i < len(a.points); i++ {
		if len(lines[i]) > 0 {
			reach(i, 0)
		}
	}
	for i := 0; i < len(queue); i++ {
		z := a.points[queue[i]].Z
		for _, o := range lines[queue[i]] {
			if difference, ok := a.heightDifference(o); ok {
				reach(o.to, z+difference)
				reach(o.from, z-difference)
			}
		}
	}
}

// levelLength reduces a slope distance by a zenith angle or by the heights of its ends, or else takes it as level.
func (a approximator) levelLength(o *link) float64 {
	length := o.Value
	if zenith, ok := a.along(ZenithAngle, o); ok {
		length *= math.Abs(math.Sin(zenith))
	} else if rise := a.rise(o); a.points[o.from].HasZ && a.points[o.to].HasZ {
		length = math.Sqrt(max(length*length-rise*rise, 0))
	}
	return max(length, shortestSide)
}

// locatePositions finds plane coordinates for the points that have none.
func (a approximator) locatePositions() {
	if !slices.ContainsFunc(a.points, func(p Point) bool { return p.Plane != "" && !p.HasXY }) {
		return
	}
	known := map[int]complex128{}
	for i, p := range a.points {
		if p.Plane != "" && p.HasXY {
			known[i] = p.position()
		}
	}
	survey := locate.NewSurvey(len(a.points))
	for i := range a.observations {
		switch o := &a.observations[i]; o.Kind {
		case Distance:
			survey.Distance(o.from, o.to, o.Value)
		case SlopeDistance:
			survey.Distance(o.from, o.to, a.levelLength(o))
		case Angle:
			survey.Angle(o.from, o.back, o.to, o.Value)
		case Direction:
			survey.Direction(o.from, o.to, o.orientation, o.Value)
		case Azimuth:
			survey.Azimuth(o.from, o.to, o.Value)
		case DeltaX:
			if east, ok := a.partners[partner{DeltaY, o.from, o.to}]; ok {
				survey.Azimuth(o.from, o.to, math.Atan2(east, o.Value))
				survey.Distance(o.from, o.to, max(math.Hypot(east, o.Value), shortestSide))
			}
		default:
		}
	}
	for i, position := range survey.Locate(known) {
		if p := &a.points[i]; p.Plane != "" {
			p.X, p.Y, p.HasXY = real(position), imag(position), true
		}
	}
}
