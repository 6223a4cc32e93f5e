package labs

import (
	"math"
	"strings"

	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/grader/internal/method"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// A condition is one row of A, over the data, with its misclosure in arc-seconds, which may read the steps before W.
type condition struct {
	row        ws.Row
	misclosure string
}

// sumCondition says that the numbered angles add up to the total: a figure, a horizon or a fixed angle.
func sumCondition(total string, numbers ...int) condition {
	c := condition{ws.Row{}, "tidy(" + sumOf("beta", numbers...) + " - " + total + ", 8)"}
	for _, number := range numbers {
		c.row[max(number, -number)-1] = ws.Literal(math.Copysign(1, float64(number)))
	}
	return c
}

func figureCondition(numbers ...int) condition { return sumCondition("180°", numbers...) }

// A sineRatio is a product of sines over another, the angles numbered from 1: the sine rule through several triangles.
type sineRatio struct{ above, below []int }

// of writes the ratio, with a factor above and one below, which may be empty.
func (r sineRatio) of(angles, factor, divisor string) string {
	product := func(factor string, numbers []int) string {
		sines := ws.Mapped(numbers, func(number int) string { return "sin(" + ws.Cell(angles, number-1) + ")" })
		return strings.TrimPrefix(factor+" * "+strings.Join(sines, " * "), " * ")
	}
	return product(factor, r.above) + " / (" + product(divisor, r.below) + ")"
}

// cotangents are the derivatives of the ratio's logarithm, each after the prefix.
func (r sineRatio) cotangents(prefix string) ws.Row {
	row := ws.Row{}
	for k := range r.above {
		row[r.above[k]-1] = prefix + "cot(" + ws.Cell("beta", r.above[k]-1) + ")"
		row[r.below[k]-1] = "-" + prefix + "cot(" + ws.Cell("beta", r.below[k]-1) + ")"
	}
	return row
}

// pole says that the ratio is 1.
func (r sineRatio) pole() condition { return r.base("", "") }

// base says that the ratio carries one known side to another.
func (r sineRatio) base(from, to string) condition {
	return condition{r.cotangents(""), "rho * (" + r.of("beta", from, to) + " - 1)"}
}

// An angleRun is the correlate method on angles of equal precision.
type angleRun struct {
	*method.Correlates
	net angleNet
}

// The audit takes 5″ for the error of an angle, the coarsest that such networks are measured with.
const plausibleAngleError = 5

// start adds r, A and W. The allowances, if any, raise the tolerances of the misclosures.
func (n angleNet) start(p *ws.Plan, kinds ws.Text, decimals int, conditions []condition, allowances ...float64) angleRun {
	rows := ws.Mapped(conditions, func(c condition) ws.Row { return c.row })
	run := angleRun{method.NewCorrelates(p, p.Sparse(len(n.angles), rows...), ws.Seconds), n}
	run.AddConditions(kinds, ws.Decimals(decimals, 0.01), ws.Choice{})
	misclosures := ws.Step{Precision: ws.Decimals(1, 0.1)}
	if allowances != nil {
		misclosures.LeastTolerance = run.ByOwnConditions(allowances...)
	}
	run.AddMisclosures(misclosures, ws.ListOf(ws.Mapped(conditions, func(c condition) string { return c.misclosure })...))
	run.AuditMisclosures("1 + 0 * beta", ws.Literal(ws.LimitingError*plausibleAngleError), ws.Always(ws.Seconds))
	return run
}

func (r angleRun) addAdjustedAngles() {
	r.AddAdjusted(method.AdjustedAngles(r.Measurements), "beta", "V", 1)
	method.DrawCorrections(r.Plan, 1, ws.Always(ws.Seconds))
	newPoints := r.net.measuredPlaces(r.Plan)[r.net.fixedCount:]
	r.DrawEllipses(r.net.ids[r.net.fixedCount:], "derivative(cells("+pairs(newPoints)+"), beta)")
}

// addCoordinates adds the new points, by any order of the triangles and any way of solving them.
func (r angleRun) addCoordinates() {
	routes := ws.Mapped(r.net.passages(), func(way passage) string {
		places, _ := r.net.locate(r.Plan, "beta_adj", way)
		return pairs(places[r.net.fixedCount:])
	})
	s := method.Coordinates(r.net.ids[r.net.fixedCount:], 0.02)
	s.Hint = ws.Say("За зрівноваженими кутами, від вихідних пунктів.", "From the adjusted angles, starting at the fixed points.")
	s.Formula, s.Also = routes[0], method.Distinct(routes)[1:]
	r.Add(s)
	_, legs := r.net.locate(r.Plan, "beta_adj", r.net.passages()[0])
	method.CaptionCoordinates(r.Plan, legs)
}

// A sideRoute gives a side as one of the fixed ones times a ratio of sines.
type sideRoute struct {
	base  string
	ratio sineRatio
}

// addSide adds the length of a side and the assessment of its accuracy. The first route is the handout's.
func (r angleRun) addSide(name string, ways ...sideRoute) {
	routes := ws.Mapped(ways, func(way sideRoute) string { return way.ratio.of("beta_adj", way.base, "") })
	r.Add(ws.Step{
		ID:        "s_" + name,
		Title:     ws.Say("Довжина сторони %s за зрівноваженими кутами", "Length of side %s from the adjusted angles", ws.Plain(name)),
		Symbol:    "s_{" + name + "}",
		Unit:      ws.Metres,
		Precision: ws.Decimals(3, 0.002),
		Formula:   routes[0],
		Also:      routes[1:],
	})
	r.Let("side", "s", ways[0].ratio.of("beta", strings.Replace(ways[0].base, "b", "bases", 1), ""))
	coefficients := r.Sparse(r.Count(), ways[0].ratio.cotangents("side * "))
	r.AddFunctions(ws.Step{
		Hint: ws.Say("Похідні довжини сторони за кутами, у метрах на радіан; сторону можна виразити будь-яким шляхом.",
			"The side's derivatives by the angles, in metres per radian. Any way of expressing the side will do."),
		Unit:      ws.Unit{Name: ws.Say("м/рад", "m/rad"), Reads: ws.Metres.Reads},
		Precision: ws.Significant(3),
		Formula:   coefficients,
		Caption:   "F = rho * derivative(side, beta) = " + r.Term("±s·ctg β", coefficients),
	})
	r.AddFunctionCofactors(ws.Significant(5))
	r.AddStandardError(ws.Step{
		ID:        "M_s",
		Title:     ws.Say("Похибка сторони %s", "Standard error of side %s", ws.Plain(name)),
		Symbol:    "M_s",
		Unit:      ws.Metres,
		Precision: ws.Decimals(3, 0.001),
		Mistakes:  []ws.Mistake{ws.Mistaken(ws.RhoForgotten, "m * sqrt(QF)")},
	}, "m / rho", "QF")
}

// addBases adds b, the lengths of sides between fixed points, which formulas over the data alone read as bases.
func (n angleNet) addBases(p *ws.Plan, sides ...[2]int) {
	text, labels := between(n.ids, sides, place.distanceTo)
	p.LetAs("bases", formula.Name{Symbol: "b", Labels: labels}, text)
	s := ws.Step{
		ID:        "b",
		Title:     ws.Say("Довжина вихідної сторони", "Length of the fixed side"),
		Symbol:    "b",
		Unit:      ws.Metres,
		Precision: ws.Decimals(3, 0.001),
		Rows:      labels,
		Formula:   text,
	}
	if len(sides) > 1 {
		s.Title = ws.Say("Довжини вихідних сторін", "Lengths of the fixed sides")
	}
	p.Add(s)
}

// addCoordinatesAndSide adds the steps from the corrections on, as the labs with no handout of their own have them.
func (r angleRun) addCoordinatesAndSide(name string, ways ...sideRoute) {
	r.AddCorrelates(ws.Significant(4))
	r.AddCorrections(ws.Decimals(2, 0.05))
	r.addAdjustedAngles()
	r.AddSumOfSquares(ws.Significant(4))
	r.AddUnitError(ws.Seconds, ws.Decimals(2, 0.02))
	r.addCoordinates()
	r.addSide(name, ways...)
}
