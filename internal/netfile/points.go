package netfile

import (
	"cmp"
	"math"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/tabular"
)

// sameApproximate is how far apart, in metres, two approximate places of one point may be.
const sameApproximate = 1

// listing says where a point is in the network, and where it was first met in the file.
type listing struct {
	index, line int
	// measuredXY and measuredZ say that the coordinates are so far only observed ones.
	measuredXY, measuredZ bool
}

// A conflict is a point listed again with other coordinates or another role. The later listing stands.
type conflict struct {
	id             string
	earlier, later int // lines
}

func (c conflict) explain() error {
	return atLine(c.later, tabular.Errorf(
		"назву %.40s повторено: у рядку %d цей пункт має інші координати або статус",
		"the id %.40s is repeated: line %d gives this point other coordinates or another status", c.id, c.earlier))
}

// list adds a point, or what another listing says of it. Measured coordinates only stand in for missing ones.
func (f *File) list(next adjust.Point, line int, measured bool) {
	at, met := f.listings[next.ID]
	if !met {
		at = listing{index: len(f.Network.Points), line: line}
		f.Network.Points = append(f.Network.Points, adjust.Point{ID: next.ID})
	}
	p := &f.Network.Points[at.index]
	differ := func(a, b adjust.Role) bool { return a != "" && b != "" && a != b }
	moved := func(by float64, role adjust.Role) bool {
		return by > sameApproximate || by > 0 && (role == adjust.Fixed || role == adjust.Datum)
	}
	clash := differ(p.Plane, next.Plane) || differ(p.Height, next.Height)
	p.Plane, p.Height = cmp.Or(next.Plane, p.Plane), cmp.Or(next.Height, p.Height)
	if next.HasXY && (!measured || !p.HasXY) {
		clash = clash || p.HasXY && !at.measuredXY && moved(math.Hypot(next.X-p.X, next.Y-p.Y), p.Plane)
		p.X, p.Y, p.HasXY, at.measuredXY = next.X, next.Y, true, measured
	}
	if next.HasZ && (!measured || !p.HasZ) {
		clash = clash || p.HasZ && !at.measuredZ && moved(math.Abs(next.Z-p.Z), p.Height)
		p.Z, p.HasZ, at.measuredZ = next.Z, true, measured
	}
	if f.listings[next.ID] = at; clash {
		f.conflicts = append(f.conflicts, conflict{next.ID, at.line, line})
	}
}

// use says which of a point's coordinates are observed.
type use struct {
	plane, height bool
	horizontal    bool // the position is, by more than zenith angles
}

// uses has an entry for each point.
func (f *File) uses() []use {
	uses := make([]use, len(f.Network.Points))
	for i := range f.Network.Observations {
		o := &f.Network.Observations[i]
		plane, height := o.Kind.InPlane(), o.Kind.InHeight()
		for _, id := range [...]string{o.From, o.Back, o.To} {
			if at, listed := f.listings[id]; listed && id != "" {
				u := &uses[at.index]
				*u = use{u.plane || plane, u.height || height, u.horizontal || plane && o.Kind != adjust.ZenithAngle}
			}
		}
	}
	return uses
}
