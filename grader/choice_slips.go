package grader

import (
	"math"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// unitFactors are what a length is multiplied by when it is counted in another unit.
var unitFactors = []float64{10, 100, 1000, 1e6, 0.1, 0.01, 0.001, 1e-6}

// inOtherUnits reports whether a row passes a test once its lengths' cells, or its angles', are put in another unit.
// The cells of weights go as the square of it. A lab with one kind of measurement has nothing to try.
func inOtherUnits(row []float64, isLength []bool, power float64, passes func([]float64) bool) bool {
	for _, lengths := range []bool{true, false} {
		for _, factor := range unitFactors[:min(len(isLength), 1)*len(unitFactors)] {
			converted := slices.Clone(row)
			for j := range converted {
				if isLength[j] == lengths {
					converted[j] *= math.Pow(factor, power)
				}
			}
			if passes(converted) {
				return true
			}
		}
	}
	return false
}

// coarsely gives each cell of a row the allowance of its own rounding, or returns nil if that is no more than the usual one.
func coarsely(row []cell, usual []float64) []float64 {
	allowed, size := slices.Clone(usual), 0.0
	for _, c := range row {
		size = max(size, math.Abs(c.x))
	}
	// All the cells go to the same place, which a spreadsheet or a padding zero may hide in any one of them.
	place := 1.0
	for place > 1e-6 && slices.ContainsFunc(row, func(c cell) bool { return math.Abs(math.Remainder(c.x, place)) > 1e-9 }) {
		place /= 10
	}
	if place/2 <= formula.Largest(usual) || place > size/8 {
		return nil
	}
	for j, c := range row {
		if c.x != 0 {
			allowed[j] = 0.5001 * place
		}
	}
	return allowed
}

// nameWeightSlip is nameSlip for weights, which any constant may multiply.
func (m *marking) nameWeightSlip(i int) Diagnosis {
	s, state, key := &m.steps[i], &m.states[i], m.key[i]
	if slices.Min(key.Cells) <= 0 {
		return ""
	}
	fits := func(weights []float64, rounding float64) bool {
		return formula.Finite(weights) && slices.Min(weights) > 0 && fitScale(state.cells, weights, state.tolerance.Value/100, rounding).misfits == 0
	}
	// Some constant fits any one cell, and two weights fit too much.
	const leastTyped = 3
	switch {
	case areAllEqual(state.cells):
		return weightsIgnored
	case inOtherUnits(key.Cells, m.solved.IsLength, 2, func(weights []float64) bool { return fits(weights, weightRounding) }):
		return wrongUnit
	case areInverted(state.cells, key, state.tolerance.Value/100):
		return weightsInverted
	case len(state.cells)-state.count(Missing) < leastTyped || m.isLarge():
		return ""
	}
	for _, slip := range s.Slips {
		if fits(m.own.work(i, slip.Value).centre.Cells, weightRounding) {
			state.details = saying(slip)
			return Diagnosis(slip.Diagnosis)
		}
	}
	for _, mutant := range s.Mutants() {
		if fits(m.own.work(i, mutant.Value).centre.Cells, weightRounding) {
			return changeDiagnoses[mutant.Change]
		}
	}
	if fits(key.Cells, 0.5) {
		return fewDigits
	}
	return m.nameSlipInOneWeight(i, fits)
}

func (m *marking) nameSlipInOneWeight(i int, fits func([]float64, float64) bool) Diagnosis {
	switch faulty := m.wrongCells(i); len(faulty) {
	case 1:
		right := m.exact[i].Cells[faulty[0]]
		return digitSlip(m.steps[i].Unit, m.states[i].cells[faulty[0]], right, right, point(right))
	case 2:
		exchanged := m.key[i].Clone().Cells
		if exchanged[faulty[0]], exchanged[faulty[1]] = exchanged[faulty[1]], exchanged[faulty[0]]; fits(exchanged, weightRounding) {
			return swapped
		}
	}
	return ""
}

func saying(slip ws.Slip) []Text {
	if slip.Says == (Text{}) {
		return nil
	}
	return []Text{slip.Says}
}

func bothKindsMatter(row []float64, isLength []bool) bool {
	sizes := map[bool]float64{}
	for j, x := range row {
		sizes[isLength[j]] = max(sizes[isLength[j]], math.Abs(x))
	}
	return min(sizes[true], sizes[false]) > 0.03*formula.Largest(row)
}
