package method

import (
	"math"
	"slices"
	"sync"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// CoordinateNames gives the columns XA_m, YA_m and so on.
func CoordinateNames(points []string) []string {
	return slices.Concat(ws.Mapped(points, func(id string) []string { return []string{"X" + id + "_m", "Y" + id + "_m"} })...)
}

// ReadFixedPoints declares their coordinates as X and Y, and shows them.
func ReadFixedPoints(p *ws.Plan, ids []string) {
	shown := []ws.Shown{ws.Labels(ws.PointHeading, ids)}
	for _, axis := range ws.List("X, Y") {
		columns := ws.Mapped(ids, func(id string) string { return axis + id + "_m" })
		p.ReadAs(axis, formula.Name{Symbol: axis, Labels: ids}, formula.VectorOf(len(ids)), columns...)
		shown = append(shown, ws.Values(ws.Metres.Heading(axis), columns...))
	}
	p.Show(ws.Say("Вихідні пункти", "Fixed points"), shown...)
}

// DrawPoints puts points, a formula with a row for each, on a coarse grid, so that the drawing gives no coordinates away.
func DrawPoints(p *ws.Plan, ids []string, coordinates string, isFixed func(i int) bool) {
	const grid = 60
	placed := p.Parse(coordinates)
	p.Draw(func(s *ws.Solution, figure *display.Figure) {
		points, extent := s.Of(placed), 0.0
		offset := func(i, axis int) float64 { return points.At(i, axis) - points.At(0, axis) }
		for i := range ids {
			extent = max(extent, math.Hypot(offset(i, 0), offset(i, 1)))
		}
		size := ws.RoundTo(extent, ws.DigitPlace(extent, 1))
		for i, id := range ids {
			x, y := math.Round(offset(i, 0)/extent*grid), math.Round(offset(i, 1)/extent*grid)
			figure.Points = append(figure.Points, display.FigurePoint{ID: id, X: x * size / grid, Y: y * size / grid, Fixed: isFixed(i)})
		}
	})
}

// DrawCorrections puts V, times a factor for the unit shown, on the solved figure.
func DrawCorrections(p *ws.Plan, factor float64, unitOf func(i int) ws.Unit) {
	p.DrawSolved(func(s *ws.Solution, figure *display.Figure) {
		for i, v := range s.Named("V").Cells {
			figure.Corrections = append(figure.Corrections, unitOf(i).Signed(v*factor, 1))
		}
	})
}

// DrawEllipses takes a formula for the derivatives of X and Y of each point, in metres, by the measurements.
func (c *Correlates) DrawEllipses(ids []string, derivatives string) {
	// Differentiating takes longer than all the rest of a plan, and few pages need it.
	parsed := sync.OnceValue(func() *formula.Node { return c.Parse(derivatives) })
	c.DrawSolved(func(s *ws.Solution, figure *display.Figure) {
		q := formula.Filled(c.Count(), 1)
		if c.weights != "" {
			q = s.Named("q")
		}
		solved, err := adjust.Correlates(s.Named("A").Dense(), s.Named("W").Cells, q.Cells)
		if err != nil {
			return
		}
		cofactors, err := solved.FunctionCofactors(s.Of(parsed()).Dense())
		if err != nil {
			return
		}
		for i, id := range ids {
			e := adjust.ErrorEllipse(cofactors.At(2*i, 2*i), cofactors.At(2*i, 2*i+1), cofactors.At(2*i+1, 2*i+1), solved.Mu)
			figure.Ellipses = append(figure.Ellipses, display.FigureEllipse{Point: id, Major: e.Major, Minor: e.Minor, Azimuth: e.Azimuth})
		}
	})
}
