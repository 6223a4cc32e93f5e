package adjust

// Kind says what was measured. Horizontal angles run clockwise.
type Kind string

// The kinds of observation.
const (
	HeightDifference Kind = "dh"        // Z of To − Z of From
	Distance         Kind = "distance"  // horizontal
	Angle            Kind = "angle"     // at From, from Back to To
	Direction        Kind = "direction" // a circle reading at From
	Azimuth          Kind = "azimuth"   // from north

	SlopeDistance Kind = "s-distance" // from the instrument to the target
	ZenithAngle   Kind = "z-angle"    // at From, in either face

	// A GNSS vector is three observations of To − From, and a Block for their covariances.
	DeltaX Kind = "dx"
	DeltaY Kind = "dy"
	DeltaZ Kind = "dz"

	// An observed coordinate is that of From, and has no To.
	CoordinateX Kind = "x"
	CoordinateY Kind = "y"
	CoordinateZ Kind = "z"
)

// Angular reports whether the kind is measured in radians, not metres.
func (k Kind) Angular() bool { return k.traits().is(angular) }

// InPlane reports whether the kind depends on X and Y, so that its points need a Plane role.
func (k Kind) InPlane() bool { return k.traits().is(inPlane) }

// InHeight reports whether the kind depends on Z, so that its points need a Height role.
func (k Kind) InHeight() bool { return k.traits().is(inHeight) }

// traits are what the adjustment knows of a kind. An unknown kind has none.
type traits uint16

const (
	inPlane traits = 1 << iota
	inHeight
	angular
	bearing  // made of the azimuths of lines
	positive // a length
	linear   // a coordinate, or a difference of two
	eastward // linear in Y
	atPoint  // has one end
	withBack // has three
)

func (k Kind) traits() traits {
	switch k {
	case HeightDifference, DeltaZ:
		return inHeight | linear
	case Distance:
		return inPlane | positive
	case Angle:
		return inPlane | angular | bearing | withBack
	case Direction, Azimuth:
		return inPlane | angular | bearing
	case SlopeDistance:
		return inPlane | inHeight | positive
	case ZenithAngle:
		return inPlane | inHeight | angular
	case DeltaX:
		return inPlane | linear
	case DeltaY:
		return inPlane | linear | eastward
	case CoordinateX:
		return inPlane | linear | atPoint
	case CoordinateY:
		return inPlane | linear | eastward | atPoint
	case CoordinateZ:
		return inHeight | linear | atPoint
	}
	return 0
}

func (t traits) is(all traits) bool { return t&all == all }

func (t traits) endCount() int {
	switch {
	case t.is(atPoint):
		return 1
	case t.is(withBack):
		return 3
	}
	return 2
}

// axis is the coordinate that a linear kind measures.
func (t traits) axis() axis {
	switch {
	case t.is(inHeight):
		return alongZ
	case t.is(eastward):
		return alongY
	}
	return alongX
}
