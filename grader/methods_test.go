package grader

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/variants"
)

// A model is a variant's network taken from its drawing and its table alone, with none of the lab's conditions.
type model struct {
	// predict gives the measurements from the unknowns, in the unit of the lab's corrections.
	predict           func(unknowns []float64) formula.Matrix
	measured, weights []float64
	start             []float64
}

func figurePoints(figure Figure) (fixed, unknown []string) {
	for _, p := range figure.Points {
		if p.Fixed {
			fixed = append(fixed, p.ID)
		} else {
			unknown = append(unknown, p.ID)
		}
	}
	return fixed, unknown
}

func levellingModel(w *Worksheet, data variants.Data) model {
	fixed, unknown := figurePoints(w.Figure())
	count, pattern, perMetre := len(w.Figure().Lines), "h%d_m", 1.0
	if w.lab.ID == "levelling-parametric" {
		pattern = "dh%d_m"
	}
	if w.steps[w.index("V")].Unit.Name == ws.Millimetres.Name {
		perMetre = 1000
	}
	return model{
		measured: ws.Mapped(data.Values(ws.Numbered(pattern, count)...), func(h float64) float64 { return h * perMetre }),
		weights:  ws.Mapped(data.Values(ws.Numbered("S%d_km", count)...), func(length float64) float64 { return 1 / length }),
		start:    make([]float64, len(unknown)),
		predict: func(heights []float64) formula.Matrix {
			height := func(id string) float64 {
				if slices.Contains(fixed, id) {
					return data.Value("H"+id+"_m") * perMetre
				}
				return heights[slices.Index(unknown, id)]
			}
			return formula.Vector(ws.Mapped(w.Figure().Lines, func(line FigureLine) float64 { return height(line.To) - height(line.From) })...)
		},
	}
}

// planeModel has its unknowns in millimetres.
func planeModel(w *Worksheet, data variants.Data) model {
	figure := w.Figure()
	fixed, unknown := figurePoints(figure)
	known, perMetre, m := map[string]xy{}, 1000.0, model{}
	for i, id := range fixed {
		if w.lab.ID == "intersection" {
			known[id] = xy{data.Values("X_m")[i], data.Values("Y_m")[i]}
		} else {
			known[id] = xy{data.Value("X" + id + "_m"), data.Value("Y" + id + "_m")}
		}
	}
	origin := known[figure.Points[0].ID]
	for _, p := range figure.Points {
		if !p.Fixed {
			// The drawing is coarse and not quite to scale, which is good enough for a start.
			second := figure.Points[1]
			scale := origin.distanceTo(known[second.ID]) / math.Hypot(second.X, second.Y)
			m.start = append(m.start, 1000*(origin.x+scale*p.X), 1000*(origin.y+scale*p.Y))
		}
	}
	sides := slices.DeleteFunc(slices.Clone(figure.Lines), func(line FigureLine) bool { return line.Observation < 0 })
	m.measured, m.weights = data.Values(ws.Numbered("beta%d", len(figure.Angles))...), formula.Filled(len(figure.Angles), 1).Cells
	switch w.lab.ID {
	case "intersection":
		perMetre, m.measured, m.weights = 1, data.Values("S_m"), ws.Mapped(data.Values("m_m"), func(m float64) float64 { return 1 / (m * m) })
	case "traverse":
		for _, side := range data.Values(ws.Numbered("S%d_m", len(sides))...) {
			m.measured, m.weights = append(m.measured, 1000*side), append(m.weights, math.Pow(data.Value("m_beta_sec")/data.Value("m_S_mm"), 2))
		}
	}
	m.predict = func(coordinates []float64) formula.Matrix {
		at := func(id string) xy {
			if i := slices.Index(unknown, id); i >= 0 {
				return xy{coordinates[2*i] / 1000, coordinates[2*i+1] / 1000}
			}
			return known[id]
		}
		return formula.Vector(slices.Concat(
			ws.Mapped(figure.Angles, func(a FigureAngle) float64 {
				return formula.InOneTurn(at(a.At).azimuthTo(at(a.To)) - at(a.At).azimuthTo(at(a.From)))
			}),
			ws.Mapped(sides, func(side FigureLine) float64 { return perMetre * at(side.From).distanceTo(at(side.To)) }))...)
	}
	return m
}

func (m model) byParameters(t *testing.T) (*adjust.ParametricResult, formula.Matrix, []float64) {
	unknowns := slices.Clone(m.start)
	for iteration := 0; ; iteration++ {
		design, free := gradient(m.predict, unknowns), m.predict(unknowns).Minus(formula.Vector(m.measured...))
		solved, err := adjust.Parameters(design.Dense(), free.Cells, m.weights)
		if err != nil {
			t.Fatal(err)
		}
		if iteration == 8 {
			return solved, design, unknowns
		}
		for i, shift := range solved.X {
			unknowns[i] += shift
		}
	}
}

