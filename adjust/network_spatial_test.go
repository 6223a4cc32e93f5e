package adjust

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
)

// reading is what a faultless instrument shows, where point i is at xyz[3i:]. Ids are the points' numbers.
func reading(o Observation, xyz []float64) float64 {
	at := func(id string) []float64 {
		i, _ := strconv.Atoi(id)
		return xyz[3*i:]
	}
	a, b := at(o.From), at(o.To)
	dx, dy, dz := b[0]-a[0], b[1]-a[1], b[2]-a[2]
	up := dz + o.ToHeight - o.FromHeight
	slope := math.Sqrt(dx*dx + dy*dy + up*up)
	return map[Kind]float64{
		Distance: math.Sqrt(dx*dx + dy*dy), Azimuth: math.Atan2(dy, dx), HeightDifference: dz,
		SlopeDistance: slope, ZenithAngle: math.Acos(up / slope),
		DeltaX: dx, DeltaY: dy, DeltaZ: dz, CoordinateX: a[0], CoordinateY: a[1], CoordinateZ: a[2],
	}[o.Kind]
}

// hillside observes every line between five points with each of the kinds. The first points are fixed, and the rest have the role.
func hillside(seed uint64, fixed int, role Role, withHeights bool, kinds ...Kind) (n *Network, xyz []float64) {
	random := rand.New(rand.NewPCG(seed, 3))
	n = &Network{}
	for i := range 5 {
		p := Point{ID: strconv.Itoa(i), X: 400 * random.Float64(), Y: 400 * random.Float64(), Z: 90 * random.Float64()}
		p.HasXY, p.HasZ, p.Plane, p.Height = true, true, role, role
		if i < fixed {
			p.Plane, p.Height = Fixed, Fixed
		}
		n.Points, xyz = append(n.Points, p), append(xyz, p.X, p.Y, p.Z)
	}
	for to := range n.Points {
		for from := range to {
			for _, kind := range kinds {
				o := Observation{Kind: kind, From: strconv.Itoa(from), To: strconv.Itoa(to), Sigma: 0.003}
				if withHeights {
					o.FromHeight, o.ToHeight = 1.5, 3*random.Float64()
				}
				if kind.Angular() {
					o.Sigma = 2e-5
				}
				o.Value = reading(o, xyz) + o.Sigma*random.NormFloat64()
				n.Observations = append(n.Observations, o)
			}
		}
	}
	return n, xyz
}

// bruteForce adjusts all points but the first by dense algebra and numerical derivatives.
func bruteForce(n *Network, xyz []float64) (adjusted, errs []float64) {
	count, unknowns := len(n.Observations), len(xyz)-3
	covariance := mat.NewDense(count, count, nil)
	for i, o := range n.Observations {
		covariance.Set(i, i, o.Sigma*o.Sigma)
	}
	for _, b := range n.Blocks {
		for i := range 3 {
			for j := range 3 {
				covariance.Set(b.First+i, b.First+j, b.Correlations.At(i, j)*n.Observations[b.First+i].Sigma*n.Observations[b.First+j].Sigma)
			}
		}
	}
	misclose := func(w, x []float64) {
		for i, o := range n.Observations {
			w[i] = o.Value - reading(o, slices.Concat(xyz[:3], x))
		}
	}
	x, w := mat.NewVecDense(unknowns, slices.Clone(xyz[3:])), mat.NewVecDense(count, nil)
	var p, q, gain mat.Dense
	_ = p.Inverse(covariance)
	for range 4 {
		a := mat.NewDense(count, unknowns, nil)
		fd.Jacobian(a, misclose, x.RawVector().Data, &fd.JacobianSettings{Formula: fd.Central, Step: 1e-3})
		misclose(w.RawVector().Data, x.RawVector().Data)
		q.Product(a.T(), &p, a)
		_ = q.Inverse(&q)
		gain.Product(&q, a.T(), &p)
		var step mat.VecDense
		step.MulVec(&gain, w)
		x.SubVec(x, &step)
	}
	for i := range unknowns {
		errs = append(errs, math.Sqrt(mat.Inner(w, &p, w)/float64(count-unknowns)*q.At(i, i)))
	}
	return x.RawVector().Data, errs
}

