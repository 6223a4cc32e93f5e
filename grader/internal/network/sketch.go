package network

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/mds"

	"github.com/korelat/korelat/grader/display"
)

// sketch places a levelling network's points: where the teacher put them, or else so that all lines are about equally long.
func (n *net) sketch() []display.FigurePoint {
	at, distinct := make([]complex128, len(n.ids)), map[complex128]bool{}
	for i, p := range n.Points {
		if at[i] = complex(p.X, p.Y); p.HasXY {
			distinct[at[i]] = true
		}
	}
	if len(distinct) < len(at) {
		at = spreadOut(n.hops())
	}
	points := make([]display.FigurePoint, len(at))
	for i, p := range at {
		points[i] = display.FigurePoint{ID: n.ids[i], X: real(p), Y: imag(p), Fixed: n.fixed[i]}
	}
	return points
}

// hops counts the lines between every two points. Separate pieces are put a little further apart than any.
func (n *net) hops() *mat.SymDense {
	hops, lines := mat.NewSymDense(len(n.ids), nil), edgeGraph(n.lineEnds())
	for i := range n.ids {
		for j, walk := range lines.paths(i) {
			hops.SetSym(i, j, float64(len(walk)))
		}
	}
	apart := mat.Max(hops) + 1
	for i := range n.ids {
		for j := range i {
			if hops.At(i, j) == 0 {
				hops.SetSym(i, j, apart)
			}
		}
	}
	return hops
}

// spreadOut places points at about the given distances, by classical scaling and then stress majorisation.
func spreadOut(distances *mat.SymDense) []complex128 {
	var start mat.Dense
	dimensions, _ := mds.TorgersonScaling(&start, nil, distances)
	at := make([]complex128, distances.SymmetricDim())
	for i := range at {
		// The offset parts points that are alike, and bends a chain out of one straight line.
		at[i] = cmplx.Rect(0.2, 2.4*float64(i))
		for k, axis := range []complex128{1i, 1}[:min(dimensions, 2)] {
			at[i] += axis * complex(start.At(i, k), 0)
		}
	}
	for range 40 {
		for i := range at {
			var pull complex128
			var total float64
			for j, other := range at {
				if want := distances.At(i, j); j != i {
					gap, weight := at[i]-other, 1/(want*want)
					pull += complex(weight, 0) * (other + gap*complex(want/math.Max(cmplx.Abs(gap), 1e-9), 0))
					total += weight
				}
			}
			at[i] = pull / complex(total, 0)
		}
	}
	return at
}
