package netfile

import (
	"math"
	"slices"

	"github.com/korelat/korelat/adjust"
)

var (
	vectorKinds     = []adjust.Kind{adjust.DeltaX, adjust.DeltaY, adjust.DeltaZ}
	coordinateKinds = []adjust.Kind{adjust.CoordinateX, adjust.CoordinateY, adjust.CoordinateZ}
)

// axes holds the directions of a file's x and y as north + i·east.
type axes struct{ x, y complex128 }

var northEast = axes{1, 1i}

func parseAxes(name string) (axes, bool) {
	compass := map[byte]complex128{'n': 1, 'e': 1i, 's': -1, 'w': -1i}
	if len(name) != 2 {
		return axes{}, false
	}
	a := axes{compass[name[0]], compass[name[1]]}
	return a, imag(a.x*a.y) != 0
}

func (a axes) toNorthEast(x, y float64) (north, east float64) {
	return x*real(a.x) + y*real(a.y), x*imag(a.x) + y*imag(a.y)
}

func (a axes) fromNorthEast(north, east float64) (x, y float64) {
	return north*real(a.x) + east*imag(a.x), north*real(a.y) + east*imag(a.y)
}

// component returns the northward or eastward kind that a file's x, y, dx or dy
// measures, and whether it runs against it. For any other kind it returns nothing.
func (a axes) component(own adjust.Kind) (kind adjust.Kind, against bool) {
	for _, kinds := range [][]adjust.Kind{vectorKinds, coordinateKinds} {
		if i := slices.Index(kinds[:2], own); i >= 0 {
			along := [...]complex128{a.x, a.y}[i]
			if imag(along) == 0 {
				return kinds[0], real(along) < 0
			}
			return kinds[1], imag(along) < 0
		}
	}
	return "", false
}

// reversed returns a value as it is counted the other way.
func reversed(kind adjust.Kind, value float64) float64 {
	if kind.Angular() {
		return math.Mod(4*math.Pi-value, 2*math.Pi)
	}
	return -value
}

// takesHeights reports whether the heights of the instrument and the target bear on a kind.
func takesHeights(kind adjust.Kind) bool { return kind.InPlane() && kind.InHeight() }