func TestSpatialNetworksAgreeWithBruteForce(t *testing.T) {
	for name, kinds := range map[string][]Kind{
		"total station": {Azimuth, SlopeDistance, ZenithAngle},
		"intersections": {Azimuth, Distance, ZenithAngle},
		"levelled":      {Azimuth, SlopeDistance, HeightDifference},
		"vectors":       {DeltaX, DeltaY, DeltaZ},
		"everything":    {DeltaX, DeltaY, DeltaZ, SlopeDistance, ZenithAngle, CoordinateX, CoordinateY, CoordinateZ},
	} {
		for seed := range uint64(4) {
			n, xyz := hillside(seed, 1, Adjusted, true, kinds...)
			for i, o := range n.Observations {
				if o.Kind == DeltaX {
					n.Blocks = append(n.Blocks, Block{i, mat.NewSymDense(3, []float64{1, 0.5, -0.3, 0.5, 1, 0.2, -0.3, 0.2, 1})})
				}
			}
			wantXYZ, wantErrors := bruteForce(n, xyz)
			for i := 1; i < len(n.Points); i++ {
				n.Points[i] = Point{ID: n.Points[i].ID, Plane: Adjusted, Height: Adjusted}
			}
			var gotXYZ, gotErrors []float64
			for _, p := range must(n.Adjust()).Points[1:] {
				gotXYZ, gotErrors = append(gotXYZ, p.X, p.Y, p.Z), append(gotErrors, p.SX, p.SY, p.SZ)
			}
			near(t, fmt.Sprint(name, seed, " coordinates"), 1e-7, gotXYZ, wantXYZ...)
			near(t, fmt.Sprint(name, seed, " errors"), 1e-8, gotErrors, wantErrors...)
		}
	}
}

func TestDefectIsWhatNothingHolds(t *testing.T) {
	for _, c := range []struct {
		fixed, defect int
		kinds         []Kind
	}{
		{0, 6, []Kind{SlopeDistance}},
		{1, 3, []Kind{SlopeDistance}},
		{2, 1, []Kind{SlopeDistance}},
		{3, 0, []Kind{SlopeDistance}},
		{0, 4, []Kind{SlopeDistance, ZenithAngle}},
		{0, 4, []Kind{Azimuth, ZenithAngle}},
		{0, 3, []Kind{Azimuth, ZenithAngle, HeightDifference}},
		{0, 3, []Kind{DeltaX, DeltaY, DeltaZ}},
		{0, 2, []Kind{DeltaX, DeltaY, DeltaZ, CoordinateZ}},
	} {
		n, _ := hillside(1, c.fixed, Datum, false, c.kinds...)
		res, err := n.Adjust()
		if err != nil || res.Defect != c.defect {
			t.Fatalf("%+v: got %+v, %v", c, res, err)
		}
		var redundancy, shift float64
		for _, o := range res.Observations {
			redundancy += o.Redundancy
		}
		for i, p := range res.Points {
			if c.fixed == 0 {
				shift += p.X - n.Points[i].X
			}
		}
		near(t, fmt.Sprint(c), 1e-6, []float64{redundancy, shift}, float64(res.Redundancy), 0)
	}
}

func TestObservedPointsNeedNothingElse(t *testing.T) {
	n := &Network{APriori: true}
	for _, id := range []string{"A", "B"} {
		n.Points = append(n.Points, Point{ID: id, Plane: Adjusted})
		n.Observations = append(n.Observations,
			Observation{Kind: CoordinateX, From: id, Value: 10, Sigma: 0.01}, Observation{Kind: CoordinateX, From: id, Value: 10.05, Sigma: 0.02},
			Observation{Kind: CoordinateY, From: id, Value: 7, Sigma: 0.03})
	}
	b := must(n.Adjust()).Points[1]
	near(t, "weighted mean", 1e-9, []float64{b.X, b.Y, b.SX, b.Ellipse.Major}, 10.01, 7, 0.01/math.Sqrt(1.25), 0.03)
}

