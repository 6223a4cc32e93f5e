package grader

import (
	"math"
	"math/rand/v2"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// A blank free choice counts as the handout's, unless the later steps show that the student made another.

// inferScale gives blank weights the constant that the first matrix worked from them has.
func (m *marking) inferScale(i int) {
	// Rounding the handout's own weights can look like a constant this near to 1.
	const leastCells, leastFactor = 3, 1.2
	var usual, doubled []formula.Matrix
	for k, typed := range m.typedLater(i) {
		if usual == nil {
			usual, doubled = m.onwards(i, m.key[i]), m.onwards(i, m.key[i].Each(func(x float64) float64 { return 2 * x }))
		}
		size := formula.Largest(usual[k].Cells)
		degree := math.Log2(formula.Largest(doubled[k].Cells) / size)
		if !(math.Abs(degree) > 0.4) {
			continue
		}
		product, square, count := 0.0, 0.0, 0
		for c, cell := range typed.cells {
			if x := usual[k].Cells[c]; cell.state == read && x != 0 {
				product, square, count = product+cell.x*x, square+x*x, count+1
			}
		}
		ratio := product / square
		scaled := usual[k].Each(func(x float64) float64 { return ratio * x })
		if factor := math.Pow(ratio, 1/degree); count >= leastCells && max(factor, 1/factor) > leastFactor && typed.farthestFrom(scaled) < 0.005*ratio*size {
			m.exact[i] = m.key[i].Each(func(x float64) float64 { return x * roundIfNear(factor) })
			m.chosen |= 1 << i
		}
		return
	}
}

// roundIfNear takes 9.998 for 10.
func roundIfNear(x float64) float64 {
	if round := ws.RoundTo(x, ws.DigitPlace(x, 1)); math.Abs(round-x) < 0.003*x {
		return round
	}
	return x
}

// nameUntypedChoices says "type your A" where the steps that depend on a blank choice are wrong, and those that do not are right.
func (m *marking) nameUntypedChoices() {
	for i := range m.steps {
		if !m.steps[i].IsFree() || m.states[i].has(read) || m.wrong>>i == 0 {
			continue
		}
		dependent, vouched := m.dependingOnChoice(i)
		balance := 0
		for k := range dependent.All {
			if balance--; m.states[k].hasVerdict(Wrong) || m.states[k].hasVerdict(Carried) {
				balance += 2
			}
		}
		if !vouched || balance < 0 {
			continue
		}
		for k := range (dependent & m.wrong).All {
			m.states[k].diagnosis = choiceNotTyped
			m.states[k].details = []Text{ws.Say("Заповніть крок «%s».", "Fill in the step “%s”.", m.steps[i].Title)}
		}
	}
}

// dependingOnChoice finds the typed steps that another choice changes, and whether one that it does not is right after them.
func (m *marking) dependingOnChoice(i int) (dependent formula.Set, vouched bool) {
	const tries = 3
	random, usual := rand.New(rand.NewPCG(1, 1)), m.onwards(i, m.exact[i])
	for range tries {
		other := m.onwards(i, m.chooser(i).pick(m.exact[i], random))
		for k := i + 1; k < len(m.steps); k++ {
			tolerance := m.solved.Precision(k).ToleranceAbout(formula.Largest(usual[k].Cells))
			if m.states[k].has(read) && formula.Largest(usual[k].Minus(other[k]).Cells) > tolerance {
				dependent |= 1 << k
			}
		}
	}
	for k := i + 1; k < len(m.steps); k++ {
		state := &m.states[k]
		vouched = vouched || dependent&(1<<k) == 0 && m.steps[k].Ancestors&dependent&m.wrong != 0 &&
			len(state.cells) > 1 && state.count(Correct) == len(state.cells)
	}
	return dependent, vouched
}
