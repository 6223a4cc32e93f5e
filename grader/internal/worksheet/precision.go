package worksheet

import "math"

// A Precision is how the handout writes a step, and how far off it may be.
type Precision struct {
	// Either Place, the size of the last digit written, or Significant is set.
	Place       float64
	Significant int
	// Whole numbers are counts and differences of table entries: nothing is lost in writing them.
	Whole bool
	// Tolerance is in the step's unit, or with Percent a percentage of its largest cell.
	Tolerance float64
	Percent   bool
	// OfRow takes a percentage of the row's largest cell, where rows differ in unit.
	OfRow bool
}

// Decimals is the precision of a step written to so many decimals.
func Decimals(count int, tolerance float64) Precision {
	return Precision{Place: math.Pow10(-count), Whole: count == 0, Tolerance: tolerance}
}

// Significant is the precision of a step written to so many significant digits.
func Significant(count int) Precision { return Precision{Significant: count}.Within(0.5) }

// Within replaces the tolerance with a percentage.
func (p Precision) Within(percent float64) Precision {
	p.Tolerance, p.Percent = percent, true
	return p
}

// RowsWithin replaces the tolerance with a percentage of each row.
func (p Precision) RowsWithin(percent float64) Precision {
	p.OfRow = true
	return p.Within(percent)
}

// In restates a precision for cells whose unit is 1/size of the one it was given in.
func (p Precision) In(size float64) Precision {
	p.Place *= size
	p.Tolerance *= size
	return p
}

// ToleranceAbout is the tolerance of a step whose largest cell has the given size.
func (p Precision) ToleranceAbout(size float64) float64 {
	if p.Percent {
		return p.Tolerance * size / 100
	}
	return p.Tolerance
}

// WrittenPlace is the size of the last digit that the handout would write of x.
func (p Precision) WrittenPlace(x float64) float64 {
	if p.Significant == 0 {
		return p.Place
	}
	return DigitPlace(x, p.Significant)
}

// CoarsestPlace is how far x may be rounded: one decimal fewer than the handout, or two significant digits.
// With a tolerance in per cent, three significant digits always do.
func (p Precision) CoarsestPlace(x float64) float64 {
	switch {
	case p.Significant > 0:
		return DigitPlace(x, 2)
	case p.Whole:
		return p.Place
	case p.Percent:
		return max(10*p.Place, DigitPlace(x, 3))
	}
	return 10 * p.Place
}

// DigitPlace is the size of the last of so many significant digits of x.
func DigitPlace(x float64, significant int) float64 {
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return math.Pow10(decade(math.Abs(x)) + 1 - significant)
}

// decade is ⌊log₁₀ x⌋, found from the binary exponent: a logarithm for every cell shows in the profile.
func decade(x float64) int {
	_, binary := math.Frexp(x)
	decade := int(math.Floor(float64(binary-1) * math.Ln2 / math.Ln10))
	if x*(1+1e-12) >= math.Pow10(decade+1) {
		decade++
	}
	return decade
}

// RoundTo rounds x to a multiple of the place, unless that is zero.
func RoundTo(x, place float64) float64 {
	if place == 0 {
		return x
	}
	return math.Round(x/place) * place
}

// DecimalsOf counts the decimals down to a place.
func DecimalsOf(place float64) int {
	if place <= 0 {
		return 0
	}
	return max(0, int(math.Ceil(-math.Log10(place)-1e-9)))
}
