package adjust

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/korelat/korelat/adjust/internal/envelope"
)

// projection carries any solution of a free network to the one that moves the
// datum points least: S = I − G·Cᵀ. G holds the motions, C is G at the datum
// points and zero elsewhere, and Cᵀ·G = I.
type projection struct {
	g, c [][]float64
	qc   [][]float64 // Q·C, once the cofactors are wanted
	cqc  [][]float64
}

func (s *solution) project() (*projection, error) {
	p := &projection{}
	for _, piece := range s.parts {
		motions := s.freeMotions(piece)
		if len(motions) > 0 && !piece.alone {
			return nil, s.nodeFault(NoDatum, piece.unknown)
		}
		for _, motion := range motions {
			if !p.add(s.motionVector(piece, motion), s.model) {
				return nil, s.datumFault(piece)
			}
		}
	}
	return p, nil
}

// add takes in a motion, and reports whether it moves the datum points in a way that the earlier ones do not.
func (s *projection) add(g []float64, m *model) bool {
	for k := range s.g {
		floats.AddScaled(g, -floats.Dot(s.c[k], g), s.g[k])
	}
	c := make([]float64, len(g))
	for i, u := range m.unknowns {
		if u.axis != around && m.points[u.point].role(u.axis == alongZ) == Datum {
			c[i] = g[i]
		}
	}
	norm := floats.Norm(c, 2)
	if norm < unmoved {
		return false
	}
	floats.Scale(1/norm, g)
	floats.Scale(1/norm, c)
	s.g, s.c = append(s.g, g), append(s.c, c)
	return true
}

// pin makes the normal equations regular without widening them: for each
// motion it holds the coordinate that the motion moves most.
func (s *projection) pin(normal *envelope.Matrix, m *model) {
	var motions [][]float64
	for _, g := range s.g {
		g = slices.Clone(g)
		for i, u := range m.unknowns {
			if u.axis == around {
				g[i] = 0
			}
		}
		motions = append(motions, g)
	}
	for k, g := range motions {
		held := largest(g)
		normal.Add(held, held, max(normal.At(held, held), 1))
		for _, later := range motions[k+1:] {
			floats.AddScaled(later, -later[held]/g[held], g)
		}
	}
}

func largest(values []float64) int {
	at := 0
	for i, x := range values {
		if math.Abs(x) > math.Abs(values[at]) {
			at = i
		}
	}
	return at
}

// apply changes a step so that, with the earlier ones, it keeps the datum.
func (s *projection) apply(step, earlier []float64) {
	for k, g := range s.g {
		floats.AddScaled(step, -floats.Dot(s.c[k], step)-floats.Dot(s.c[k], earlier), g)
	}
}

// prepare takes from the factor what cofactor needs.
func (s *projection) prepare(factor *envelope.Matrix) {
	for _, c := range s.c {
		qc := factor.Solve(c)
		row := make([]float64, len(s.c))
		for l := range row {
			row[l] = floats.Dot(s.c[l], qc)
		}
		s.qc, s.cqc = append(s.qc, qc), append(s.cqc, row)
	}
}

// cofactor returns the element (i, j) of S·Q·Sᵀ.
func (s *projection) cofactor(inverse *envelope.Matrix, i, j int) float64 {
	q := inverse.At(i, j)
	for k, g := range s.g {
		q -= g[i]*s.qc[k][j] + s.qc[k][i]*g[j]
		for l, other := range s.g {
			q += g[i] * s.cqc[k][l] * other[j]
		}
	}
	return q
}
