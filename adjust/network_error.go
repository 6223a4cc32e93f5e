package adjust

import (
	"cmp"
	"fmt"
	"strings"
)

// Fault names what is wrong with a network.
type Fault string

// The faults.
const (
	Empty          Fault = "empty"
	TooLarge       Fault = "too-large"
	BadPoint       Fault = "bad-point"
	RepeatedPoint  Fault = "repeated-point"
	UnknownPoint   Fault = "unknown-point"
	NoRole         Fault = "no-role"
	NoCoordinates  Fault = "no-coordinates"
	BadValue       Fault = "bad-value"
	BadDeviation   Fault = "bad-deviation"
	BadCovariance  Fault = "bad-covariance"
	Coincident     Fault = "coincident"
	Disconnected   Fault = "disconnected"
	NoDatum        Fault = "no-datum"
	Undetermined   Fault = "undetermined"
	NoApproximates Fault = "no-approximates"
	NoConvergence  Fault = "no-convergence"
)

var faultMessages = map[Fault]string{
	Empty: "the network has no observations, or no point to adjust",
	TooLarge: fmt.Sprintf("the network is too large: the limits are %d unknowns, %d observations, "+
		"%d in covariance blocks of at most %d, and normal equations of 256 MB",
		MaxUnknowns, MaxObservations, MaxCorrelated, MaxBlock),
	BadPoint:       "a point needs an id, a known role and coordinates below 10⁹ m",
	RepeatedPoint:  "the id is given to more than one point",
	UnknownPoint:   "the point is not in the list of points",
	NoRole:         "the point is neither fixed nor adjusted in the coordinates that the observation measures",
	NoCoordinates:  "a fixed point needs its coordinates",
	BadValue:       "the kind or the value is impossible",
	BadDeviation:   "the standard deviation must be a positive number",
	BadCovariance:  "the covariance block must match its observations and be positive definite",
	Coincident:     "the ends of a line coincide",
	Disconnected:   "not connected by observations to the rest of the network",
	NoDatum:        "the fixed points do not hold the network: fix more points, or mark datum points for a free adjustment",
	Undetermined:   "the observations do not determine the position; it needs at least two that cross",
	NoApproximates: "the observations give no single approximate position; enter approximate coordinates",
	NoConvergence:  "the iterations do not converge; check the approximate coordinates and the observations here",
}

var heightMessages = map[Fault]string{
	NoCoordinates:  "a fixed point needs its height",
	Disconnected:   "not connected by observations of height to the rest of the network",
	Undetermined:   "the observations do not determine the height",
	NoApproximates: "the observations give no single approximate height; enter approximate coordinates",
}

// A NetworkError says why a network cannot be adjusted, and where.
type NetworkError struct {
	Fault  Fault
	Points []string // at most ten
	// Observation counts from 1; it is zero if no single observation is at fault.
	Observation int
	// Height says that the fault is in the points' heights, not in their positions.
	Height bool
}

func (e *NetworkError) Error() string {
	var parts []string
	if e.Observation > 0 {
		parts = append(parts, fmt.Sprintf("observation %d", e.Observation))
	}
	if len(e.Points) == 1 {
		parts = append(parts, "point "+e.Points[0])
	} else if len(e.Points) > 1 {
		parts = append(parts, "points "+strings.Join(e.Points, ", "))
	}
	if e.Height {
		return strings.Join(append(parts, cmp.Or(heightMessages[e.Fault], faultMessages[e.Fault])), ": ")
	}
	return strings.Join(append(parts, faultMessages[e.Fault]), ": ")
}

func pointFault(fault Fault, ids ...string) *NetworkError {
	return &NetworkError{Fault: fault, Points: ids[:min(len(ids), 10)]}
}

func (e *NetworkError) inHeight(height bool) *NetworkError {
	e.Height = height
	return e
}

func observationFault(fault Fault, index int, ids ...string) *NetworkError {
	return &NetworkError{Fault: fault, Points: ids, Observation: index + 1}
}
