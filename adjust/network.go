package adjust

import "gonum.org/v1/gonum/mat"

// The limits of Network.Adjust. The normal equations must also fit in 256 MB.
const (
	MaxUnknowns     = 20_000
	MaxObservations = 200_000
	// MaxCorrelated is the most observations in covariance blocks, all blocks together.
	MaxCorrelated = 20_000
	// MaxBlock is the most observations in one covariance block.
	MaxBlock = 300
)

// Role says what an adjustment does with a point's position or height.
type Role string

// The roles. The zero Role takes no part.
const (
	Fixed    Role = "fixed"
	Adjusted Role = "adjusted"
	// Datum is Adjusted, and where fixed points do not hold the network, it is
	// placed so that the Datum points move least from their given coordinates.
	Datum Role = "datum"
)

// A Point is a station or a benchmark. X is north, Y east and Z up, in metres.
// Coordinates that are not Fixed are approximate, and are found if missing.
type Point struct {
	ID     string  `json:"id"`
	X      float64 `json:"x,omitempty"`
	Y      float64 `json:"y,omitempty"`
	Z      float64 `json:"z,omitempty"`
	HasXY  bool    `json:"has_xy,omitempty"`
	HasZ   bool    `json:"has_z,omitempty"`
	Plane  Role    `json:"plane,omitempty"`
	Height Role    `json:"height,omitempty"`
}

// An Observation is a measured value with its standard deviation, both in metres or radians.
type Observation struct {
	Kind  Kind    `json:"kind"`
	From  string  `json:"from"`
	Back  string  `json:"back,omitempty"`
	To    string  `json:"to"`
	Value float64 `json:"value"`
	Sigma float64 `json:"sigma"`
	// Set tells apart the sets of directions at one station. Each set has its own orientation.
	Set int `json:"set,omitempty"`
	// FromHeight and ToHeight are the heights of the instrument and the target
	// above their points. They bear only on a SlopeDistance and a ZenithAngle.
	FromHeight float64 `json:"from_height,omitempty"`
	ToHeight   float64 `json:"to_height,omitempty"`
}

// A Block correlates a run of consecutive observations. Their covariances are rᵢⱼ·σᵢ·σⱼ.
type Block struct {
	First        int // index of the run's first observation
	Correlations mat.Symmetric
}

// A Network has heights, positions or both, in one Cartesian system.
//
// A new point that is seen along one line only, by two or more angles or azimuths
// and no distance, is a direction: the far end of a traverse's given side, or a
// target of angles at one station. It needs no coordinates, and gets a Bearing.
type Network struct {
	Points       []Point
	Observations []Observation
	Blocks       []Block // in the order of their observations
	// APriori takes the observations' deviations as known, so that errors are not scaled by Mu.
	APriori bool
	// Confidence is the level of the tests; zero means 0.95.
	Confidence float64
	// EarthRadius, in metres, allows for the Earth's curvature in zenith angles. Zero means parallel plumb lines.
	EarthRadius float64
}

// NetworkResult is an adjusted network. Points and Observations are in the network's order.
type NetworkResult struct {
	Points       []AdjustedPoint
	Observations []AdjustedObservation
	Unknowns     int
	Defect       int // how many shifts, turns, tilts and scales the Datum points settle
	Redundancy   int
	Iterations   int
	PVV          float64 // [pvv] with p = 1/σ²
	// Mu is √(PVV/Redundancy): about 1 if the stated deviations are right.
	Mu float64
	// APriori says that errors are not scaled by Mu: as asked, or for want of redundancy.
	APriori bool
	// Test is nil if nothing is redundant.
	Test *Test
}

// Test holds the χ² test of Mu, and the bound for standardised residuals.
type Test struct {
	Confidence   float64
	Lower, Upper float64
	Passed       bool // Lower ≤ Mu ≤ Upper
	// Critical is exceeded by chance, anywhere in the network, with probability 1 − Confidence.
	Critical float64
}

// An AdjustedPoint has final coordinates and their standard errors.
type AdjustedPoint struct {
	Point
	SX, SY, SZ float64
	Ellipse    Ellipse
	// Bearing is set for a point that is only a direction. HasXY is false for
	// such a point, and for a new station that sees nothing else.
	Bearing *Bearing
}

// A Bearing is the adjusted azimuth from a station, with its standard error.
// Where nothing orients the station, its first target is at zero.
type Bearing struct {
	From           string
	Azimuth, Sigma float64
}

// An AdjustedObservation is in the observation's unit.
type AdjustedObservation struct {
	Value      float64 // adjusted
	Residual   float64 // adjusted − measured
	Sigma      float64 // standard error of Value
	Redundancy float64 // the observation's share of the network's redundancy
	// Standardised is Residual over its own standard error; zero if nothing checks the observation.
	Standardised float64
	// Suspect marks a likely blunder: a residual beyond Test.Critical, or the
	// largest one when Mu is above Test.Upper. Suspects stay in the adjustment.
	Suspect bool
}
