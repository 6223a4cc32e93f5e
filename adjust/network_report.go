package adjust

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// unchecked is the share of an observation's variance below which its residual says nothing.
	unchecked = 1e-6
	// exactFit is the Mu below which residuals are rounding errors, and not to be tested.
	exactFit = 1e-4
)

func (s *solution) report(n *Network, confidence float64) *NetworkResult {
	res := &NetworkResult{Unknowns: len(s.unknowns), Defect: len(s.projection.g), Iterations: s.iterations}
	res.Redundancy = len(s.observations) - res.Unknowns + res.Defect
	res.PVV = s.pvv()
	if res.Redundancy > 0 {
		res.Mu = math.Sqrt(res.PVV / float64(res.Redundancy))
	}
	res.APriori = n.APriori || res.Redundancy == 0
	mu := res.Mu
	if res.APriori {
		mu = 1
	}
	res.Points, res.Observations = s.adjustedPoints(n.Points, mu), s.adjustedObservations(mu)
	if res.Redundancy > 0 {
		res.test(confidence)
	}
	return res
}

func (s *solution) pvv() (sum float64) {
	for _, g := range s.groups {
		for i := range g.size {
			for j := range g.size {
				sum += s.equations[g.first+i].free * s.weight(g, i, j) * s.equations[g.first+j].free
			}
		}
	}
	return sum
}

func (s *solution) adjustedPoints(given []Point, mu float64) []AdjustedPoint {
	q := func(i, j int) float64 { return s.projection.cofactor(s.normal, i, j) }
	standardError := func(i int) float64 { return mu * math.Sqrt(max(q(i, i), 0)) }
	points := make([]AdjustedPoint, len(s.points))
	for i := range points {
		p := &points[i]
		p.Point = s.points[i]
		if x := s.xAt[i]; x != none {
			p.SX, p.SY = standardError(x), standardError(x+1)
			p.Ellipse = ErrorEllipse(q(x, x), q(x, x+1), q(x+1, x+1), mu)
		}
		if z := s.zAt[i]; z != none {
			p.SZ = standardError(z)
		}
		if p.Plane != given[i].Plane { // a mark, or a station of marks
			p.Plane, p.X, p.Y, p.HasXY = given[i].Plane, 0, 0, false
		}
		if mark, ok := s.marks[i]; ok {
			p.Bearing = &Bearing{From: s.points[mark.station].ID, Azimuth: inOneTurn(s.azimuthOf(mark))}
			if mark.unknown != none {
				p.Bearing.Sigma = standardError(mark.unknown)
			}
		}
	}
	return points
}

func inOneTurn(angle float64) float64 { return angle - 2*math.Pi*math.Floor(angle/(2*math.Pi)) }

// adjustedCofactor returns the element (i, j) of A·Q·Aᵀ, which no choice of datum changes.
func (s *solution) adjustedCofactor(i, j int) (q float64) {
	for _, row := range s.equations[i].terms {
		for _, col := range s.equations[j].terms {
			q += row.a * s.normal.At(row.unknown, col.unknown) * col.a
		}
	}
	return q
}

func (s *solution) adjustedObservations(mu float64) []AdjustedObservation {
	list := make([]AdjustedObservation, len(s.observations))
	for _, g := range s.groups {
		for i := range g.size {
			at := g.first + i
			o, v, q := s.observations[at], s.equations[at].free, s.adjustedCofactor(at, at)
			adjusted := AdjustedObservation{Value: o.Value + v, Residual: v, Sigma: mu * math.Sqrt(max(q, 0)), Redundancy: 1}
			if o.is(angular) {
				adjusted.Value = inOneTurn(adjusted.Value)
			}
			for j := range g.size {
				adjusted.Redundancy -= s.adjustedCofactor(at, g.first+j) * s.weight(g, j, i)
			}
			if g.size == 1 {
				adjusted.Redundancy = max(adjusted.Redundancy, 0)
			}
			if qvv := o.Sigma*o.Sigma - q; qvv > unchecked*o.Sigma*o.Sigma && mu > exactFit {
				adjusted.Standardised = v / (mu * math.Sqrt(qvv))
			}
			list[at] = adjusted
		}
	}
	return list
}

func (res *NetworkResult) test(confidence float64) {
	r, tail := float64(res.Redundancy), (1-confidence)/2
	chi := distuv.ChiSquared{K: r}
	test := &Test{Confidence: confidence, Lower: math.Sqrt(chi.Quantile(tail) / r), Upper: math.Sqrt(chi.Quantile(1-tail) / r)}
	test.Passed = test.Lower <= res.Mu && res.Mu <= test.Upper

	// Šidák's level for one residual, so that a large sound network is not full of suspects.
	level := (1 + math.Pow(confidence, 1/float64(len(res.Observations)))) / 2
	switch {
	case res.APriori:
		test.Critical = distuv.UnitNormal.Quantile(level)
	case r == 1:
		test.Critical = 1 // as is every residual that has its Mu from one condition
	default: // Pope's τ
		t := distuv.StudentsT{Sigma: 1, Nu: r - 1}.Quantile(level)
		test.Critical = math.Sqrt(r / (1 + (r-1)/(t*t)))
	}

	const tie = 1e-4
	bound := test.Critical * (1 + tie)
	if res.Mu > test.Upper {
		var worst float64
		for _, o := range res.Observations {
			worst = max(worst, math.Abs(o.Standardised))
		}
		bound = min(bound, worst*(1-tie))
	}
	for i := range res.Observations {
		res.Observations[i].Suspect = math.Abs(res.Observations[i].Standardised) > bound
	}
	res.Test = test
}
