package grader

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/seeded"
)

// Any numbers, properly worked on, are "carried". So credit is carried only on a sheet that shows work on its own data.
// Each step that reads the data is a witness, for or against, weighed by how well it would fit other variants: the decoys.

const (
	// A step says something if other data would fit it as well at most this often.
	tellingChance = 0.25
	// A right step counts at least this much for a sheet, and a wrong one this much against, in powers of ten of the odds.
	witnessWeight = 2
	// So many steps worked on from wrong ones are a solution of some data, and not just a start.
	workedSolution = 3
)

// checkOwnData carries nothing on a sheet that shows no work on its own data.
func (m *marking) checkOwnData() {
	followers := 0
	for i := range m.states {
		if state := &m.states[i]; m.wrong&m.steps[i].Ancestors != 0 && state.has(read) && !state.hasVerdict(Wrong) {
			followers++
		}
	}
	solution := followers >= workedSolution
	if m.count(Carried) == 0 && !solution || m.showsOwnData(solution) {
		return
	}
	diagnosis := noOwnData
	if solution && m.classmates != nil {
		diagnosis = otherVariant
	}
	for i := range m.states {
		m.states[i].disown(diagnosis, solution && !m.sharedByAll(i))
	}
}

// showsOwnData weighs the witnesses. A sheet that is only a start needs just one on its side.
func (m *marking) showsOwnData(solution bool) bool {
	handout, generated := m.lab.decoys()
	odds, anyFor, fitsHandout := 0.0, false, false
	var against formula.Set
	for i := range m.wrong.All {
		if !m.states[i].diagnosis.namesASlip() {
			against |= 1 << i
		}
	}
	for i := range m.states {
		if anyFor && (!solution || odds >= witnessWeight*float64(bits.OnesCount64(uint64(against>>i)))) {
			break
		}
		state, s := &m.states[i], &m.steps[i]
		if !state.has(read) || s.Is(ws.Approx) && (s.Choice.Miss == nil || m.isLarge()) || s.Is(ws.Basis) && !s.Value().ReadsData || m.wrong&s.Ancestors != 0 && !s.Value().ReadsData {
			continue
		}
		ofGenerated, readsData := m.chanceOfFit(i, generated)
		if !readsData {
			continue
		}
		chance := ofGenerated
		if handout != nil {
			ofHandout, _ := m.chanceOfFit(i, handout)
			chance = max(chance, ofHandout)
		}
		switch anyFor = anyFor || chance <= tellingChance; {
		case against&(1<<i) != 0:
			odds += max(0, -math.Log10(chance)-1) - witnessWeight
		case chance <= tellingChance && (state.hasVerdict(Wrong) || s.Is(ws.Approx)):
			odds += witnessWeight
		case chance <= tellingChance:
			odds += max(witnessWeight, -math.Log10(chance))
		case ofGenerated <= tellingChance && !fitsHandout:
			// What all the handout's variants have in common counts once.
			odds, anyFor, fitsHandout = odds+witnessWeight, true, true
		}
	}
	return anyFor && (odds >= 0 || !solution)
}

// chanceOfFit bounds the chance that as many of a step's cells would be right on other data, by Chernoff's bound.
func (m *marking) chanceOfFit(i int, decoys []*Worksheet) (chance float64, readsData bool) {
	s, state := &m.steps[i], &m.states[i]
	alike := make([]float64, len(state.cells))
	for _, decoy := range decoys {
		if decoy.shapedLike(m.Worksheet) {
			m.countAlike(i, decoy, alike)
		}
	}
	cells, fit, expected := 0.0, 0.0, 0.0
	for c, typed := range state.cells {
		row, col := c/state.cols, c%state.cols
		// A row of coefficients is right or wrong as a whole, and a symmetric matrix has each cell twice.
		if typed.state != read || s.Symmetric && col < row || s.IsFree() && col > 0 || alike[c] == float64(len(decoys)) {
			continue
		}
		cells, expected = cells+1, expected+(alike[c]+0.5)/float64(len(decoys)+1)
		if state.reasons[c].verdict() != Wrong || state.diagnosis.namesASlip() {
			fit++
		}
	}
	if fit <= expected {
		return 1, cells > 0
	}
	divergence := stat.KullbackLeibler([]float64{fit, cells - fit}, []float64{expected, cells - expected})
	return math.Exp(-divergence), true
}

