package grader

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/korelat/korelat/grader/internal/formula"
)

// A rowSpace is the set of all combinations of some independent rows: all the valid conditions of a network.
type rowSpace struct {
	conditions  formula.Matrix
	orthonormal formula.Span
}

// fitWork is what fitting one row may take. A large space has the plain projection alone, which is as good for rounded work.
const fitWork = 400_000

func newRowSpace(conditions formula.Matrix) *rowSpace {
	s := &rowSpace{conditions: conditions}
	for i := range conditions.Rows {
		s.orthonormal.Extend(conditions.Row(i), 0)
	}
	return s
}

// nearest finds a member of the space that is within allowed[j] of the row in every cell.
// Firm cells, the zeros and ones that nobody rounds, are matched exactly if they can be.
func (s *rowSpace) nearest(row, allowed []float64, firm []bool) ([]float64, bool) {
	outside := s.orthonormal.Residual(row)
	if formula.Largest(outside) <= 1e-9*formula.Largest(row) {
		return row, true
	}
	// No member is closer than the projection, in the sum of squares.
	if floats.Norm(outside, 2) > floats.Norm(allowed, 2) {
		return nil, false
	}
	fits := func(member []float64) bool {
		for j := range row {
			if !(math.Abs(member[j]-row[j]) <= allowed[j]*(1+1e-6)) { //nolint:staticcheck // NaN must not fit
				return false
			}
		}
		return true
	}
	fitsAfforded := fitWork / (len(s.conditions.Cells) * s.conditions.Rows)
	if fitsAfforded == 0 {
		member := floats.SubTo(outside, row, outside)
		return member, fits(member)
	}
	unit := formula.Largest(allowed)
	weights, firmWeights := make([]float64, len(row)), make([]float64, len(row))
	for j := range row {
		weights[j] = unit * unit / (allowed[j] * allowed[j])
		if firmWeights[j] = weights[j]; firm[j] {
			firmWeights[j] *= 1e8
		}
	}
	factors := s.factors(row, firmWeights)
	for _, candidate := range []formula.Matrix{factors.Each(math.Round), factors} {
		if member := candidate.Times(s.conditions).Cells; fits(member) {
			return member, true
		}
	}
	// Lawson's reweighting moves the least-squares fit towards the one with the smallest worst cell.
	for range min(40, fitsAfforded) {
		member := s.factors(row, weights).Times(s.conditions).Cells
		if fits(member) {
			return member, true
		}
		for j := range row {
			weights[j] *= math.Abs(member[j]-row[j])/allowed[j] + 0.01
		}
	}
	return nil, false
}

// factors gives the combination of the space's rows that is nearest to the row, by weighted least squares.
func (s *rowSpace) factors(row, weights []float64) formula.Matrix {
	weighted := s.conditions.Weighted(weights)
	return weighted.Times(s.conditions.T()).Inverse().Times(weighted.Times(formula.Vector(row...))).T()
}

// mended returns the member that differs from the row in one cell only, if there is one: what the student meant.
// It also lists the cells of which any one would do, since lines in series cannot be told apart.
func (s *rowSpace) mended(row []float64, allowed float64) (meant []float64, cells []int) {
	const mostTried, mostListed = 16, 3
	outside, order := s.orthonormal.Residual(row), make([]int, len(row))
	// One bad cell sticks out among the most.
	floats.Argsort(formula.Vector(outside...).Each(func(x float64) float64 { return -math.Abs(x) }).Cells, order)
	for _, j := range slices.Sorted(slices.Values(order[:min(len(row), max(2, min(mostTried, fitWork/len(s.conditions.Cells)/4)))])) {
		if math.Abs(outside[j]) < 0.2*formula.Largest(outside) {
			continue
		}
		unit := make([]float64, len(row))
		unit[j] = 1
		effect := s.orthonormal.Residual(unit)
		rest := floats.AddScaledTo(make([]float64, len(row)), outside, -outside[j]/effect[j], effect)
		member := floats.SubTo(make([]float64, len(row)), row, rest)
		member[j] -= outside[j] / effect[j]
		if formula.Largest(rest) <= allowed && formula.Largest(member) > 0.2*formula.Largest(row) {
			if cells = append(cells, j); meant == nil {
				meant = member
			}
		}
	}
	if len(cells) > mostListed {
		return meant, nil
	}
	return meant, cells
}
