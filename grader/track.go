package grader

import (
	"math"

	"github.com/korelat/korelat/grader/internal/formula"
)

// A track is one account of the numbers that a student worked with. Each step's value is what was
// typed, where the track trusts it, and otherwise what the formula gives from the earlier values.
// Nothing is worked out until it is asked for: most cells are right by the key alone.
type track struct {
	*marking
	kind trackKind
	// forgiven is the one step whose slips a slipless track keeps, or -1.
	forgiven int
	values   []formula.Matrix
	doubts   [][]doubt
	known    formula.Set
	doubted  formula.Set
	// estimates has each step's routes, worked out on this track.
	estimates    [][]*estimate
	rounded      map[roundedStep]formula.Matrix
	untyped      []formula.Set
	untypedKnown formula.Set
	scratch      []formula.Matrix
}

type trackKind int

const (
	proper   trackKind = iota // the correct cells only
	own                       // wrong cells too
	slipless                  // the correct cells, less whatever rounding does not explain
)

func (m *marking) newTrack(kind trackKind, forgiven int) *track {
	count := len(m.steps)
	return &track{marking: m, kind: kind, forgiven: forgiven,
		values: make([]formula.Matrix, count), doubts: make([][]doubt, count), estimates: make([][]*estimate, count)}
}

// sameAsProper saves work: up to the first wrong step, the own track is the proper one.
func (t *track) sameAsProper(i int) bool {
	return t.kind == own && t.wrong&(t.steps[i].Ancestors|1<<i) == 0
}

func (t *track) trusts(i, c int) bool {
	state := &t.states[i]
	return state.cells[c].state == read && (state.reasons[c].verdict() == Correct || t.kind == own && !state.barren)
}

func (t *track) trustsAll(i int) bool {
	for c, typed := range t.states[i].cells {
		if typed.state != notAsked && !t.trusts(i, c) {
			return false
		}
	}
	return true
}

// inputs returns the track's values, with those of the given steps worked out.
func (t *track) inputs(steps formula.Set) []formula.Matrix {
	for i := range (steps &^ t.known).All {
		t.values[i] = t.value(i)
		t.known |= 1 << i
	}
	return t.values
}

func (t *track) value(i int) formula.Matrix {
	if t.sameAsProper(i) {
		return t.proper.inputs(1 << i)[i]
	}
	value := t.exact[i].Clone()
	if !t.steps[i].IsFree() && !t.trustsAll(i) {
		value = t.estimate(i, 0).centre.Clone()
	}
	for c, typed := range t.states[i].cells {
		if t.trusts(i, c) {
			value.Cells[c] = typed.x - t.slip(i, c)
		}
	}
	return value
}

// slip is the part of a cell that a slipless track leaves out.
func (t *track) slip(i, c int) float64 {
	if t.kind != slipless || t.steps[i].IsFree() || t.states[i].reasons[c] == nudged {
		return 0
	}
	typed := t.states[i].cells[c]
	source := roundedFrom(typed.x, typed.rounding)
	gap := source.gapTo(point(t.exact[i].Cells[c]))
	// The plain formula explains most cells, and costs far less than its reach.
	if gap != 0 && source.gapTo(point(t.estimate(i, 0).centre.Cells[c])) == 0 {
		return 0
	}
	for route := 0; gap != 0 && route < len(t.steps[i].Routes); route++ {
		if other := source.gapTo(t.reach(i, route, c)); math.Abs(other) < math.Abs(gap) {
			gap = other
		}
	}
	if i == t.forgiven {
		gap = math.Copysign(max(0, math.Abs(gap)-t.states[i].aboutExact.of(c)), gap)
	}
	return -gap
}

func (t *track) estimate(i, route int) *estimate {
	if t.kind == own && t.wrong&t.steps[i].Ancestors == 0 {
		return t.proper.estimate(i, route)
	}
	if t.estimates[i] == nil {
		t.estimates[i] = make([]*estimate, len(t.steps[i].Routes))
	}
	if t.estimates[i][route] == nil {
		worked := t.work(i, t.steps[i].Routes[route])
		worked.tolerance = t.tolerance(i, worked.centre)
		t.estimates[i][route] = worked
	}
	return t.estimates[i][route]
}

// reach holds the values that a route can give a cell, allowing for rounding. Some of the other routes take a small
// difference of large numbers, and rounding could move that anywhere: they get little more room than the handout's.
func (t *track) reach(i, route, c int) interval {
	worked := t.estimate(i, route)
	if route == 0 {
		return worked.span(c)
	}
	room := 4 * worked.tolerance.of(c)
	if usual := t.estimate(i, 0).span(c); usual.high-usual.low > room {
		room = usual.high - usual.low
	}
	reach, _ := worked.span(c).overlap(around(worked.centre.Cells[c], room))
	return reach
}