// countAlike counts the cells of a step that the decoy's data would give as well as the student's own does.
// After a wrong step that goes by the student's own values, so a step that reads no data itself is alike on all.
func (m *marking) countAlike(i int, decoy *Worksheet, alike []float64) {
	s, state := &m.steps[i], &m.states[i]
	if s.IsFree() {
		if m.isLarge() && s.Is(ws.Basis) { // too dear to judge again, and other steps read the same data
			floats.AddConst(1, alike)
			return
		}
		there := decoy.chooser(i).judge(&state.entry, decoy.key[i], state.tolerance)
		for c, invalid := range there.invalid {
			if !invalid {
				alike[c]++
			}
		}
		return
	}
	same := make([]bool, len(alike))
	compare := func(ours, theirs formula.Matrix, always bool) {
		for c, typed := range state.cells {
			margin := 2*state.aboutExact.of(c) + typed.rounding
			explains := always || math.Abs(typed.x-ours.Cells[c]) <= margin
			same[c] = same[c] || explains && math.Abs(theirs.Cells[c]-ours.Cells[c]) <= margin
		}
	}
	if m.wrong&s.Ancestors == 0 && m.chosen&s.Value().Reads == 0 {
		compare(m.key[i], decoy.key[i], true)
	} else {
		for route, way := range decoy.steps[i].Routes[:min(len(s.Routes), len(decoy.steps[i].Routes), mostRoutesCompared)] {
			compare(m.own.estimate(i, route).centre, decoy.evalStep(i, way, m.own.inputs(way.Reads)), route == state.carriedBy%mostRoutesCompared)
		}
	}
	for c := range same {
		if same[c] {
			alike[c]++
		}
	}
}

// Beyond the first few, a step's routes are only other orders of the same work.
const mostRoutesCompared = 3

func (w *Worksheet) shapedLike(other *Worksheet) bool {
	return slices.EqualFunc(w.key, other.key, func(a, b formula.Matrix) bool { return a.Rows == b.Rows && a.Cols == b.Cols })
}

// sharedByAll reports whether step i has the same key in all variants, or in all the handout's and this one.
func (w *Worksheet) sharedByAll(i int) bool {
	family := w.lab.references()[1:]
	if len(family) == 0 {
		_, family = w.lab.decoys()
	}
	return !slices.ContainsFunc(family, func(other *Worksheet) bool {
		return !slices.EqualFunc(w.key[i].Cells, other.key[i].Cells, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(a) })
	})
}

// decoys are some of the handout's variants, whose data has much in common, and generated ones that nobody is given.
func (l *Lab) decoys() (handout, generated []*Worksheet) {
	l.decoysOnce.Do(func() {
		wanted, all := 12, l.references()[1:]
		if l.references()[0].isLarge() {
			wanted = 2
		}
		for k := range min(wanted, len(all)) {
			l.handoutDecoys = append(l.handoutDecoys, all[k*len(all)/min(wanted, len(all))])
		}
		// PostgreSQL's text holds no NUL, so this is never an assignment's seed.
		random := seeded.NewSource(l.ID, "\x00decoys", 0)
		for tries := 0; len(l.generatedDecoys) < wanted && tries < 4*wanted; tries++ {
			if w, err := l.draw("decoy", random); err == nil {
				l.generatedDecoys = append(l.generatedDecoys, w)
			}
		}
	})
	return l.handoutDecoys, l.generatedDecoys
}

// disown takes back the credit carried in a step, or all its credit.
func (s *stepState) disown(diagnosis Diagnosis, whole bool) {
	for c, reason := range s.reasons {
		if reason.verdict() == Carried {
			s.reasons[c], s.diagnosis = followsOtherData, diagnosis
		}
	}
	if whole {
		s.details = nil
		s.rejectAll(diagnosis)
	}
}
