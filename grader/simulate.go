package grader

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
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
	// Tables takes sines from six-place tables, or their logarithms, and rounds terms such as increments.
	Tables bool
	// Closes changes a rounded correction by a last digit where a figure would not close.
	Closes bool
	// OtherSigns writes the misclosures, the free terms or the correlates with the sign that some textbooks give them.
	OtherSigns bool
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
		if s.Optional || !w.applies(i, w.key) {
			continue
		}
		for _, diagnosis := range plantable(s) {
			planted := w.plant(i, diagnosis, w.key[i], w.key, rand.New(rand.NewPCG(0, 0)))
			if w.plainlyDiffers(i, planted, w.key[i]) {
				list = append(list, Mistake{s.ID, diagnosis})
			}
		}
	}
	return list
}

func plantable(s *ws.Box) []Diagnosis {
	if s.IsFree() {
		return map[ws.Freedom][]Diagnosis{
			ws.Basis: {notACondition, dependentConditions}, ws.Scale: {weightsInverted}, ws.Path: {notTheFunction},
		}[s.Choice.Kind]
	}
	diagnoses := []Diagnosis{""}
	for _, m := range s.Slips {
		if !slices.Contains(diagnoses, Diagnosis(m.Diagnosis)) {
			diagnoses = append(diagnoses, Diagnosis(m.Diagnosis))
		}
	}
	return diagnoses
}

// margin is the least difference from x that neither the tolerance nor rounding could excuse.
func (w *Worksheet) margin(i int, x, size float64) float64 {
	precision := w.solved.Precision(i)
	return 3*precision.ToleranceAbout(size) + 3*precision.WrittenPlace(x)
}

func (w *Worksheet) plainlyDiffers(i int, planted, right formula.Matrix) bool {
	s := &w.steps[i]
	if s.Is(ws.Scale) {
		return slices.Max(right.Cells) > 1.5*slices.Min(right.Cells)
	}
	size := formula.Largest(right.Cells)
	for c, x := range right.Cells {
		if difference := math.Abs(planted.Cells[c] - x); difference > w.margin(i, x, size) || (s.IsFree() || s.Unit.Kind == ws.YesNo) && difference > 0 {
			return formula.Finite(planted.Cells)
		}
	}
	return false
}

// plant returns a step's value with the mistake made in it.
func (w *Worksheet) plant(i int, diagnosis Diagnosis, right formula.Matrix, earlier []formula.Matrix, random *rand.Rand) formula.Matrix {
	s := &w.steps[i]
	for _, m := range s.Slips {
		if Diagnosis(m.Diagnosis) == diagnosis {
			return w.evalStep(i, m.Value, earlier)
		}
	}
	planted := right.Clone()
	size := formula.Largest(right.Cells)
	biggest := slices.IndexFunc(right.Cells, func(x float64) bool { return math.Abs(x) == size })
	switch {
	case biggest < 0: // an earlier mistake left nothing finite
	case s.Unit.Kind == ws.YesNo:
		planted.Cells[0] = 1 - right.Cells[0]
	case diagnosis == weightsInverted:
		return right.Each(func(x float64) float64 { return 1 / x })
	case diagnosis == dependentConditions:
		copy(planted.Row(right.Rows-1), right.Row(0))
	case diagnosis != "":
		planted.Cells[biggest] *= -2
	default:
		x := right.Cells[biggest]
		slip := 8 * w.margin(i, x, math.Abs(x))
		if !s.Precision.Percent && slip > 0.01*math.Abs(x) {
			slip = max(slip, 0.6*math.Abs(x))
		}
		planted.Cells[biggest] += math.Copysign(ws.RoundTo(slip*(1+random.Float64()/4), s.Precision.WrittenPlace(x)), x)
	}
	return planted
}

// simulated holds each step as the student typed it, and as the student went on with it.
type simulated struct{ typed, used []formula.Matrix }

func (w *Worksheet) simulateValues(student Simulation) simulated {
	return w.simulateWith(student, func(_ int, value formula.Matrix) formula.Matrix { return value })
}

// simulateWith lets the caller have the last word on each step's value.
func (w *Worksheet) simulateWith(student Simulation, amend func(i int, value formula.Matrix) formula.Matrix) simulated {
	random := rand.New(rand.NewPCG(student.Seed, 0))
	used, typed := make([]formula.Matrix, len(w.steps)), make([]formula.Matrix, len(w.steps))
	for i := range w.steps {
		s := &w.steps[i]
		value := w.evalStep(i, s.Value(), used)
		if student.Tables {
			hand := formula.Hand{Places: 6, Logarithms: student.Seed%4 < 2, Terms: 1}
			value = w.inKeysTurn(i, s.Value().EvalBy(hand, w.solved.Data, used))
		}
		if s.IsFree() && student.OwnChoices {
			value = w.chooser(i).pick(value, random)
		}
		if s.ID == student.Mistake.Step {
			value = w.plant(i, student.Mistake.Diagnosis, value, used, rand.New(rand.NewPCG(student.Seed, 1)))
		}
		value = amend(i, value)
		used[i], typed[i] = value, value.Each(func(x float64) float64 { return ws.RoundTo(x, simulatedPlace(s, x)) })
		if coin := random.IntN(2) == 0; student.Mixed && coin || !student.Mixed && student.ByHand {
			used[i] = typed[i]
		}
		if student.Closes && s.ID == "V" && w.index("K") >= 0 && w.index("A") >= 0 && w.index("W") >= 0 {
			typed[i] = w.closeFigures(i, value, typed)
			used[i] = typed[i]
		}
	}
	if student.OtherSigns {
		w.turnSigns(typed, random)
	}
	return simulated{typed, used}
}

// Simulate fills in a sheet as the described student would.
func (w *Worksheet) Simulate(student Simulation) Sheet {
	return w.handedIn(w.simulateValues(student))
}

func (w *Worksheet) handedIn(work simulated) Sheet {
	sheet := w.written(work.typed, func(s *ws.Box, x float64) string {
		if !formula.Finite([]float64{x}) {
			return ""
		}
		return strings.Replace(s.Unit.Format(x, simulatedPlace(s, x)), ".", ",", 1)
	})
	for i := range w.steps {
		if w.steps[i].Optional {
			delete(sheet, w.steps[i].ID)
		}
	}
	return sheet
}

// simulatedPlace is the handout's, with more digits where a sensible student would see that it is too coarse.
func simulatedPlace(s *ws.Box, x float64) float64 {
	place := s.Precision.WrittenPlace(x)
	switch {
	case s.Is(ws.Scale):
		return min(place, ws.DigitPlace(x, 2))
	case s.Precision.Whole && math.Abs(x-math.Round(x)) > 1e-6:
		return place / 100
	case x != 0 && math.Abs(x) < place && len(s.Rows) == 0:
		return ws.DigitPlace(x, 2)
	}
	return place
}
