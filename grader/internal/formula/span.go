package formula

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Span is an orthonormal basis that grows a row at a time.
type Span [][]float64

// Residual returns the part of the row outside the span.
func (s *Span) Residual(row []float64) []float64 {
	rest := slices.Clone(row)
	for _, unit := range *s {
		floats.AddScaled(rest, -floats.Dot(rest, unit), unit)
	}
	return rest
}

// Extend adds the row, unless no cell of it sticks out of the span by more than the margin.
func (s *Span) Extend(row []float64, margin float64) bool {
	rest := s.Residual(row)
	if Largest(rest) <= max(margin, 1e-9*Largest(row)) {
		return false
	}
	floats.Scale(1/floats.Norm(rest, 2), rest)
	*s = append(*s, rest)
	return true
}
