package grader

import (
	"context"
	"math"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
)

// A marking is the work of marking one sheet. docs/marking.md gives the rules.
type marking struct {
	*Worksheet
	settings Settings
	sheet    Sheet
	// classmates is nil if there is to be no search for copying.
	classmates Classmates
	states     []stepState
	// exact holds the exact values under the student's free choices; chosen are the steps where those differ from the key.
	exact  []formula.Matrix
	chosen formula.Set
	wrong  formula.Set

	proper, own *track
	// slipless has a track for each forgiven step, and under -1 the one with none.
	slipless   map[int]*track
	copiedFrom *Worksheet
	*effort
}

type stepState struct {
	entry
	tolerance Tolerance
	// shrink scales a fixed tolerance and least raises it; both are empty unless the step declares them.
	shrink, least formula.Matrix
	aboutExact    cellTolerances
	reasons       []reason
	diagnosis     Diagnosis
	details       []Text
	// barren steps have nothing carried from them.
	barren bool
	// carriedBy is the route that the carried cells follow.
	carriedBy int
	// unrounded is what a choice's cells may have been before rounding.
	unrounded []interval
	// turned says that the cells were typed in the other sign convention, and are held here in the lab's.
	turned bool
	// alsoFrom is the step that was charged for a miscopied datum which this one reads too.
	alsoFrom formula.Set
}

// driftLimit is how many tolerances a correct cell may be from the value it would have without slips.
const driftLimit = 2

// Mark judges every cell of a sheet. It takes any sheet, and ignores steps that the lab does not have.
// The others are variants that the sheet may have been copied from, beside the example and the handout's own.
func (w *Worksheet) Mark(sheet Sheet, settings Settings, others []*Worksheet) Result {
	return w.MarkAmong(sheet, settings, solvedClassmates(others))
}

// MarkAmong is Mark for a caller that would sooner not solve every classmate's variant.
func (w *Worksheet) MarkAmong(sheet Sheet, settings Settings, classmates Classmates) Result {
	return w.judgeAmong(sheet, settings, classmates).result()
}

// judgeAmong searches the handout's variants even if there are no classmates.
func (w *Worksheet) judgeAmong(sheet Sheet, settings Settings, classmates Classmates) *marking {
	if classmates == nil {
		classmates = solvedClassmates(nil)
	}
	return w.newMarking(sheet, settings, classmates).judge()
}

// MarkAlone is Mark with no search for copying. Use it where attempts are unlimited:
// there, "these are another variant's answers" would confirm a guess at that variant's key.
func (w *Worksheet) MarkAlone(sheet Sheet, settings Settings) Result {
	return w.newMarking(sheet, settings, nil).judge().result()
}

// MarkAloneContext is MarkAlone that gives up, with the context's error, once the context ends.
func (w *Worksheet) MarkAloneContext(ctx context.Context, sheet Sheet, settings Settings) (Result, error) {
	m := w.newMarking(sheet, settings, nil)
	m.cancelled = ctx.Done()
	if m.judge(); ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	return m.result(), nil
}

func (m *marking) judge() *marking {
	for i := range m.steps {
		if m.isCancelled() {
			return m
		}
		if m.judgeStep(i); m.wrong&(1<<i) != 0 {
			m.diagnose(i)
		}
	}
	if m.onlyZeros() {
		for i := range m.states {
			m.states[i].rejectAll(trivial)
		}
	} else if m.wrong != 0 && !m.checkForCopy() {
		m.afford(forDiagnoses, m.nameUntypedChoices)
		m.checkForMiscopy()
		m.checkOwnData()
	}
	return m
}

func (w *Worksheet) newMarking(sheet Sheet, settings Settings, classmates Classmates) *marking {
	m := &marking{Worksheet: w, sheet: sheet, settings: settings, classmates: classmates, effort: &effort{},
		states: make([]stepState, len(w.steps)), exact: slices.Clone(w.key)}
	m.proper, m.own = m.newTrack(proper, -1), m.newTrack(own, -1)
	return m
}

// judgeStep reads a step and gives each cell its reason. The steps before it must have been judged.
func (m *marking) judgeStep(i int) {
	s, state := &m.steps[i], &m.states[i]
	state.entry = readEntry(s, m.key[i], m.sheet[s.ID])
	state.reasons = make([]reason, len(state.cells))
	state.tolerance = m.settings.Steps[s.ID].applyTo(m.toleranceOf(i))
	if s.Value().Reads&m.chosen != 0 {
		m.exact[i] = m.evalStep(i, s.Value(), m.exact)
		m.chosen |= 1 << i
	}
	m.setAllowances(i)
	if s.IsFree() {
		m.judgeChoice(i)
	} else if m.judgeCells(i); state.hasVerdict(Wrong) {
		if m.adoptOtherSign(i) {
			m.judgeCells(i)
		}
		m.forgiveNudges(i)
	}
	if state.hasVerdict(Wrong) {
		m.wrong |= 1 << i
	}
}

