package adjust

import (
	"cmp"
	"errors"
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
	parts      []*part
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
	if n.EarthRadius != 0 && !(n.EarthRadius >= 1) {
		return nil, invalid("EarthRadius is %v, want a length in metres, or zero", n.EarthRadius)
	}
	s, err := newSolution(n)
	if err != nil {
		return nil, err
	}
	if err := s.iterate(); err != nil {
		if fault, ok := errors.AsType[*NetworkError](err); ok && fault.Fault == NoConvergence {
			return nil, cmp.Or(blunderAtStart(n), fault)
		}
		return nil, err
	}
	s.projection.prepare(s.normal)
	s.normal.Invert()
	for i := range s.diagonal {
		s.diagonal[i] *= s.normal.At(i, i)
	}
	if floats.Max(s.diagonal) > weakest {
		return nil, s.faultAt(Undetermined, s.unknowns[largest(s.diagonal)])
	}
	return s.report(n, confidence), nil
}

func newSolution(n *Network) (*solution, error) {
	m, err := newModel(n)
	if err != nil {
		return nil, err
	}
	s := &solution{model: m, equations: make([]equation, len(m.observations)), diagonal: make([]float64, len(m.unknowns))}
	s.parts, err = m.connectedParts()
	return s, err
}

// blunderAtStart takes the first step again for a network that does not converge,
// and names the observation that alone explains most of its residuals, if one does.
func blunderAtStart(n *Network) *NetworkError {
	// Nothing here can fail, having passed the first time.
	s, _ := newSolution(n)
	_ = s.approximate()
	step, _ := s.step()
	for i := range s.equations {
		for _, t := range s.equations[i].terms {
			s.equations[i].free += t.a * step[t.unknown]
		}
	}
	s.normal.Invert()
	sizes := make([]float64, len(s.observations))
	for i, o := range s.adjustedObservations(1) {
		sizes[i] = o.Standardised * o.Standardised
	}
	const most, tie = 0.8, 0.98
	worst := largest(sizes)
	size := sizes[worst]
	if sizes[worst] = 0; !(size > most*s.pvv()) || floats.Max(sizes) > tie*size {
		return nil
	}
	return observationFault(NoConvergence, worst, s.observations[worst].ids()...)
}

func (s *solution) iterate() error {
	isLinear := !slices.ContainsFunc(s.observations, func(o link) bool { return !o.is(linear) })
	lost := s.approximate()
	total := make([]float64, len(s.unknowns))
	var restless unknown
	for s.iterations = 1; s.iterations <= maxIterations; s.iterations++ {
		step, err := s.step()
		if err != nil && s.iterations == 1 {
			return err
		} else if err != nil {
			break // the geometry was sound at the start, so the iterations spoilt it
		}
		// Only now is it known that approximate coordinates are all that the network lacks.
		if lost != nil && !isLinear {
			return lost
		}
		s.projection.apply(step, total)
		floats.Add(total, step)
		restless = s.unknowns[largest(step)]
		moved := s.move(step)
		if moved < converged || isLinear && lost == nil {
			return s.linearise(s.equations)
		}
		if !(moved < largestLength) {
			break
		}
	}
	return s.faultAt(NoConvergence, restless)
}

// step solves the equations linearised at the current coordinates.
func (s *solution) step() (step []float64, err error) {
	if err := s.linearise(s.equations); err != nil {
		return nil, err
	}
	if s.normal == nil {
		if s.normal, err = s.emptyNormal(s.equations); err != nil {
			return nil, err
		}
	}
	if s.projection, err = s.project(); err != nil {
		return nil, err
	}
	right := s.fillNormal(s.normal, s.equations)
	s.projection.pin(s.normal, s.model)
	for i := range s.diagonal {
		s.diagonal[i] = s.normal.At(i, i)
	}
	if null := s.normal.Factor(); null != nil {
		s.projection.apply(null, make([]float64, len(null)))
		return nil, s.faultAt(Undetermined, s.unknowns[largest(null)])
	}
	return s.normal.Solve(right), nil
}

func (m *model) faultAt(fault Fault, u unknown) *NetworkError {
	return pointFault(fault, m.points[u.point].ID).inHeight(u.axis == alongZ)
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
	for i, u := range m.unknowns {
		if u.axis == around {
			m.angles[i] += step[i]
		}
	}
	return moved
}