func TestZenithAnglesInBothFacesOnACurvedEarth(t *testing.T) {
	// A chord between two points at sea level dips by half the angle at the centre.
	const radius, length = 6371e3, 2000
	zenith := math.Pi/2 + length/radius/2
	n := &Network{Points: []Point{
		{ID: "A", HasXY: true, HasZ: true, Plane: Fixed, Height: Fixed},
		{ID: "B", X: length, HasXY: true, Plane: Fixed, Height: Adjusted},
	}}
	for _, value := range []float64{zenith, 2*math.Pi - zenith} {
		n.Observations = append(n.Observations, Observation{Kind: ZenithAngle, From: "A", To: "B", Value: value, Sigma: 1e-5})
	}
	flat := must(n.Adjust()).Points[1].Z
	n.EarthRadius = radius
	near(t, "heights", 1e-6, []float64{flat, must(n.Adjust()).Points[1].Z}, -length*length/(2*radius), 0)
}

func TestFaultsSayWhetherTheyAreInHeight(t *testing.T) {
	lacking := func(change func(n *Network), kinds ...Kind) *Network {
		n, _ := hillside(1, 4, Adjusted, false, kinds...)
		change(n)
		return n
	}
	for fault, n := range map[Fault]*Network{
		NoApproximates: lacking(func(n *Network) { n.Points[4].HasZ = false }, SlopeDistance),
		NoCoordinates:  lacking(func(n *Network) { n.Points[0].HasZ = false }, SlopeDistance),
		NoRole:         lacking(func(n *Network) { n.Points[4].Height = "" }, SlopeDistance),
		Disconnected:   lacking(func(*Network) {}, Distance),
	} {
		_, err := n.Adjust()
		if got, ok := errors.AsType[*NetworkError](err); !ok || got.Fault != fault || !got.Height {
			t.Errorf("got %v, want %s in height", err, fault)
		}
	}
}

func TestABlunderThatStopsTheIterationsIsNamed(t *testing.T) {
	n := grid(3, Fixed)
	n.Observations[21].Value *= 10
	_, err := n.Adjust()
	if got, ok := errors.AsType[*NetworkError](err); !ok || got.Fault != NoConvergence || got.Observation != 22 {
		t.Errorf("got %v", err)
	}
}

// Whatever is left of a network is either refused, or adjusted to the truth with redundancy numbers that add up.
func TestRandomRemnantsAreRefusedOrRight(t *testing.T) {
	kinds := []Kind{Distance, Azimuth, HeightDifference, SlopeDistance, ZenithAngle, DeltaX, DeltaY, DeltaZ, CoordinateX, CoordinateY, CoordinateZ}
	adjusted := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 5))
		n, xyz := hillside(seed, random.IntN(3), Datum, false, kinds...)
		share := map[Kind]float64{}
		for _, kind := range kinds {
			share[kind] = 2*random.Float64() - 1
		}
		n.Observations = slices.DeleteFunc(n.Observations, func(o Observation) bool { return random.Float64() > share[o.Kind] })
		for i, o := range n.Observations {
			n.Observations[i].Value = reading(o, xyz)
		}
		res, err := n.Adjust()
		if _, refused := errors.AsType[*NetworkError](err); refused {
			continue
		}
		adjusted++
		var redundancy, off float64
		for _, o := range res.Observations {
			redundancy += o.Redundancy
		}
		for i, p := range res.Points {
			if p.HasXY {
				off += math.Abs(p.X-xyz[3*i]) + math.Abs(p.Y-xyz[3*i+1]) + math.Abs(p.Z-xyz[3*i+2])
			}
		}
		near(t, fmt.Sprint("seed ", seed), 1e-4, []float64{redundancy, off}, float64(res.Redundancy), 0)
	}
	if adjusted < 100 {
		t.Errorf("only %d were adjusted", adjusted)
	}
}
