// Package locate finds approximate coordinates for the points of a plane network.
//
// A position is the complex number X + iY, with X north and Y east, so the phase
// of a line is its azimuth. Points are numbered from zero.
//
// It imports nothing of Korelat.
package locate

import "math"

// A Survey holds a network's observations, arranged for placing one point at a time.
type Survey struct {
	neighbours [][]int
	lines      []line // each once, in the order met
	joined     map[line]bool
	lengths    map[line]float64 // both ways
	azimuths   []azimuth
	turns      map[line][]turn
	firstOfSet map[int]turn
	// bundles holds, for each station, the groups of lines whose angles to each other are known.
	bundles  [][]bundle
	bundleOf map[line]bundle
	readings map[line]float64
	effort   int // what is left of maxEffort
}

// maxEffort bounds the search, in points tried and lines oriented, so that a hopeless network is refused quickly.
const maxEffort = 3_000_000

type line struct{ from, to int }

func (l line) reversed() line { return line{l.to, l.from} }

type azimuth struct {
	line
	value float64
}

// turn is the clockwise angle to another target of the same station.
type turn struct {
	to    int
	angle float64
}

// bundle lists lines from one station. Its first line stands for it.
type bundle []line

// NewSurvey returns an empty survey of the given number of points.
func NewSurvey(points int) *Survey {
	return &Survey{
		neighbours: make([][]int, points), bundles: make([][]bundle, points),
		joined: map[line]bool{}, lengths: map[line]float64{}, turns: map[line][]turn{},
		firstOfSet: map[int]turn{}, bundleOf: map[line]bundle{}, readings: map[line]float64{},
		effort: maxEffort,
	}
}

func (s *Survey) join(from, to int) {
	if l := (line{from, to}); !s.joined[l] {
		s.joined[l], s.joined[l.reversed()] = true, true
		s.lines = append(s.lines, l)
		s.neighbours[from], s.neighbours[to] = append(s.neighbours[from], to), append(s.neighbours[to], from)
	}
}

// Distance adds a measured distance.
func (s *Survey) Distance(from, to int, value float64) {
	s.join(from, to)
	s.lengths[line{from, to}], s.lengths[line{to, from}] = value, value
}

// Azimuth adds a measured azimuth.
func (s *Survey) Azimuth(from, to int, value float64) {
	s.join(from, to)
	s.azimuths = append(s.azimuths, azimuth{line{from, to}, value})
}

// Angle adds an angle measured at a station, clockwise from back to fore.
func (s *Survey) Angle(at, back, fore int, value float64) {
	s.join(at, back)
	s.join(at, fore)
	s.turns[line{at, back}] = append(s.turns[line{at, back}], turn{fore, value})
	s.turns[line{at, fore}] = append(s.turns[line{at, fore}], turn{back, -value})
}

// Direction adds a circle reading. A set's number is its own among all stations.
func (s *Survey) Direction(from, to, set int, value float64) {
	if first, ok := s.firstOfSet[set]; ok {
		s.Angle(from, first.to, to, math.Remainder(value-first.angle, 2*math.Pi))
	} else {
		s.firstOfSet[set] = turn{to, value}
	}
}

// gatherBundles chains each station's angles into circle readings.
func (s *Survey) gatherBundles() {
	for station, targets := range s.neighbours {
		for _, target := range targets {
			first := line{station, target}
			if s.bundleOf[first] != nil || s.turns[first] == nil {
				continue
			}
			lines := bundle{first}
			s.readings[first] = 0
			for i := 0; i < len(lines); i++ {
				for _, t := range s.turns[lines[i]] {
					next := line{station, t.to}
					if _, read := s.readings[next]; !read {
						s.readings[next] = s.readings[lines[i]] + t.angle
						lines = append(lines, next)
					}
				}
			}
			for _, l := range lines {
				s.bundleOf[l] = lines
			}
			s.bundles[station] = append(s.bundles[station], lines)
		}
	}
}
