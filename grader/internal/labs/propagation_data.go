package labs

import (
	"strings"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// A given is one number of one of the nine problems in propagation. Formulas read it by its column's name.
type given struct {
	problem        int
	column, symbol string
	unit           ws.Unit
	example        string
	// Generated values run from low to high, with the example's decimals. Angles are in degrees.
	low, high float64
}

var propagationGivens = []given{
	{1, "p1_m1_sec", "m₁", ws.Seconds, "3", 2, 9},
	{1, "p1_m2_sec", "m₂", ws.Seconds, "4", 2, 12},
	{1, "p1_m_sec", "m", ws.Seconds, "3", 2, 15},
	{2, "p2_n", "n", ws.Unit{}, "4", 3, 12},
	{2, "p2_m_sec", "m", ws.Seconds, "2", 2, 15},
	{3, "p3_n", "n", ws.Unit{}, "9", 5, 16},
	{3, "p3_m_cm", "m", ws.Centimetres, "5", 2, 12},
	{4, "p4_m1_cm", "m₁", ws.Centimetres, "8.9", 3, 12},
	{4, "p4_m2_cm", "m₂", ws.Centimetres, "8.1", 3, 12},
	{5, "p5_s_m", "s", ws.Metres, "127.00", 80, 300},
	{5, "p5_alpha", "α", ws.DegreesAndMinutes, "32 00", 15, 75},
	{5, "p5_ms_m", "m(s)", ws.Metres, "0.03", 0.02, 0.09},
	{5, "p5_malpha_min", "m(α)", ws.Minutes, "1.5", 0.5, 2.5},
	{6, "p6_f1_cm", "f₁", ws.Centimetres, "40.0", 25, 50},
	{6, "p6_f2_cm", "f₂", ws.Centimetres, "1.5", 0.9, 2},
	{6, "p6_mf1_cm", "m(f₁)", ws.Centimetres, "0.2", 0.1, 0.5},
	{6, "p6_mf2_cm", "m(f₂)", ws.Centimetres, "0.01", 0.01, 0.03},
	{7, "p7_D_m", "D", ws.Metres, "172.0", 80, 260},
	{7, "p7_theta", "θ", ws.DegreesAndMinutes, "2 30", 1, 8},
	{7, "p7_mD_m", "m(D)", ws.Metres, "0.5", 0.2, 0.8},
	{7, "p7_mtheta_min", "m(θ)", ws.Minutes, "1.0", 0.5, 2},
	{7, "p7_mi_m", "m(i)", ws.Metres, "0.01", 0.01, 0.03},
	{7, "p7_mv_m", "m(v)", ws.Metres, "0.001", 0.001, 0.009},
	{8, "p8_s_m", "s", ws.Metres, "200", 120, 450},
	{8, "p8_T", "T", ws.Unit{}, "2000", 1000, 3000},
	{9, "p9_D_m", "D", ws.Metres, "200", 120, 260},
	{9, "p9_theta", "θ", ws.DegreesAndMinutes, "10 00", 6, 20},
	{9, "p9_ms_m", "m(s)", ws.Metres, "0.10", 0.08, 0.20},
	{9, "p9_T", "T", ws.Unit{}, "2000", 1500, 3000},
}

func propagationLayout() variants.Layout {
	return variants.Layout{Columns: ws.Mapped(propagationGivens, func(g given) variants.Column {
		return variants.Column{Name: g.column, Angle: g.unit.Kind == ws.Angle, Min: min(g.low, 1) / 100, Max: 100 * g.high}
	})}
}

func propagationCells(cell func(given) string) ws.Columns {
	return ws.Columns{}.With(ws.Mapped(propagationGivens, func(g given) string { return g.column }), ws.Mapped(propagationGivens, cell))
}

func (g given) simulate(random *seeded.Source) string {
	x := random.Between(g.low, g.high)
	switch {
	case g.unit.Kind == ws.Angle:
		return reading.TableMinutes(ws.RoundTo(x*3600, 600))
	case g.symbol == "T":
		return ws.Fixed(ws.RoundTo(x, 500), 0)
	}
	value, _ := ws.Unit{}.Read(g.example) // the examples are plain numbers
	return ws.Fixed(x, ws.DecimalsOf(value.Place))
}

// typeset turns a table's heading into a formula's symbol: m(f₁) into m_{f_1}.
var typeset = strings.NewReplacer("₁", "_1", "₂", "_2", "(", "_{", ")", "}")

func readPropagation(p *ws.Plan) {
	var shown []ws.Shown
	for i, g := range propagationGivens {
		p.Read(g.column, typeset.Replace(g.symbol), g.column)
		shown = append(shown, ws.Shown{Heading: g.unit.Heading(g.symbol), From: []string{g.column}, IsAngle: g.unit.Kind == ws.Angle})
		if i+1 == len(propagationGivens) || propagationGivens[i+1].problem != g.problem {
			p.Show(ws.Say("Задача %s", "Problem %s", ws.Plain(g.problem)), shown...)
			shown = nil
		}
	}
}
