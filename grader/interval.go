package grader

import "math"

// An interval includes its ends. One with a NaN end meets nothing.
type interval struct{ low, high float64 }

func point(x float64) interval { return interval{x, x} }

func around(x, radius float64) interval { return interval{x - radius, x + radius} }

func (a interval) hull(b interval) interval { return interval{min(a.low, b.low), max(a.high, b.high)} }

func (a interval) overlap(b interval) (interval, bool) {
	common := interval{max(a.low, b.low), min(a.high, b.high)}
	return common, common.low <= common.high
}

func (a interval) holds(x float64) bool { return a.low <= x && x <= a.high }

// gapTo is how far a must move, with its sign, to touch b.
func (a interval) gapTo(b interval) float64 {
	if a.high < b.low {
		return b.low - a.high
	}
	return min(b.high-a.low, 0)
}

// roundedFrom holds the values that give x when rounded, or cut off, at the given place.
func roundedFrom(x, place float64) interval {
	// A value exactly one place further out is not cut off to x, though floating point may leave it a hair short.
	span, cut := around(x, place*(0.5+1e-9)), place*(1-1e-6)
	if x >= 0 {
		span.high = x + cut
	}
	if x <= 0 {
		span.low = x - cut
	}
	return span
}

// passes reports whether the cell is within tolerance of some value in target, or is one of them rounded.
func (c cell) passes(target interval, tolerance float64) bool {
	// The boundary passes, wherever floating point puts it.
	reach := tolerance*(1+1e-9) + 1e-13*math.Abs(c.x)
	if farthest := reach + c.rounding; target.low > c.x+farthest || target.high < c.x-farthest || math.IsInf(target.high-target.low+reach, 0) {
		return false
	}
	if target.low <= c.x+reach && target.high >= c.x-reach {
		return true
	}
	source := roundedFrom(c.x, c.rounding)
	return source.low <= target.high && target.low <= source.high
}
