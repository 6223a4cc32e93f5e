package sketch

import (
	"math"
	"math/cmplx"
	"slices"
)

const (
	// maxPivots is how many points the others keep their distance from, besides their neighbours.
	maxPivots = 60
	sweeps    = 60
)

// Arrange finds places for the points whose places are not known, as in a levelling
// network, so that the distance between two points goes with the number of lines between them.
func Arrange(points int, lines [][2]int, known map[int]complex128) []complex128 {
	at := make([]complex128, points)
	for i, p := range known {
		at[i] = p
	}
	if len(known) == points {
		return at
	}
	neighbours := make([][]int, points)
	for _, l := range lines {
		neighbours[l[0]], neighbours[l[1]] = append(neighbours[l[0]], l[1]), append(neighbours[l[1]], l[0])
	}
	pivots, hops := choosePivots(neighbours)
	centre, side := scaleOf(at, known)
	for i := range at {
		if _, ok := known[i]; !ok {
			// Pivots lie far apart, so the hops to them make a first map. The spiral parts the points that it does not.
			across := func(k int) float64 { return hops[k%len(hops)][i] - hops[(k+1)%len(hops)][i] }
			at[i] = centre + complex(side/2, 0)*(complex(across(0), across(2))+cmplx.Rect(0.3, math.Phi*float64(i)))
		}
	}
	for range sweeps {
		for i := range at {
			if _, ok := known[i]; ok {
				continue
			}
			var sum, weights complex128
			pull := func(other int, hops float64) {
				if away := at[i] - at[other]; away != 0 {
					weight := complex(1/(hops*hops), 0)
					sum, weights = sum+weight*(at[other]+away*complex(side*hops/cmplx.Abs(away), 0)), weights+weight
				}
			}
			for k, pivot := range pivots {
				pull(pivot, hops[k][i])
			}
			for _, other := range neighbours[i] {
				pull(other, 1)
			}
			if weights != 0 {
				at[i] = sum / weights
			}
		}
	}
	return at
}

// scaleOf returns the middle of the known points, and a length of line that suits them.
func scaleOf(at []complex128, known map[int]complex128) (centre complex128, side float64) {
	var places []complex128
	for i, p := range at {
		if _, ok := known[i]; ok {
			places = append(places, p)
			centre += p / complex(float64(len(known)), 0)
		}
	}
	for _, p := range places {
		side = max(side, 2*cmplx.Abs(p-centre)/math.Sqrt(float64(len(places))))
	}
	if side == 0 {
		side = 1
	}
	return centre, side
}

// choosePivots picks points one by one, each the farthest from those before, with the hops from each to every point.
func choosePivots(neighbours [][]int) (pivots []int, hops [][]float64) {
	nearest := hopsFrom(0, neighbours)
	for range min(maxPivots, len(neighbours)) {
		pivot := slices.Index(nearest, slices.Max(nearest))
		own := hopsFrom(pivot, neighbours)
		for i := range nearest {
			if len(pivots) == 0 || own[i] < nearest[i] {
				nearest[i] = own[i]
			}
		}
		pivots, hops = append(pivots, pivot), append(hops, own)
	}
	return pivots, hops
}

// hopsFrom counts the lines to each point. A point that cannot be reached is a little beyond the farthest.
func hopsFrom(start int, neighbours [][]int) []float64 {
	hops := slices.Repeat([]float64{-1}, len(neighbours))
	hops[start] = 0
	queue := []int{start}
	for i := 0; i < len(queue); i++ {
		for _, next := range neighbours[queue[i]] {
			if hops[next] < 0 {
				hops[next], queue = hops[queue[i]]+1, append(queue, next)
			}
		}
	}
	beyond := slices.Max(hops) + 2
	for i := range hops {
		if hops[i] < 0 {
			hops[i] = beyond
		}
	}
	return hops
}
