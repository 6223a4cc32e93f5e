// Package adjust is the mathematics of geodetic measurements: least squares by
// correlates and by parameters, levelling, plane and spatial networks, and the
// theory of errors.
//
// It does no I/O, never changes its arguments, and answers bad input with an
// error. Angles are in radians unless a name says otherwise.
//
// It imports only gonum and its own internal packages.
package adjust

import "math"

// Rho is ρ″, the number of arc-seconds in a radian.
const Rho = 648000 / math.Pi
