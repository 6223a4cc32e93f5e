package labs

import (
	"math"
	"slices"

	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/grader/internal/method"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// A levelTable is a levelling network with the names of its table's columns. Heights are in metres and lengths in kilometres.
type levelTable struct {
	method.LevelNet
	heights, differences, lengths []string
}

func fixedPoint(id string, x, y float64) display.FigurePoint {
	return display.FigurePoint{ID: id, X: x, Y: y, Fixed: true}
}

func newPoint(id string, x, y float64) display.FigurePoint {
	return display.FigurePoint{ID: id, X: x, Y: y}
}

func (t levelTable) columns(heights, differences string) []variants.Column {
	return slices.Concat(
		ws.ColumnsLike(ws.HeightColumn, t.heights, heights),
		ws.ColumnsLike(ws.HeightColumn, t.differences, differences),
		ws.ColumnsLike(ws.LengthColumn, t.lengths, ""))
}

func (t levelTable) cells(heights, differences, lengths []string) ws.Columns {
	return ws.Columns{}.With(t.heights, heights).With(t.differences, differences).With(t.lengths, lengths)
}

// read declares Hfixed, h and S, and shows and draws them.
func (t levelTable) read(p *ws.Plan) {
	p.ReadAs("Hfixed", formula.Name{Symbol: "H", Labels: t.Names(true)}, formula.VectorOf(len(t.heights)), t.heights...)
	p.Read("h", "h", t.differences...)
	p.Read("S", "S", t.lengths...)
	labels := ws.Numbered("%d", len(t.Lines))
	end := func(side int) []string {
		return ws.Mapped(t.Lines, func(line [2]int) string { return t.Points[line[side]].ID })
	}
	p.Show(ws.Say("Вихідні репери", "Fixed benchmarks"),
		ws.Labels(ws.Say("Репер", "Benchmark"), t.Names(true)), ws.Values(ws.Metres.Heading("H"), t.heights...))
	p.Show(ws.Say("Нівелірні ходи", "Levelling lines"),
		ws.Labels(ws.Say("Хід", "Line"), labels), ws.Labels(ws.FromHeading, end(0)), ws.Labels(ws.ToHeading, end(1)),
		ws.Values(ws.Metres.Heading("h"), t.differences...), ws.Values(ws.Kilometres.Heading("S"), t.lengths...))
	p.Draw(func(_ *ws.Solution, figure *display.Figure) {
		figure.Points = slices.Clone(t.Points)
		for i, label := range labels {
			figure.Lines = append(figure.Lines, display.FigureLine{From: end(0)[i], To: end(1)[i], Label: label, Directed: true, Observation: i})
		}
	})
}

// start reads the data, and adds r, A and W.
func (t levelTable) start(p *ws.Plan, polygons method.Polygons) *method.Levelling {
	t.read(p)
	polygons.Lengths = "S"
	return method.StartLevelling(p, t.LevelNet, polygons)
}

// simulate measures the network on random ground, with an error of sigma·√km metres in each line.
func (t levelTable) simulate(random *seeded.Source, shortest, longest, sigma float64) ws.Columns {
	level := random.Between(90, 320)
	heights := ws.Mapped(t.Points, func(display.FigurePoint) float64 { return ws.RoundTo(level+random.Between(-9, 9), 0.001) })
	var differences, lengths []float64
	for _, line := range t.Lines {
		length := ws.RoundTo(random.Between(shortest, longest), 0.1)
		lengths = append(lengths, length)
		differences = append(differences, heights[line[1]]-heights[line[0]]+random.Noise(sigma*math.Sqrt(length)))
	}
	fixedHeights := ws.Mapped(t.Indices(true), func(i int) float64 { return heights[i] })
	return t.cells(ws.FixedAll(fixedHeights, 3), ws.FixedAll(differences, 3), ws.FixedAll(lengths, 1))
}
