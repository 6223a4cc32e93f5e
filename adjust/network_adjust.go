package adjust

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/korelat/korelat/adjust/internal/envelope"
)

const (
	maxIterations = 30
	converged     = 1e-6 // metres
	// weakest bounds Qᵢᵢ·Nᵢᵢ. Beyond it an unknown is held by rounding errors alone.
	weakest = 1e13
)

// solution is the state after the last iteration.
type solution struct {
	*model
	equations  []equation
	normal     *envelope.Matrix
	projection *projection
	diagonal   []float64 // of the normal equations
	iterations int
}

// Adjust adjusts the network by parameters, iterating until no coordinate
// moves by a micrometre. A fault in the network is reported as a *NetworkError.
func (n *Network) Adjust() (*NetworkResult, error) {
	confidence := cmp.Or(n.Confidence, 0.95)
	if !(confidence > 0 && confidence < 1) {
		return nil, invalid("Confidence is %v, want a number between 0 and 1", confidence)
	}
	m, err := newModel(n)
	if err != nil {
		return nil, err
	}
	d, err := m.findDatum()
	if err != nil {
		return nil, err
	}
	m.approximateHeights()
	if err := m.approximatePositions(); err != nil {
		return nil, err
	}
	m.orient()
	s := &solution{model: m, equations: make([]equation, len(m.observations)), diagonal: make([]float64, len(m.owner))}
	if err := s.iterate(d); err != nil {
		return nil, err
	}
	s.projection.prepare(s.normal)
	s.normal.Invert()
	for i := range s.diagonal {
		s.diagonal[i] *= s.normal.At(i, i)
	}
	if floats.Max(s.diagonal) > weakest {
		return nil, pointFault(Undetermined, s.pointOfLargest(s.diagonal))
	}
	return s.report(n.APriori, confidence), nil
}

func (s *solution) iterate(d datum) error {
	linear := !slices.ContainsFunc(s.observations, func(o link) bool { return o.Kind != HeightDifference })
	total := make([]float64, len(s.owner))
	var restless string
	for s.iterations = 1; s.iterations <= maxIterations; s.iterations++ {
		step, err := s.step(d)
		if err != nil && s.iterations == 1 {
			return err
		} else if err != nil {
			break // the geometry was sound at the start, so the iterations spoilt it
		}
		s.projection.apply(step, total)
		floats.Add(total, step)
		restless = s.pointOfLargest(step)
		moved := s.move(step)
		if moved < converged || linear {
			return s.linearise(s.equations)
		}
		if !(moved < largestLength) {
			break
		}
	}
	return pointFault(NoConvergence, restless)
}

// step solves the equations linearised at the current coordinates.
func (s *solution) step(d datum) (step []float64, err error) {
	if err := s.linearise(s.equations); err != nil {
		return nil, err
	}
	if s.normal == nil {
		if s.normal, err = s.emptyNormal(s.equations); err != nil {
			return nil, err
		}
	}
	if s.projection, err = s.project(d); err != nil {
		return nil, err
	}
	right := s.fillNormal(s.normal, s.equations)
	s.projection.pin(s.normal, s.model)
	for i := range s.diagonal {
		s.diagonal[i] = s.normal.At(i, i)
	}
	if null := s.normal.Factor(); null != nil {
		s.projection.apply(null, make([]float64, len(null)))
		return nil, pointFault(Undetermined, s.pointOfLargest(null))
	}
	return s.normal.Solve(right), nil
}

func (m *model) pointOfLargest(byUnknown []float64) string {
	return m.points[m.owner[largest(byUnknown)]].ID
}

// move applies a step, and returns its largest change of a coordinate.
func (m *model) move(step []float64) (moved float64) {
	for i := range m.points {
		p := &m.points[i]
		if x := m.xAt[i]; x != none {
			p.X, p.Y = p.X+step[x], p.Y+step[x+1]
			moved = max(moved, math.Abs(step[x]), math.Abs(step[x+1]))
		}
		if z := m.zAt[i]; z != none {
			p.Z += step[z]
			moved = max(moved, math.Abs(step[z]))
		}
	}
	for unknown := range m.orientation {
		m.orientation[unknown] += step[unknown]
	}
	return moved
}
