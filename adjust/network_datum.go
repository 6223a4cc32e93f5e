package adjust

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A motion moves a part as a whole: it is a mix of the seven that keep its shape.
// Each of those moves the part's farthest point by about 1.
type motion [7]float64

const (
	shiftX = iota
	shiftY
	lift
	turn
	stretch
	tiltX
	tiltY
)

// unmoved is the change, under a motion, that is no more than a rounding error.
const unmoved = 1e-9

// A body is a part at its current coordinates, with the point about which it turns and stretches.
type body struct {
	*model
	*part
	centre Point
	size   float64
}

func (m *model) bodyOf(p *part) body {
	b := body{m, p, m.points[p.unknown[0].point], shortestLine}
	for _, nodes := range [][]node{p.fixed, p.unknown} {
		for _, n := range nodes {
			x, y, z := b.arm(n.point)
			b.size = max(b.size, math.Abs(x), math.Abs(y), math.Abs(z))
		}
	}
	return b
}

// arm leads from the centre to a point, in the coordinates that take part.
func (b *body) arm(point int) (x, y, z float64) {
	p := &b.points[point]
	if b.hasPlane && p.Plane != "" {
		x, y = p.X-b.centre.X, p.Y-b.centre.Y
	}
	if b.hasHeight && p.Height != "" {
		z = p.Z - b.centre.Z
	}
	return x, y, z
}

// effect says how far each of the seven motions moves a coordinate or an azimuth.
func (b *body) effect(u unknown) motion {
	x, y, z := b.arm(u.point)
	x, y, z = x/b.size, y/b.size, z/b.size
	switch u.axis {
	case alongX:
		return motion{shiftX: 1, turn: -y, stretch: x, tiltY: z}
	case alongY:
		return motion{shiftY: 1, turn: x, stretch: y, tiltX: -z}
	case alongZ:
		return motion{lift: 1, stretch: z, tiltX: y, tiltY: -x}
	}
	return motion{turn: 1 / b.size}
}

// motions are those that nothing holds so far.
type motions []motion

func (p *part) possibleMotions() motions {
	kinds := []int{shiftX, shiftY, lift, turn, stretch, tiltX, tiltY}
	if !p.hasPlane {
		kinds = []int{lift}
	} else if !p.hasHeight {
		kinds = []int{shiftX, shiftY, turn, stretch}
	}
	free := make(motions, len(kinds))
	for i, kind := range kinds {
		free[i][kind] = 1
	}
	return free
}

// hold leaves the mixes of the motions that do not change a quantity. It returns the motion given up, if there is one.
func (free *motions) hold(effect motion) (held motions) {
	list := *free
	var changes motion
	for i := range list {
		changes[i] = floats.Dot(list[i][:], effect[:])
	}
	most := largest(changes[:])
	if !(math.Abs(changes[most]) > unmoved) {
		return nil
	}
	held = motions{list[most]}
	for i := range list {
		floats.AddScaled(list[i][:], -changes[i]/changes[most], held[0][:])
	}
	*free = slices.Delete(list, most, most+1)
	return held
}

// holdNodes holds coordinates, and returns the motions that moved them.
func (free *motions) holdNodes(b *body, nodes []node) (held motions) {
	for _, n := range nodes {
		switch {
		case len(*free) == 0:
			return held
		case n.height:
			held = append(held, free.hold(b.effect(unknown{n.point, alongZ}))...)
		default:
			held = append(held, free.hold(b.effect(unknown{n.point, alongX}))...)
			held = append(held, free.hold(b.effect(unknown{n.point, alongY}))...)
		}
	}
	return held
}

// freeMotions returns the motions of a part that move no fixed coordinate and change no observation.
func (s *solution) freeMotions(p *part) motions {
	free := p.possibleMotions()
	b := s.bodyOf(p)
	free.holdNodes(&b, p.fixed)
	for _, i := range p.observations {
		if len(free) == 0 {
			break
		}
		var change motion
		var size float64
		for _, t := range s.equations[i].terms {
			u := s.unknowns[t.unknown]
			effect := b.effect(u)
			floats.AddScaled(change[:], t.a, effect[:])
			if u.axis == around {
				size += math.Abs(t.a) / b.size
			} else {
				size += math.Abs(t.a)
			}
		}
		if size > 0 {
			floats.Scale(1/size, change[:])
			free.hold(change)
		}
	}
	// A turn of a lone point about itself moves nothing, and is no defect.
	return free.holdNodes(&b, p.unknown)
}

// motionVector returns how each unknown changes under a motion of a part.
func (s *solution) motionVector(p *part, mix motion) []float64 {
	b := s.bodyOf(p)
	vector := make([]float64, len(s.unknowns))
	for _, i := range p.observations {
		for _, t := range s.equations[i].terms {
			effect := b.effect(s.unknowns[t.unknown])
			vector[t.unknown] = floats.Dot(mix[:], effect[:])
		}
	}
	return vector
}

// datumFault names the datum points of a part that they fail to hold, or all its new points if it has none.
func (m *model) datumFault(p *part) *NetworkError {
	chosen := slices.DeleteFunc(slices.Clone(p.unknown), func(n node) bool { return m.points[n.point].role(n.height) != Datum })
	if len(chosen) == 0 {
		chosen = p.unknown
	}
	return m.nodeFault(NoDatum, chosen)
}
