package sketch

import (
	"math"
	"math/cmplx"
	"testing"
)

var corner = []Point{{ID: "O", Fixed: true}, {ID: "N", X: 100}, {ID: "E", Y: 100}}

func TestNorthIsUpAndAnglesRunClockwise(t *testing.T) {
	figure := Network{Points: corner, Angles: []Angle{{At: "O", From: "N", To: "E"}, {At: "O", From: "E", To: "N"}}}
	n := network{newCanvas("en"), figure, project(figure)}
	if n.at["N"].y >= n.at["O"].y || n.at["E"].x <= n.at["O"].x {
		t.Errorf("points at %v", n.at)
	}
	arcs := n.arcs()
	if math.Abs(arcs[0].sweep-math.Pi/2) > 1e-9 || math.Abs(arcs[1].sweep-3*math.Pi/2) > 1e-9 || arcs[0].radius == arcs[1].radius {
		t.Errorf("arcs %+v", arcs)
	}
}

func TestLinesBetweenTheSamePointsBowApart(t *testing.T) {
	figure := Network{Points: corner, Lines: []Line{{From: "O", To: "N"}, {From: "N", To: "O", Observation: 1}}}
	curves := network{newCanvas("en"), figure, project(figure)}.curves()
	if apart := curves[0].at(0.5).minus(curves[1].at(0.5)).length(); apart < 20 {
		t.Errorf("the lines are %g apart", apart)
	}
}

func TestArrangeKeepsKnownPointsAndSpacesTheRest(t *testing.T) {
	ring := [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 0}, {6, 7}}
	for _, known := range []map[int]complex128{nil, {0: 5000, 1: 5000 + 300i}} {
		at := Arrange(8, ring, known)
		side := cmplx.Abs(at[1] - at[0])
		for i, p := range at {
			if given, ok := known[i]; ok && given != p {
				t.Errorf("point %d moved to %v", i, p)
			}
			for _, q := range at[:i] {
				if !(cmplx.Abs(p-q) > side/2) {
					t.Errorf("points at %v and %v, with sides of %v", p, q, side)
				}
			}
		}
	}
}