// nullSpace gives conditions for a lab that has none of its own: the rows that the design matrix's columns are orthogonal to.
func nullSpace(design formula.Matrix) formula.Matrix {
	var taken formula.Span
	for j := range design.Cols {
		taken.Extend(design.T().Row(j), 0)
	}
	for i := range design.Rows {
		taken.Extend(mat.Row(nil, i, mat.NewDiagDense(design.Rows, formula.Filled(design.Rows, 1).Cells)), 1e-3)
	}
	return formula.FromRows(taken[design.Cols:]...)
}

func TestCorrelatesAndParametersAgree(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		if lab.File() != nil || worksheet(t, lab.ID, "example").Figure().Points == nil {
			return
		}
		list, err := lab.Generate("methods", 25)
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range list {
			w, _ := lab.Worksheet(v)
			data, _ := lab.declared.Layout.Open(v)
			m := planeModel
			if w.Figure().Lines[0].Directed {
				m = levellingModel
			}
			network := m(w, data)
			parametric, design, solved := network.byParameters(t)

			conditions, corrections := w.key[w.index("A")], w.key[w.index("V")]
			if w.index("W") < 0 {
				conditions = nullSpace(design)
			}
			misclosures := conditions.Times(corrections).Each(func(x float64) float64 { return -x })
			correlates, err := adjust.Correlates(conditions.Dense(), misclosures.Cells, ws.Mapped(network.weights, func(p float64) float64 { return 1 / p }))
			if err != nil {
				t.Fatal(err)
			}
			// The labs linearise once, where the model iterates: second-order terms remain.
			agree := func(what string, got, want []float64) {
				if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-3*formula.Largest(want) }) {
					t.Errorf("variant %s, %s: %v against %v", v.ID, what, got, want)
				}
			}
			agree("the key's corrections", corrections.Cells, parametric.V)
			agree("corrections", correlates.V, parametric.V)
			agree("standard errors", correlates.StandardErrors(), parametric.StandardErrors())
			ofUnknowns := adjust.StandardErrors(parametric.Q, parametric.Mu)
			switch lab.ID {
			case "levelling":
				agree("M_H", w.key[w.index("M_H")].Cells, ofUnknowns[int(data.Value("assess_point")):][:1])
				agree("M_h", w.key[w.index("M_h")].Cells, parametric.StandardErrors()[int(data.Value("assess_line")):][:1])
			case "levelling-class4":
				agree("M_H", w.key[w.index("M_H")].Cells, ofUnknowns)
			case "triangulation":
				agree("M_beta", w.key[w.index("M_beta")].Cells, parametric.StandardErrors())
			case "traverse":
				agree("M_XY", w.key[w.index("M_XY")].Cells, ofUnknowns[2:4])
			}
			if w.index("M_s") >= 0 {
				// The side's ends are the only two new points.
				side := func(u []float64) formula.Matrix { return formula.Vector(math.Hypot(u[2]-u[0], u[3]-u[1]) / 1000) }
				cofactor, _ := parametric.FunctionCofactors(gradient(side, solved).Dense())
				agree("M_s", w.key[w.index("M_s")].Cells, adjust.StandardErrors(cofactor, parametric.Mu))
				agree("the side", w.key[w.index("M_s")-3].Cells, side(solved).Cells)
			}
			if w.index("XY") >= 0 && !slices.EqualFunc(w.key[w.index("XY")].Cells, solved, func(a, b float64) bool { return math.Abs(1000*a-b) < 0.5 }) {
				t.Errorf("variant %s: coordinates %v against %v mm", v.ID, w.key[w.index("XY")].Cells, solved)
			}
		}
	})
}

type xy struct{ x, y float64 }

func (p xy) distanceTo(q xy) float64 { return math.Hypot(q.x-p.x, q.y-p.y) }

func (p xy) azimuthTo(q xy) float64 { return math.Atan2(q.y-p.y, q.x-p.x) * adjust.Rho }

// gradient differentiates by central differences of one unit, a millimetre.
func gradient(f func([]float64) formula.Matrix, at []float64) formula.Matrix {
	var byUnknown [][]float64
	for j := range at {
		ahead, behind := slices.Clone(at), slices.Clone(at)
		ahead[j]++
		behind[j]--
		byUnknown = append(byUnknown, f(ahead).Minus(f(behind)).Each(func(x float64) float64 { return x / 2 }).Cells)
	}
	return formula.FromRows(byUnknown...).T()
}
