package adjust

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func degrees(d, m, s float64) float64 { return (d*3600 + m*60 + s) / Rho }

// withMarks takes the letters of points that are only directions.
func withMarks(t *testing.T, n *Network, marks string) *NetworkResult {
	t.Helper()
	res, err := n.Adjust()
	if err != nil {
		t.Fatal(err)
	}
	var got string
	for _, p := range res.Points {
		if p.Bearing != nil {
			got += p.ID
		} else {
			near(t, p.ID, 1e-6, []float64{p.X, p.Y}, real(corners[p.ID]), imag(corners[p.ID]))
		}
	}
	if got != marks {
		t.Errorf("only directions: %q, want %q", got, marks)
	}
	return res
}

func TestTraversesBetweenGivenAzimuths(t *testing.T) {
	for name, c := range map[string]struct {
		network    *Network
		marks      string
		redundancy int
	}{
		"single":          {exact("aBcdEf", "A>B ABC BC BCD CD CDE DE DEF E>F"), "AF", 3},
		"closed":          {exact("aBcd", "B>A ABC BC BCD CD CDB DB DBA"), "A", 3},
		"one azimuth":     {exact("BcdEf", "BC BCD CD CDE DE DEF E>F"), "F", 2},
		"junction":        {exact("aBcDEf", "A>B ABC BC EC FEC E>F DC BCE BCD"), "AF", 5},
		"junction's line": {exact("ABcdEF", "BAC AC ACD FEC EC ECD"), "D", 3},
		"with guesses":    {exact("aBcdEf", "A>B ABC BC BCD CD CDE DE DEF E>F").approximately(), "AF", 3},
	} {
		t.Run(name, func(t *testing.T) {
			if res := withMarks(t, c.network, c.marks); res.Redundancy != c.redundancy || res.Mu > 1e-6 {
				t.Errorf("r = %d, μ = %v; want %d, 0", res.Redundancy, res.Mu, c.redundancy)
			}
		})
	}
}

func TestAFarEndMayBeCalledFixed(t *testing.T) {
	n := exact("aBc", "A>B ABC BC")
	n.Points[0].Plane = Fixed
	bearing := withMarks(t, n, "A").Points[0].Bearing
	near(t, "azimuth and error", 1e-9, []float64{bearing.Azimuth, bearing.Sigma}, math.Pi+math.Atan2(900, 50), 1e-5)
}

func TestAnglesAtOneStation(t *testing.T) {
	// Three angles close the horizon with 9″ to spare, so each gives up 3″, and μ = √27.
	angle := func(back, to string, value float64) Observation {
		return Observation{Kind: Angle, From: "O", Back: back, To: to, Value: value, Sigma: 1 / Rho}
	}
	angles := []Observation{angle("C", "A", degrees(60, 0, 2)), angle("B", "C", degrees(180, 0, 3)), angle("A", "B", degrees(120, 0, 4))}
	for name, given := range map[string][]Point{
		"no coordinates": {{ID: "O", Plane: Adjusted}, {ID: "A", Plane: Adjusted}},
		"a station":      {{ID: "O", Plane: Fixed, HasXY: true}, {ID: "A", Plane: Adjusted}},
		"a side":         {{ID: "O", Plane: Fixed, HasXY: true}, {ID: "A", Plane: Fixed, HasXY: true, X: 9}},
	} {
		res := must((&Network{Points: append(given, Point{ID: "B", Plane: Adjusted}, Point{ID: "C", Plane: Adjusted}), Observations: angles}).Adjust())
		got := []float64{float64(res.Redundancy), res.Mu, res.Points[2].Bearing.Azimuth * Rho, res.Points[2].Bearing.Sigma * Rho}
		for _, o := range res.Observations {
			got = append(got, o.Residual*Rho)
		}
		near(t, name, 1e-6, got, 1, math.Sqrt(27), 120*3600+1, math.Sqrt(18), -3, -3, -3)
	}
}

func TestRoundsOfDirectionsAtOneStation(t *testing.T) {
	n := &Network{Points: []Point{{ID: "O", Plane: Adjusted}, {ID: "A", Plane: Adjusted}, {ID: "B", Plane: Adjusted}}}
	for set, readings := range [][2]float64{{0, degrees(180, 0, 2)}, {degrees(270, 0, 0), degrees(89, 59, 56)}} {
		for i, to := range []string{"A", "B"} {
			n.Observations = append(n.Observations, Observation{Kind: Direction, From: "O", To: to, Value: readings[i], Sigma: 1 / Rho, Set: set})
		}
	}
	res := must(n.Adjust())
	near(t, "mean angle, μ", 1e-6, []float64{res.Points[2].Bearing.Azimuth * Rho, res.Mu}, 180*3600-1, 3)
}

func TestAPointThatLostItsDistanceIsNoMark(t *testing.T) {
	readings := exact("ABcd", "AC CAB")
	for set := range 2 {
		for _, to := range []string{"B", "D"} {
			readings.Observations = append(readings.Observations, Observation{Kind: Direction, From: "A", To: to, Sigma: 1e-5, Set: set})
		}
	}
	for name, n := range map[string]*Network{"one angle": exact("ABd", "BAD"), "in a network": exact("ABcd", "AC CAB BAD"), "readings": readings} {
		_, err := n.Adjust()
		if fault, ok := errors.AsType[*NetworkError](err); !ok || fault.Fault != Undetermined || !slices.Equal(fault.Points, []string{"D"}) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