func (m *marking) judgeCells(i int) {
	state, exact := &m.states[i], m.exact[i]
	tolerance, noise := state.aboutExact, 1e-12*formula.Largest(exact.Cells)
	zerosMayBeBlank := exact.Rows > 1 && exact.Cols > 1 && state.has(read)
	for c, typed := range state.cells {
		switch {
		case typed.state == notAsked:
			state.reasons[c] = notNeeded
		case typed.state == unreadable:
			state.reasons[c] = cannotRead
		case typed.state == blank && zerosMayBeBlank && math.Abs(exact.Cells[c]) <= noise:
			state.reasons[c] = blankForZero
		case typed.state == blank:
			state.reasons[c] = m.judgeBlank(i)
		case typed.passes(point(exact.Cells[c]), tolerance.of(c)):
			state.reasons[c] = nearExact
		default:
			state.reasons[c] = m.judgeFollowed(i, c)
		}
	}
}

func (m *marking) judgeBlank(i int) reason {
	switch when := m.steps[i].When; {
	case when == nil:
	case !m.applies(i, m.exact) || !m.applies(i, m.proper.inputs(when.Reads)):
		return notNeeded
	case !m.applies(i, m.own.inputs(when.Reads)):
		return carriedBlank
	}
	return leftBlank
}

// judgeFollowed judges a cell that is not near its exact value. Working out what rounding can do
// is the dear part, so the plain formulas come first, and then the likelier track.
func (m *marking) judgeFollowed(i, c int) reason {
	tracks, otherwise := m.tracksTo(i), doesNotFollow
	for _, withRounding := range [...]bool{false, true} {
		if withRounding && len(tracks) > 1 && m.own.distance(i, c) < m.proper.distance(i, c)/2 {
			slices.Reverse(tracks)
		}
		for _, t := range tracks {
			switch route, ok := t.follows(i, c, 1, withRounding); {
			case !ok:
			case t == m.own:
				m.states[i].carriedBy = route
				return followsWrong
			case m.withinDrift(i, c):
				return followsCorrect
			default:
				otherwise = drifted
			}
		}
	}
	return otherwise
}

// tracksTo lists the accounts of the earlier steps that step i may follow from.
func (m *marking) tracksTo(i int) []*track {
	if m.wrong&m.steps[i].Ancestors == 0 {
		return []*track{m.proper}
	}
	return []*track{m.proper, m.own}
}

func (t *track) distance(i, c int) float64 {
	return math.Abs(t.states[i].cells[c].x - t.estimate(i, 0).centre.Cells[c])
}

// follows looks for a route that leads from the track's earlier values to the cell, within so many tolerances.
func (t *track) follows(i, c int, tolerances float64, withRounding bool) (route int, ok bool) {
	for route, way := range t.steps[i].Routes {
		if t.kind == own && t.wrong&t.solved.AncestorsOf(way) == 0 {
			continue
		}
		worked := t.estimate(i, route)
		target := point(worked.centre.Cells[c])
		if withRounding {
			target = t.reach(i, route, c)
		}
		if t.states[i].cells[c].passes(target, tolerances*worked.tolerance.of(c)) {
			return route, true
		}
	}
	return 0, false
}

// withinDrift stops a sheet from creeping away by a tolerance at every step. Rounding is free,
// and so are the slips of any one step with all that they cause; the rest must stay within driftLimit.
func (m *marking) withinDrift(i, c int) bool {
	if m.states[i].cells[c].passes(point(m.exact[i].Cells[c]), driftLimit*m.states[i].aboutExact.of(c)) {
		return true
	}
	near := func(forgiven int) (ok bool) {
		if m.slipless == nil {
			m.slipless = map[int]*track{}
		}
		if m.slipless[forgiven] == nil {
			m.slipless[forgiven] = m.newTrack(slipless, forgiven)
		}
		return !m.afford(forDrift, func() {
			if _, ok = m.slipless[forgiven].follows(i, c, driftLimit, false); !ok {
				_, ok = m.slipless[forgiven].follows(i, c, driftLimit, true)
			}
		}) || ok
	}
	if near(-1) {
		return true
	}
	for forgiven := range m.steps[i].Ancestors.All {
		if m.states[forgiven].has(read) && !m.steps[forgiven].IsFree() && near(forgiven) {
			return true
		}
	}
	return false
}

func (m *marking) onlyZeros() bool {
	typed := 0
	for i := range m.states {
		if !m.states[i].allZero() {
			return false
		}
		if m.states[i].has(read) {
			typed++
		}
	}
	// One step alone may well be a true zero, or a true "no".
	return typed > 1
}

func (s *stepState) hasVerdict(verdict Verdict) bool {
	return slices.ContainsFunc(s.reasons, func(r reason) bool { return r.verdict() == verdict })
}

// rejectAll marks every typed cell wrong, so that none earns credit by chance.
func (s *stepState) rejectAll(diagnosis Diagnosis) {
	if !s.has(read) {
		return
	}
	s.diagnosis = diagnosis
	for c, typed := range s.cells {
		if (typed.state == read || s.reasons[c] == blankForZero) && s.reasons[c].verdict() != Wrong {
			s.reasons[c] = rightByChance
		}
	}
}
