package network

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/grader/internal/method"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// The columns of an own lab's table are the fixed points, the given azimuths, the measurements and the lengths of levelling lines.

func (n *net) pointIDs(fixed bool) []string {
	var ids []string
	for i, id := range n.ids {
		if n.fixed[i] == fixed && !n.placeless[i] {
			ids = append(ids, id)
		}
	}
	return ids
}

func (n *net) fixedNames() []string {
	if n.levelling {
		return ws.Mapped(n.pointIDs(true), func(id string) string { return "H_" + id + "_m" })
	}
	return method.CoordinateNames(n.pointIDs(true))
}

func (n *net) measuredNames() []string {
	names := ws.Numbered("beta%d", len(n.sights))
	for i, s := range n.sights {
		if isLinear(s.kind) {
			names[i] = kindSymbol(s.kind) + strconv.Itoa(i+1) + "_m"
		}
	}
	return names
}

func (n *net) lengthNames() []string { return ws.Numbered("S%d_km", len(n.Lengths)) }

func (n *net) layout() variants.Layout {
	example := n.exampleCells()
	declared := ws.ColumnsLike(ws.CoordinateColumn, n.fixedNames(), "")
	declared = append(declared, ws.ColumnsLike(variants.Column{Angle: true}, n.givenNames(), "")...)
	for i, name := range n.measuredNames() {
		column := map[adjust.Kind]variants.Column{adjust.HeightDifference: ws.HeightColumn, adjust.Distance: {Min: 0.01, Max: 1e6}}[n.sights[i].kind]
		column.Name, column.Angle = name, n.sights[i].kind.Angular()
		declared = append(declared, column)
	}
	declared = append(declared, ws.ColumnsLike(variants.Column{Min: 0.001, Max: 1e4}, n.lengthNames(), "")...)
	// A teacher's table need hold only the columns that differ from the example.
	for i, column := range declared {
		declared[i].Default = example[column.Name][0]
	}
	return variants.Layout{Columns: declared}
}

// fewestDecimals is how many decimals, from least to most, write all the values in full.
func fewestDecimals(values []float64, least, most int) int {
	for ; least < most; least++ {
		if !slices.ContainsFunc(values, func(x float64) bool { return math.Abs(x-ws.RoundTo(x, math.Pow10(-least))) > math.Pow10(-most)/2 }) {
			break
		}
	}
	return least
}

func (n *net) exampleCells() ws.Columns {
	return n.cells(n.example, ws.Mapped(n.Observations, func(o adjust.Observation) float64 { return o.Value * perUnit(o.Kind) }), n.Lengths)
}

func (n *net) cells(g geometry, measured, lengths []float64) ws.Columns {
	var control, linear, angular []float64
	for i, p := range g.at {
		if n.fixed[i] && n.levelling {
			control = append(control, real(p))
		} else if n.fixed[i] && !n.placeless[i] {
			control = append(control, real(p), imag(p))
		}
	}
	for i, s := range n.sights {
		if s.kind.Angular() {
			angular = append(angular, measured[i])
		} else {
			linear = append(linear, measured[i]/1000)
		}
	}
	texts, ofAngles, ofLines := make([]string, len(measured)), fewestDecimals(angular, 1, 4), fewestDecimals(linear, 3, 6)
	for i, s := range n.sights {
		if texts[i] = ws.Fixed(measured[i]/1000, ofLines); s.kind.Angular() {
			texts[i] = reading.TableAngle(formula.InOneTurn(measured[i]), ofAngles)
		}
	}
	given := n.turnedOutward(g.given)
	ofGiven := fewestDecimals(given, 0, 4)
	return ws.Columns{}.With(n.givenNames(), ws.Mapped(given, func(azimuth float64) string { return reading.TableAngle(formula.InOneTurn(azimuth), ofGiven) })).
		With(n.fixedNames(), ws.FixedAll(control, fewestDecimals(control, 3, 6))).With(n.measuredNames(), texts).
		With(n.lengthNames(), ws.FixedAll(lengths, fewestDecimals(lengths, 1, 3)))
}

// simulate moves every point a little, so that no matrix is the same in two variants, and measures the network anew.
func (n *net) simulate(random *seeded.Source) ws.Columns {
	g := geometry{slices.Clone(n.example.at), slices.Clone(n.example.orientations), slices.Clone(n.example.given), n.marks}
	// A mark swings about as far as a side does.
	const swing = 2 * 3600
	for _, point := range slices.Sorted(maps.Keys(n.marks)) {
		if m := n.marks[point]; m.given >= 0 {
			g.given[m.given] = math.Round(g.given[m.given] + random.Between(-swing, swing))
		} else if m.unknown >= 0 {
			g.orientations[m.unknown] += random.Between(-swing, swing)
		}
	}
	for i, reach := range n.reaches() {
		x, y := real(g.at[i])+random.Between(-reach, reach), imag(g.at[i])+random.Between(-reach, reach)
		if g.at[i] = complex(ws.RoundTo(x, 0.001), ws.RoundTo(y, 0.001)); n.levelling {
			g.at[i] = complex(real(g.at[i]), 0)
		}
	}
	// Each set's first direction keeps about its reading, which is usually zero.
	for i, s := range slices.Backward(n.sights) {
		if s.set >= 0 {
			g.orientations[s.set] = g.azimuth(s.from, s.to) - n.Observations[i].Value*adjust.Rho
		}
	}
	place := math.Pow10(-fewestDecimals(n.Lengths, 1, 3))
	lengths := ws.Mapped(n.Lengths, func(length float64) float64 { return max(place, ws.RoundTo(length*random.Between(0.7, 1.3), place)) })
	measured := make([]float64, len(n.sights))
	for i, variance := range n.variances(lengths) {
		place := 0.1
		if !n.sights[i].kind.Angular() && n.sigmas[i] >= 2 {
			place = 1
		}
		measured[i] = ws.RoundTo(g.measure(n.sights[i])+random.Noise(math.Sqrt(variance)), place)
	}
	return n.cells(g, measured, lengths)
}

// reaches says how far each point may be moved: metres in height, or a small share of its shortest side.
func (n *net) reaches() []float64 {
	if n.levelling {
		return formula.Filled(len(n.ids), 3).Cells
	}
	reaches := formula.Filled(len(n.ids), math.Inf(1)).Cells
	for _, s := range n.sights {
		for _, end := range s.targets() {
			if reach := 0.04 * cmplx.Abs(n.example.line(s.from, end)); !n.placeless[s.from] && !n.placeless[end] {
				reaches[s.from], reaches[end] = min(reaches[s.from], reach), min(reaches[end], reach)
			}
		}
	}
	return ws.Mapped(reaches, func(reach float64) float64 { return map[bool]float64{false: reach}[math.IsInf(reach, 1)] })
}

func (s sight) targets() []int {
	if s.kind == adjust.Angle {
		return []int{s.back, s.to}
	}
	return []int{s.to}
}

func (n *net) variances(lengths []float64) []float64 {
	variances := ws.Mapped(n.sigmas, func(sigma float64) float64 { return sigma * sigma })
	for i, length := range lengths {
		variances[i] *= length
	}
	return variances
}
