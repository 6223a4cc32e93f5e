package locate

import (
	"math"
	"math/cmplx"
)

const (
	// maxCrossed is how many of a point's loci are crossed in pairs; all of them judge the result.
	maxCrossed = 6
	// flat is the sine below which two lines count as parallel.
	flat = 1e-4
	// clearly is the least misfit, in radians or as a share of a length, that tells two positions apart.
	clearly = 2e-3
)

// A locus is a line or a circle on which one observation puts a point.
type locus struct {
	origin    complex128 // a point of the line, or the centre
	direction complex128 // of unit length; zero for a circle
	radius    float64
	// misfit is how far a position is from meeting the observation, from 0 to about 1.
	misfit func(p complex128) float64
}

func ray(from complex128, azimuth float64) locus {
	direction := cmplx.Rect(1, azimuth)
	return locus{origin: from, direction: direction, misfit: func(p complex128) float64 {
		return angleMisfit(p-from, direction)
	}}
}

func circle(centre complex128, radius float64) locus {
	return locus{origin: centre, radius: radius, misfit: func(p complex128) float64 {
		return min(math.Abs(cmplx.Abs(p-centre)-radius)/radius, 1)
	}}
}

// arc is where b is seen at the given clockwise angle from a.
func arc(a, b complex128, angle float64) locus {
	rotation := cmplx.Rect(1, angle)
	misfit := func(p complex128) float64 { return angleMisfit(b-p, (a-p)*rotation) }
	if math.Abs(imag(rotation)) < flat {
		return locus{origin: a, direction: cmplx.Rect(1, cmplx.Phase(b-a)), misfit: misfit}
	}
	// From the centre the chord is seen at twice the angle.
	centre := (a*rotation*rotation - b) / (rotation*rotation - 1)
	return locus{origin: centre, radius: cmplx.Abs(a - centre), misfit: misfit}
}

func angleMisfit(a, b complex128) float64 {
	const tooShort = 1e-3 // metres
	if cmplx.Abs(a) < tooShort || cmplx.Abs(b) < tooShort {
		return 1
	}
	return min(math.Abs(cmplx.Phase(a/b)), 1)
}

// cross returns where two loci meet. Loci that just miss give their nearest point.
func cross(a, b locus) []complex128 {
	if a.direction == 0 {
		a, b = b, a
	}
	between := b.origin - a.origin
	switch {
	case b.direction != 0:
		sine := imag(a.direction / b.direction)
		if math.Abs(sine) < flat {
			return nil
		}
		return []complex128{a.origin + a.direction*complex(imag(between/b.direction)/sine, 0)}
	case a.direction != 0:
		centre := between / a.direction
		half := math.Sqrt(max(b.radius*b.radius-imag(centre)*imag(centre), 0))
		return []complex128{a.origin + a.direction*complex(real(centre)+half, 0), a.origin + a.direction*complex(real(centre)-half, 0)}
	}
	d := cmplx.Abs(between)
	if d < flat*a.radius {
		return nil
	}
	along := (d*d + a.radius*a.radius - b.radius*b.radius) / (2 * d)
	half := math.Sqrt(max(a.radius*a.radius-along*along, 0))
	return []complex128{a.origin + between*complex(along/d, half/d), a.origin + between*complex(along/d, -half/d)}
}

func totalMisfit(loci []locus, p complex128) (sum float64) {
	for _, l := range loci {
		sum += l.misfit(p)
	}
	return sum
}

// positions returns the crossing that fits all loci best, and its misfit.
// If a separate crossing fits about as well, it is returned too.
func positions(loci []locus) (best []complex128, misfit float64) {
	var crossings []complex128
	var misfits []float64
	misfit = math.Inf(1)
	for i := range min(len(loci), maxCrossed) {
		for j := range i {
			for _, p := range cross(loci[i], loci[j]) {
				// A crossing behind a ray, or on the wrong side of a chord, is no crossing.
				if !(max(loci[i].misfit(p), loci[j].misfit(p)) < 0.5) {
					continue
				}
				own := totalMisfit(loci, p)
				crossings, misfits = append(crossings, p), append(misfits, own)
				if own < misfit {
					best, misfit = []complex128{p}, own
				}
			}
		}
	}
	for i, p := range crossings {
		// Two crossings are separate if the fit is worse between them.
		if !clearlyBetter(misfit, misfits[i]) && clearlyBetter(misfits[i], totalMisfit(loci, (p+best[0])/2)) {
			return append(best, p), misfit
		}
	}
	return best, misfit
}

func clearlyBetter(misfit, other float64) bool { return other > 2*misfit+clearly }
