package adjust

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var corners = map[string]complex128{"A": 0, "B": 50 + 900i, "C": 700 + 100i, "D": 820 + 1000i, "E": 1500 + 400i, "F": 1600 + 1300i}

// exact builds a network on the corners, with no errors. Capitals are fixed, and
// the rest have no coordinates. "AC" is a distance, "CAB" an angle at A, "A>C" an azimuth.
func exact(points, observations string) *Network {
	n := &Network{}
	for _, letter := range strings.Split(points, "") {
		p := Point{ID: strings.ToUpper(letter), Plane: Adjusted}
		if p.ID == letter {
			p.X, p.Y, p.HasXY, p.Plane = real(corners[letter]), imag(corners[letter]), true, Fixed
		}
		n.Points = append(n.Points, p)
	}
	for word := range strings.FieldsSeq(observations) {
		a, b, c := word[:1], word[1:2], word[len(word)-1:]
		o := Observation{Kind: Distance, From: a, To: c, Value: cmplx.Abs(corners[c] - corners[a]), Sigma: 0.005}
		if b == ">" {
			o = Observation{Kind: Azimuth, From: a, To: c, Value: cmplx.Phase(corners[c] - corners[a]), Sigma: 1e-5}
		} else if len(word) == 3 {
			o = Observation{Kind: Angle, From: b, Back: a, To: c, Value: cmplx.Phase((corners[c] - corners[b]) / (corners[a] - corners[b])), Sigma: 1e-5}
		}
		n.Observations = append(n.Observations, o)
	}
	return n
}

func (n *Network) approximately() *Network {
	for i, p := range n.Points {
		if !p.HasXY {
			n.Points[i].X, n.Points[i].Y, n.Points[i].HasXY = real(corners[p.ID])+3, imag(corners[p.ID])-float64(i), true
		}
	}
	return n
}

func TestFindsApproximateCoordinates(t *testing.T) {
	for name, n := range map[string]*Network{
		"polar":                     exact("ABc", "AC CAB"),
		"intersection":              exact("ABc", "CAB ABC"),
		"resection":                 exact("ABcD", "ACB BCD"),
		"three distances":           exact("ABcD", "AC BC DC"),
		"Hansen":                    exact("ABcd", "ACB BCD CDA ADB"),
		"one point and an azimuth":  exact("Acd", "A>C AC ACD CD"),
		"traverse not oriented":     exact("AcdF", "AC CD DF ACD CDF"),
		"chain between far points":  exact("AbcdeF", "CAB ABC CBD BDC DCE CED EDF DFE"),
		"distances settled jointly": exact("ABcdE", "AC BC CD BD ED"),
	} {
		res, err := n.Adjust()
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		for _, p := range res.Points {
			near(t, name+": "+p.ID, 1e-7, []float64{p.X, p.Y}, real(corners[p.ID]), imag(corners[p.ID]))
		}
	}
}

func TestBadNetworksNameThePlace(t *testing.T) {
	changed := func(change func(n *Network)) *Network {
		n := exact("ABc", "AC BC CAB").approximately()
		change(n)
		return n
	}
	for _, c := range []struct {
		network *Network
		fault   Fault
		place   string
	}{
		{exact("ABcdef", "AC CAB DE EF DF"), Disconnected, "points D, E, F"},
		{exact("ABcd", "AC CAB"), Disconnected, "point D"},
		{exact("ABcd", "AC CAB CD"), Undetermined, "point D"},
		{exact("ABcd", "AC CAB CD DC").approximately(), Undetermined, "point D"},
		{exact("ABcde", "AC CAB CD CE DE").approximately(), Undetermined, "point "},
		{exact("Abc", "AB BC AC"), NoDatum, "points B, C"},
		{exact("ABc", "AC BC"), NoApproximates, "point C"},
		{exact("ABc", "AC BC CD"), UnknownPoint, "observation 3: point D"},
		{exact("ABcc", "AC BC"), RepeatedPoint, "point C"},
		{exact("AB", "AB"), Empty, ""},
		{changed(func(n *Network) { n.Observations[1].From = "C" }), Coincident, "observation 2: point C"},
		{changed(func(n *Network) { n.Points[2].X, n.Points[2].Y = 0, 0 }), Coincident, "observation 1: points A, C"},
		{changed(func(n *Network) { n.Observations[2].Sigma = 0 }), BadDeviation, "observation 3"},
		{changed(func(n *Network) { n.Observations[0].Value = math.NaN() }), BadValue, "observation 1"},
		{changed(func(n *Network) { n.Observations[0].Kind = HeightDifference }), NoRole, "observation 1: point A"},
		{changed(func(n *Network) { n.Points[1].HasXY = false }), NoCoordinates, "point B"},
		{changed(func(n *Network) { n.Points[1].X = math.Inf(1) }), BadPoint, "point B"},
		{changed(func(n *Network) { n.Blocks = []Block{{0, mat.NewSymDense(2, []float64{1, 2, 2, 1})}} }), BadCovariance, "observation 1"},
		{changed(func(n *Network) {
			n.Observations = n.Observations[:2]
			n.Observations[0].Value, n.Observations[1].Value = 300, 300
		}), NoConvergence, "point C"},
		{grid(101, Fixed), TooLarge, ""},
		{changed(func(n *Network) { n.Observations = slices.Repeat(n.Observations[:1], MaxObservations+1) }), TooLarge, ""},
		{changed(func(n *Network) {
			n.Observations = slices.Repeat(n.Observations, MaxBlock)
			n.Blocks = []Block{{0, mat.NewSymDense(MaxBlock+1, nil)}}
		}), TooLarge, "observation 1"},
	} {
		_, err := c.network.Adjust()
		var got *NetworkError
		if !errors.As(err, &got) || got.Fault != c.fault || !strings.HasPrefix(err.Error(), c.place) {
			t.Errorf("got %v, want %s at %q", err, c.fault, c.place)
		}
	}
}

