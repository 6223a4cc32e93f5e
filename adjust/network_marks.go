package adjust

import (
	"maps"
	"math/cmplx"
	"slices"
)

// A mark is a point that is only a direction. Its one unknown is the azimuth from its station.
type mark struct {
	station int
	unknown int // none for the zero of a station that nothing orients
}

// sightings sums up the plane observations of one point.
type sightings struct {
	count    int
	readings int // how many are circle readings
	station  int // the other end of the last one
	// placed says that they bear on the point's position, not only on one line's azimuth.
	placed bool
}

func (s *sightings) add(o *link, other int, isTarget bool) {
	alongLine := o.is(bearing) && (isTarget || o.Kind == Azimuth)
	s.placed = s.placed || !alongLine || s.count > 0 && s.station != other
	s.count, s.station = s.count+1, other
	if o.Kind == Direction {
		s.readings++
	}
}

// findMarks takes the Plane role from the points that are only directions, and from new stations that see nothing else.
func (m *model) findMarks() {
	if !slices.ContainsFunc(m.observations, func(o link) bool { return o.is(bearing) }) {
		return
	}
	seen := make([]sightings, len(m.points))
	for i := range m.observations {
		if o := &m.observations[i]; o.is(inPlane) {
			seen[o.from].add(o, o.to, false)
			for _, end := range o.ends()[1:] {
				seen[end].add(o, o.from, true)
			}
		}
	}
	isGiven := func(i int) bool { return m.points[i].Plane == Fixed && m.points[i].HasXY }
	onOneLine := func(i int) bool { return seen[i].count > 0 && !seen[i].placed && !isGiven(i) }
	isFar := func(i int) bool { return onOneLine(i) && !onOneLine(seen[i].station) }

	// In an adjustment of stations no new point is tied to anything but far points.
	stationsOnly, checked := true, false
	for i := range m.observations {
		if o := &m.observations[i]; o.is(inPlane) {
			near := slices.DeleteFunc(o.ends(), isFar)
			checked = checked || slices.ContainsFunc(o.ends(), func(end int) bool { return isFar(end) && seen[end].count > 1 })
			if (len(near) > 1 || o.is(atPoint)) && slices.ContainsFunc(near, func(end int) bool { return !isGiven(end) }) {
				stationsOnly = false
				break
			}
		}
	}
	stationsOnly = stationsOnly && checked

	m.marks = map[int]mark{}
	for i, s := range seen {
		// Among points with positions, a target that one angle or only circle readings
		// lead to is more likely a polar point that has lost its distance.
		if isFar(i) && (stationsOnly || s.count > 1 && s.readings < s.count) {
			m.marks[i] = mark{s.station, none}
		}
	}
	for i, mark := range m.marks {
		m.points[i].Plane = ""
		if stationsOnly && !isGiven(mark.station) {
			m.points[mark.station].Plane = ""
		}
	}
}

// markOn returns the mark at either end of a line; reversed says that the line starts from it.
func (m *model) markOn(from, to int) (found mark, reversed, ok bool) {
	if len(m.marks) == 0 {
		return mark{}, false, false
	}
	if found, ok = m.marks[to]; ok {
		return found, false, true
	}
	found, ok = m.marks[from]
	return found, true, ok
}

func (m *model) isMark(point int) bool {
	_, ok := m.marks[point]
	return ok
}

func (m *model) azimuthOf(target mark) float64 {
	if target.unknown == none {
		return 0
	}
	return m.angles[target.unknown]
}

func (m *model) numberMarks() {
	if len(m.marks) == 0 {
		return
	}
	oriented := map[int]bool{}
	for i := range m.observations {
		o := &m.observations[i]
		if mark, _, ok := m.markOn(o.from, o.to); ok && o.Kind == Azimuth {
			oriented[mark.station] = true
		} else if o.is(bearing) && (!ok || o.Kind == Angle && !m.isMark(o.back)) {
			oriented[o.from] = true
		}
	}
	for _, point := range slices.Sorted(maps.Keys(m.marks)) {
		station := m.marks[point].station
		if oriented[station] {
			m.marks[point] = mark{station, m.addUnknown(point, around)}
		}
		oriented[station] = true
	}
}

// orient starts each set of directions from the mean that the coordinates give, and carries azimuths on to the marks.
func (m *model) orient() {
	sums := map[int]complex128{}
	for _, o := range m.observations {
		if o.Kind == Direction && !m.isMark(o.to) {
			sums[o.orientation] += m.line(o.from, o.to) * cmplx.Rect(1, -o.Value)
		}
	}
	started := make([]bool, len(m.unknowns))
	for unknown, sum := range sums {
		m.angles[unknown], started[unknown] = cmplx.Phase(sum), true
	}
	if len(m.marks) == 0 {
		return
	}
	var queue []*link
	for i := range m.observations {
		if o := &m.observations[i]; o.is(bearing) && slices.ContainsFunc(o.ends(), m.isMark) {
			queue = append(queue, o)
		}
	}
	waiting := map[int][]*link{} // by unknown, the observations that lack it and one more
	var e equation
	for i := 0; i < len(queue); i++ {
		m.equate(&e, queue[i])
		open := slices.DeleteFunc(e.terms, func(t term) bool { return m.unknowns[t.unknown].axis != around || started[t.unknown] })
		for _, t := range open {
			if len(open) > 1 {
				waiting[t.unknown] = append(waiting[t.unknown], queue[i])
				continue
			}
			m.angles[t.unknown], started[t.unknown] = -e.free/t.a, true
			queue = append(queue, waiting[t.unknown]...)
		}
	}
}
