package grader

import (
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/korelat/korelat/adjust"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

func TestPublishedNetworksBecomeLabs(t *testing.T) {
	paths, _ := filepath.Glob("../../shared/networks/*.gkf")
	if len(paths) == 0 {
		t.Skip("GNU Gama's example networks are not in ../shared/networks")
	}
	for _, path := range paths {
		for _, method := range bothMethods {
			t.Run(filepath.Base(path)+"/"+string(method), func(t *testing.T) {
				d := definitionIn(path, method)
				isNew := func(p adjust.Point) bool { return p.Plane != adjust.Fixed && p.Height != adjust.Fixed }
				slices.Reverse(d.Points)
				d.Assess = []Quantity{{Point: d.Points[slices.IndexFunc(d.Points, isNew)].ID}}
				lab, err := NewLab("own", d)
				if err != nil && strings.Contains(err.Error(), "free network") {
					return
				} else if err != nil {
					t.Fatal(err)
				}
				if len(d.Observations) < MaxObservations/2 {
					checkOwnLab(t, lab, 2)
				} else if w := exampleOf(lab); w.Mark(w.Solution(), Settings{}, nil).Score != 1 {
					t.Error("the solution does not get full marks")
				}
			})
		}
	}
}

// largestDefinition simulates a grid with as many observations as a lab may have.
func largestDefinition(method Method, levelling bool) Definition {
	size, random := 7, rand.New(rand.NewPCG(1, 1))
	if levelling {
		size = 10
	}
	d := Definition{Title: "Grid", Method: method, Assess: []Quantity{{Point: "24"}}}
	at := func(i int) complex128 { return complex(float64(500*(i/size)+i*i%37), float64(500*(i%size)+i*i%41)) }
	for i := range size * size {
		role := adjust.Adjusted
		if i/size%(size-1) == 0 && i%size%(size-1) == 0 {
			role = adjust.Fixed
		}
		d.Points = append(d.Points, adjust.Point{ID: fmt.Sprint(i), X: real(at(i)), Y: imag(at(i)), HasXY: true, Plane: role})
		if levelling {
			d.Points[i] = adjust.Point{ID: fmt.Sprint(i), HasZ: true, Height: role}
		}
	}
	add := func(kind adjust.Kind, from, back, to int, value, sigma, place float64) {
		if len(d.Observations) < MaxObservations {
			d.Observations = append(d.Observations, adjust.Observation{Kind: kind, From: fmt.Sprint(from), Back: fmt.Sprint(back), To: fmt.Sprint(to),
				Value: ws.RoundTo(value+sigma*random.NormFloat64(), place), Sigma: sigma})
		}
	}
	for _, step := range [][2]int{{1, 0}, {size, 0}, {1, size}, {-1, -size}, {size, -1}, {-size, 1}, {size + 1, 0}} {
		for i := range size * size {
			to, back := i+step[0], i+step[1]
			switch {
			case min(to, back) < 0 || max(to, back) >= size*size || max(cmplx.Abs(at(to)-at(i)), cmplx.Abs(at(back)-at(i))) > 900:
			case back == i && levelling:
				add(adjust.HeightDifference, i, i, to, 0, 0.003+0.001*float64(i%3), 0.001)
			case back == i:
				add(adjust.Distance, i, i, to, cmplx.Abs(at(to)-at(i)), 0.005, 0.001)
			case !levelling:
				add(adjust.Angle, i, back, to, math.Pi+cmplx.Phase(-(at(to)-at(i))/(at(back)-at(i))), 3/adjust.Rho, 0.1/adjust.Rho)
			}
		}
	}
	return d
}

func BenchmarkLargestOwnLab(b *testing.B) {
	for _, kind := range []string{"levelling", "plane"} {
		for _, method := range bothMethods {
			d := largestDefinition(method, kind == "levelling")
			lab := succeed(NewLab("own", d))
			w := exampleOf(lab)
			byHand, mistaken := w.Simulate(Simulation{ByHand: true, OwnChoices: true}), w.Simulate(Simulation{ByHand: true, Mistake: Mistake{Step: "N"}})
			for _, job := range []struct {
				name string
				run  func()
			}{
				{"define", func() { succeed(NewLab("own", d)) }},
				{"generate", func() { succeed(lab.Generate("seed", 1)) }},
				{"mark-right", func() { w.Mark(byHand, Settings{}, nil) }},
				{"mark-mistaken", func() { w.Mark(mistaken, Settings{}, nil) }},
			} {
				b.Run(fmt.Sprintf("%s/%s/%s", kind, method, job.name), func(b *testing.B) {
					for b.Loop() {
						job.run()
					}
				})
			}
		}
	}
}

// Whatever a teacher mistypes, the result is a lab that works or an error, never a panic.
func TestMistypedNetworksGiveALabOrAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	labs := ownLabs()
	names := slices.Sorted(maps.Keys(labs))
	made := 0
	for trial := range 400 {
		d := labs[names[random.IntN(len(names))]]
		d.Points, d.Observations = slices.Clone(d.Points), slices.Clone(d.Observations)
		for range 1 + random.IntN(2) {
			p, o := &d.Points[random.IntN(len(d.Points))], &d.Observations[random.IntN(len(d.Observations))]
			odd := []float64{0, -1, 1e-12, 1e-4, 10, 1e5, 1e8}[random.IntN(7)]
			[]func(){
				func() { o.Value *= odd }, func() { o.Sigma *= odd }, func() { p.X, p.Z = odd, odd },
				func() { o.To = p.ID }, func() { o.From = p.ID }, func() { o.Set++ },
				func() { *o = d.Observations[0] }, func() { p.Plane, p.Height = adjust.Adjusted, "" },
			}[random.IntN(8)]()
		}
		if lab, err := NewLab("own", d); err == nil {
			made++
			if w := exampleOf(lab); w.Mark(w.Key(), Settings{}, nil).Score != 1 || len(w.Solved().Corrections) != len(d.Observations) {
				t.Errorf("trial %d: the key gets %s", trial, summary(w.Mark(w.Key(), Settings{}, nil)))
			}
		}
	}
	if made < 50 {
		t.Errorf("only %d labs were made", made)
	}
}
