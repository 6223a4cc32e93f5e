package adjust

import "github.com/korelat/korelat/adjust/internal/locate"

// approximateHeights carries heights along the lines to the points that have none.
func (m *model) approximateHeights() {
	lines := make([][]int, len(m.points))
	for i, o := range m.observations {
		if o.Kind == HeightDifference {
			lines[o.from], lines[o.to] = append(lines[o.from], i), append(lines[o.to], i)
		}
	}
	var queue []int
	for i, p := range m.points {
		if p.HasZ && len(lines[i]) > 0 {
			queue = append(queue, i)
		}
	}
	reach := func(point int, z float64) {
		if p := &m.points[point]; !p.HasZ {
			p.Z, p.HasZ = z, true
			queue = append(queue, point)
		}
	}
	// A free network with no height at all counts from its first point.
	for i := 0; len(queue) == 0 && i < len(m.points); i++ {
		if len(lines[i]) > 0 {
			reach(i, 0)
		}
	}
	for i := 0; i < len(queue); i++ {
		z := m.points[queue[i]].Z
		for _, line := range lines[queue[i]] {
			reach(m.observations[line].to, z+m.observations[line].Value)
			reach(m.observations[line].from, z-m.observations[line].Value)
		}
	}
}

// approximatePositions finds plane coordinates for the points that have none.
func (m *model) approximatePositions() error {
	known := map[int]complex128{}
	var missing []int
	for i, p := range m.points {
		if p.Plane != "" && p.HasXY {
			known[i] = p.position()
		} else if p.Plane != "" {
			missing = append(missing, i)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	survey := locate.NewSurvey(len(m.points))
	for _, o := range m.observations {
		switch o.Kind {
		case Distance:
			survey.Distance(o.from, o.to, o.Value)
		case Angle:
			survey.Angle(o.from, o.back, o.to, o.Value)
		case Direction:
			survey.Direction(o.from, o.to, o.orientation, o.Value)
		case Azimuth:
			survey.Azimuth(o.from, o.to, o.Value)
		case HeightDifference:
		}
	}
	found := survey.Locate(known)
	var lost []int
	for _, i := range missing {
		position, ok := found[i]
		if !ok {
			lost = append(lost, i)
		}
		m.points[i].X, m.points[i].Y, m.points[i].HasXY = real(position), imag(position), true
	}
	if len(lost) > 0 {
		return pointFault(NoApproximates, m.ids(lost)...)
	}
	return nil
}
