package grader

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Simulation describes a simulated student, for demonstrations, load tests and property tests.
type Simulation struct {
	Seed uint64
	// ByHand rounds every step as the handout does and goes on with the rounded value.
	// Otherwise the student types rounded values and goes on with full ones, as in a spreadsheet.
	ByHand bool
	// Mixed decides between the two at each step.
	Mixed bool
	// OwnChoices picks other conditions, weights, paths and approximate values than the handout's.
	OwnChoices bool
	// Mistake is made once, and the rest is worked properly from it. The zero value is no mistake.
	Mistake Mistake
}

// A Mistake is one that Simulate can make. An empty Diagnosis is a slip in one cell.
type Mistake struct {
	Step      string
	Diagnosis Diagnosis
}

// Mistakes lists the mistakes that would show on this variant.
func (w *Worksheet) Mistakes() []Mistake {
	var list []Mistake
	for i := range w.steps {
		s := &w.steps[i]
		if s.optional || s.applies.defined() && !isYes(w.exact(s.applies)) {
			continue
		}
		for _, diagnosis := range s.plantable() {
			planted := s.plant(diagnosis, w.key[i], w.key, rand.New(rand.NewPCG(0, 0)))
			if s.plainlyDiffers(planted, w.key[i]) {
				list = append(list, Mistake{s.id, diagnosis})
			}
		}
	}
	return list
}

func (s *step) plantable() []Diagnosis {
	if s.choice != nil {
		return map[Choice][]Diagnosis{Basis: {notACondition, dependentConditions}, Scale: {weightsInverted}, Path: {notTheFunction}}[s.choice.kind()]
	}
	diagnoses := []Diagnosis{""}
	for _, m := range s.mistakes {
		if !slices.Contains(diagnoses, m.diagnosis) {
			diagnoses = append(diagnoses, m.diagnosis)
		}
	}
	return diagnoses
}

// margin is the least difference from x that neither the tolerance nor rounding could excuse.
func (s *step) margin(x, size float64) float64 {
	tolerance := s.precision.tolerance.Value
	if s.precision.tolerance.Percent {
		tolerance *= size / 100
	}
	return 3*tolerance + 3*s.precision.writtenPlace(x)
}

func (s *step) plainlyDiffers(planted, right matrix) bool {
	if s.isWeights() {
		return slices.Max(right.cells) > 1.5*slices.Min(right.cells)
	}
	size := largest(right.cells)
	for c, x := range right.cells {
		if difference := math.Abs(planted.cells[c] - x); difference > s.margin(x, size) || (s.choice != nil || s.unit.kind == YesNo) && difference > 0 {
			return finite(planted.cells)
		}
	}
	return false
}

// plant returns a step's value with the mistake made in it.
func (s *step) plant(diagnosis Diagnosis, right matrix, earlier []matrix, random *rand.Rand) matrix {
	for _, m := range s.mistakes {
		if m.diagnosis == diagnosis {
			return m.value.eval(earlier)
		}
	}
	planted := right.clone()
	biggest := slices.IndexFunc(right.cells, func(x float64) bool { return math.Abs(x) == largest(right.cells) })
	switch {
	case biggest < 0: // an earlier mistake left nothing finite
	case s.unit.kind == YesNo:
		planted.cells[0] = 1 - right.cells[0]
	case diagnosis == weightsInverted:
		return right.each(func(x float64) float64 { return 1 / x })
	case diagnosis == dependentConditions:
		copy(planted.row(right.rows-1), right.row(0))
	case diagnosis != "":
		planted.cells[biggest] *= -2
	default:
		x := right.cells[biggest]
		slip := 8 * s.margin(x, math.Abs(x))
		if !s.precision.tolerance.Percent && slip > 0.01*math.Abs(x) {
			slip = max(slip, 0.6*math.Abs(x))
		}
		planted.cells[biggest] += math.Copysign(roundTo(slip*(1+random.Float64()/4), s.precision.writtenPlace(x)), x)
	}
	return planted
}

// simulated holds each step as the student typed it, and as the student went on with it.
type simulated struct{ typed, used []matrix }

func (w *Worksheet) simulateValues(student Simulation) simulated {
	random := rand.New(rand.NewPCG(student.Seed, 0))
	used, typed := make([]matrix, len(w.steps)), make([]matrix, len(w.steps))
	for i := range w.steps {
		s := &w.steps[i]
		value := s.value.eval(used)
		if s.choice != nil && student.OwnChoices {
			value = s.choice.pick(value, random)
		}
		if s.id == student.Mistake.Step {
			value = s.plant(student.Mistake.Diagnosis, value, used, rand.New(rand.NewPCG(student.Seed, 1)))
		}
		used[i], typed[i] = value, value.each(func(x float64) float64 { return roundTo(x, s.simulatedPlace(x)) })
		if coin := random.IntN(2) == 0; student.Mixed && coin || !student.Mixed && student.ByHand {
			used[i] = typed[i]
		}
	}
	return simulated{typed, used}
}

// Simulate fills in a sheet as the described student would.
func (w *Worksheet) Simulate(student Simulation) Sheet {
	sheet := w.written(w.simulateValues(student).typed, func(s *step, x float64) string {
		if !finite([]float64{x}) {
			return ""
		}
		return strings.Replace(s.unit.format(x, s.simulatedPlace(x)), ".", ",", 1)
	})
	for i := range w.steps {
		if w.steps[i].optional {
			delete(sheet, w.steps[i].id)
		}
	}
	return sheet
}

// simulatedPlace is the handout's, with more digits where a sensible student would see that it is too coarse.
func (s *step) simulatedPlace(x float64) float64 {
	place := s.precision.writtenPlace(x)
	switch {
	case s.isWeights():
		return min(place, digitPlace(x, 2))
	case s.precision.whole && math.Abs(x-math.Round(x)) > 1e-6:
		return place / 100
	case x != 0 && math.Abs(x) < place && len(s.rows) == 0:
		return digitPlace(x, 2)
	}
	return place
}
