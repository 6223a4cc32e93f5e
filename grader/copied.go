package grader

import (
	"math"
	"math/bits"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// A suspect is a variant that a sheet may have been copied from.
type suspect struct {
	*Fingerprint
	among Classmates
	index int
}

// suspects yields each key but the sheet's own once: the classmates', then the example's and the handout's.
func (m *marking) suspects(yield func(suspect) bool) {
	if m.classmates == nil {
		return
	}
	own := m.Fingerprint()
	differs := func(other *Fingerprint) bool {
		return other.lab == own.lab && len(other.steps) == len(own.steps) && !other.equals(own)
	}
	for i, other := range m.classmates.Fingerprints() {
		if other != nil && !other.public && differs(other) && !yield(suspect{other, m.classmates, i}) {
			return
		}
	}
	var handout Classmates = solvedClassmates(m.lab.references())
	for i, other := range m.lab.referencePrints() {
		if differs(other) && !yield(suspect{other, handout, i}) {
			return
		}
	}
}

func (s suspect) worksheet() *Worksheet { return s.among.Worksheet(s.index) }

// matchesKey reports whether all that was typed for step i is within so many tolerances of the other variant's key.
func (m *marking) matchesKey(i int, other suspect, tolerances float64) bool {
	key, state := formula.Matrix{Rows: m.key[i].Rows, Cols: m.key[i].Cols, Cells: other.key(i)}, &m.states[i]
	if len(key.Cells) != len(state.cells) {
		return false
	}
	tolerance := m.toleranceBySize(i, key, other.steps[i].largest)
	for c, typed := range state.cells {
		if typed.state == read && !typed.passes(point(key.Cells[c]), tolerances*tolerance.of(c)) {
			return false
		}
	}
	return true
}

// stepIsCopied recognises one step taken from another variant. Fewer than three wrong cells could match by chance,
// and a function of the wrong point is bound to be some other variant's.
func (m *marking) stepIsCopied(i int) bool {
	if m.states[i].count(Wrong) < 3 || m.steps[i].Is(ws.Path) {
		return false
	}
	for other := range m.suspects {
		if !m.matchesKey(i, other, 1) {
			continue
		}
		if source := other.worksheet(); source != nil {
			m.copiedFrom = source
			return true
		}
	}
	return false
}

// checkForCopy recognises a whole sheet worked on another variant's data, under any free choices: the first mistake
// is no mistake there, and more is right and less wrong there than here. Such a sheet keeps only what all variants share.
func (m *marking) checkForCopy() bool {
	first := bits.TrailingZeros64(uint64(m.wrong))
	for _, likely := range m.likeliestSources() {
		other := likely.worksheet()
		if other == nil {
			continue
		}
		var there *marking
		m.afford(forOtherData, func() { there = m.markedBetterOn(other, first) })
		if there == nil || there.count(Wrong) >= m.count(Wrong) || m.steps[first].Is(ws.Path) && !there.isCloserThan(m, first) {
			continue
		}
		m.copiedFrom = other
		for i := range m.states {
			m.states[i].disown(otherVariant, !m.sharedByAll(i))
		}
		return true
	}
	return false
}

// isCloserThan tells apart two variants on which the steps before the given one both pass: by their last typed digits.
func (m *marking) isCloserThan(other *marking, end int) bool {
	const clearLead = 5
	return m.cellsToTheDigit(end) >= other.cellsToTheDigit(end)+clearLead
}

// markedBetterOn marks the sheet on another variant, and gives up once that cannot mend its first mistake and have more right.
func (m *marking) markedBetterOn(other *Worksheet, first int) *marking {
	there := other.newMarking(m.sheet, m.settings, nil)
	there.effort = m.effort
	mayLose := len(other.solved.Cells) - m.count(Correct)
	for i := range there.steps {
		there.judgeStep(i)
		state := &there.states[i]
		if mayLose -= len(state.cells) - state.count(Correct); mayLose <= 0 || there.wrong&(1<<first) != 0 {
			return nil
		}
	}
	return there
}

// likeliestSources picks the few variants worth marking the sheet against, by how many of its
// faulty cells lie in steps that are near their keys. The margin allows for work rounded by hand.
func (m *marking) likeliestSources() []suspect {
	const margin, most = 6, 3
	faulty, total := make([]int, len(m.states)), 0
	for i := range m.states {
		faulty[i] = m.states[i].count(Wrong) + m.states[i].count(Carried)
		total += faulty[i]
	}
	type candidate struct {
		suspect
		score int
	}
	var candidates []candidate
	for other := range m.suspects {
		near, nearer := 0, 0
		for i, count := range faulty {
			if count > 0 && m.matchesKey(i, other, margin) {
				near += count
				if m.matchesKey(i, other, 1) {
					nearer += count
				}
			}
		}
		if near >= max(2, min(total/8, 6)) {
			candidates = append(candidates, candidate{other, near + nearer})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return b.score - a.score })
	var sources []suspect
	for _, c := range candidates[:min(most, len(candidates))] {
		sources = append(sources, c.suspect)
	}
	return sources
}

func (m *marking) count(verdict Verdict) int {
	total := 0
	for i := range m.states {
		total += m.states[i].count(verdict)
	}
	return total
}

// cellsToTheDigit counts the cells before a step that are their exact values, rounded.
func (m *marking) cellsToTheDigit(end int) int {
	total := 0
	for i := range end {
		for c, typed := range m.states[i].cells {
			if typed.state == read && around(typed.x, 0.5001*typed.place+1e-11*math.Abs(typed.x)).holds(m.exact[i].Cells[c]) {
				total++
			}
		}
	}
	return total
}