// grid simulates distances and sets of directions on a square grid. Its corners have the given role.
func grid(size int, role Role) *Network {
	random := rand.New(rand.NewPCG(7, 7))
	n := &Network{}
	for i := range size * size {
		row, col := i/size, i%size
		p := Point{ID: fmt.Sprint(i), X: 500*float64(row) + 99*random.Float64(), Y: 500*float64(col) + 99*random.Float64(), HasXY: true, Plane: Adjusted}
		if row%(size-1) == 0 && col%(size-1) == 0 {
			p.Plane = role
		}
		n.Points = append(n.Points, p)
	}
	for i, from := range n.Points {
		zero := math.NaN()
		for _, j := range []int{i + 1, i + size, i - 1, i - size} {
			if j < 0 || j >= size*size || j/size != i/size && j%size != i%size {
				continue
			}
			length, azimuth := cmplx.Polar(n.Points[j].position() - from.position())
			if math.IsNaN(zero) {
				zero = azimuth // so the first reading falls either side of 0°
			}
			reading := math.Mod(azimuth-zero+1e-5*random.NormFloat64()+4*math.Pi, 2*math.Pi)
			n.Observations = append(n.Observations,
				Observation{Kind: Direction, From: from.ID, To: n.Points[j].ID, Value: reading, Sigma: 1e-5},
				Observation{Kind: Distance, From: from.ID, To: n.Points[j].ID, Value: length + 0.005*random.NormFloat64(), Sigma: 0.005})
		}
	}
	return n
}

func suspects(res *NetworkResult) (list []int) {
	for i, o := range res.Observations {
		if o.Suspect {
			list = append(list, i)
		}
	}
	return list
}

func TestGridPassesItsTestsUntilABlunderIsPlanted(t *testing.T) {
	n := grid(30, Fixed)
	want := must(n.Adjust())
	if !want.Test.Passed || suspects(want) != nil {
		t.Errorf("sound grid: μ = %v, suspects %v", want.Mu, suspects(want))
	}
	for i := range n.Points {
		n.Points[i].HasXY = n.Points[i].Plane == Fixed
	}
	near(t, "μ with no approximate coordinates", 1e-7, []float64{must(n.Adjust()).Mu}, want.Mu)
	n.Observations[901].Value += 0.04
	if got := suspects(must(n.Adjust())); !slices.Equal(got, []int{901}) {
		t.Errorf("suspects %v, want 901", got)
	}
}

func TestFreeDatumMovesItsPointsLeast(t *testing.T) {
	n := grid(6, Datum)
	res := must(n.Adjust())
	var shift, turn complex128
	for i, p := range res.Points {
		if p.Plane == Datum {
			shift += p.position() - n.Points[i].position()
			turn += (p.position() - n.Points[i].position()) * cmplx.Conj(p.position()) / 1000
		}
	}
	near(t, "defect, shift, turn", 1e-8, []float64{float64(res.Defect), cmplx.Abs(shift), imag(turn)}, 3, 0, 0)

	two := &Network{
		Points:       []Point{{ID: "A", Height: Datum, HasZ: true}, {ID: "B", Height: Datum, HasZ: true}},
		Observations: []Observation{{Kind: HeightDifference, From: "A", To: "B", Value: 1, Sigma: 0.002}},
	}
	a := must(two.Adjust()).Points[0]
	near(t, "height and error", 1e-12, []float64{a.Z, a.SZ}, -0.5, 0.001)
}

// A set of three directions equals two angles correlated by −½.
func TestCorrelatedAnglesEqualDirections(t *testing.T) {
	angles, directions := exact("ABcD", "AC BC DC ACB BCD"), exact("ABcD", "AC BC DC")
	angles.Observations[3].Value += 4e-5
	angles.Blocks = []Block{{3, mat.NewSymDense(2, []float64{1, -0.5, -0.5, 1})}}
	first, second := angles.Observations[3].Value, angles.Observations[4].Value
	for to, value := range map[string]float64{"A": 0, "B": first, "D": first + second} {
		directions.Observations = append(directions.Observations, Observation{Kind: Direction, From: "C", To: to, Value: value, Sigma: 1e-5 / math.Sqrt2})
	}
	summary := func(n *Network) []float64 {
		res := must(n.Adjust())
		var redundancy float64
		for _, o := range res.Observations {
			redundancy += o.Redundancy
		}
		c := res.Points[2]
		return []float64{res.Mu, redundancy, c.X - 700, c.Y - 100, c.SX, c.SY, c.Ellipse.Azimuth}
	}
	near(t, "results", 1e-8, summary(angles), summary(directions)...)
}
