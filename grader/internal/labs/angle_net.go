package labs

import (
	"math"
	"slices"

	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/grader/internal/method"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// An angleNet is a figure of triangles with measured angles. Its fixed points come first.
type angleNet struct {
	ids        []string
	fixedCount int
	// angles are {at, from, to}: at a point, clockwise from one neighbour to another.
	angles [][3]int
	// orders are the sequences of triangles by which coordinates can be carried from the fixed points.
	orders [][]triangle
}

// A triangle has its corners clockwise. The angle at a corner is a sum of measured ones, numbered from 1 as on the drawing.
type triangle struct {
	corners [3]int
	angles  [3][]int
}

func corners(a, b, c int, angles ...int) triangle {
	return triangle{[3]int{a, b, c}, [3][]int{{angles[0]}, {angles[1]}, {angles[2]}}}
}

// sumOf adds up the numbered cells of a vector of angles. A negative number subtracts that angle.
func sumOf(angles string, numbers ...int) string {
	return ws.Sum(ws.Mapped(numbers, func(number int) string {
		return ws.Times(math.Copysign(1, float64(number)), ws.Cell(angles, max(number, -number)-1))
	})...)
}

func (n angleNet) angleNames() []string { return ws.Numbered("beta%d", len(n.angles)) }

func (n angleNet) fixedNames() []string { return method.CoordinateNames(n.ids[:n.fixedCount]) }

func (n angleNet) layout(fixedDefaults string) variants.Layout {
	return variants.Layout{Columns: append(
		ws.ColumnsLike(ws.AngleColumn, n.angleNames(), ""),
		ws.ColumnsLike(ws.CoordinateColumn, n.fixedNames(), fixedDefaults)...)}
}

// A solution says which of a triangle's angles place its new corner. They differ once the angles do not add up.
type solution int

const (
	byBaseAngles solution = iota // forward intersection
	fromFirst                    // sine rule, then polar from one end of the base
	fromSecond
	fromNewest // the same from the end that was placed last, as along a chain
)

// A passage is one way to carry coordinates through a figure. Its first triangle, which stands on a fixed side, is often solved differently.
type passage struct {
	order          []triangle
	opening, later solution
}

// passages lists every order of the triangles with every way of solving them, the plainest first.
func (n angleNet) passages() []passage {
	var all []passage
	for _, order := range n.orders {
		for _, opening := range []solution{byBaseAngles, fromFirst, fromSecond} {
			for _, later := range []solution{byBaseAngles, fromFirst, fromSecond, fromNewest} {
				all = append(all, passage{order, opening, later})
			}
		}
	}
	return all
}

// locate writes the coordinates of all the points from a vector of angles, and gives the leg that ends at each new one.
func (n angleNet) locate(p *ws.Plan, angles string, way passage) (places []place, legs []method.Leg) {
	places, legs = make([]place, len(n.ids)), make([]method.Leg, len(n.ids))
	var known []int
	for i := range n.fixedCount {
		places[i], known = fixedPlace(i), append(known, i)
	}
	for k, t := range way.order {
		how := way.later
		if k == 0 {
			how = way.opening
		}
		apex := slices.IndexFunc(t.corners[:], func(point int) bool { return !slices.Contains(known, point) })
		if apex < 0 {
			continue
		}
		angleAt := func(corner int) string { return "(" + sumOf(angles, t.angles[corner]...) + ")" }
		from, other, turn := (apex+1)%3, (apex+2)%3, " + "
		if how == fromSecond || how == fromNewest && slices.Index(known, t.corners[other]) > slices.Index(known, t.corners[from]) {
			from, other, turn = other, from, " - "
		}
		opposite := angleAt(apex)
		if how == byBaseAngles {
			opposite = "(" + angleAt(from) + " + " + angleAt(other) + ")"
		}
		start, end, point := places[t.corners[from]], places[t.corners[other]], t.corners[apex]
		side := "_{" + n.ids[t.corners[from]] + n.ids[point] + "}"
		legs[point] = method.Leg{
			FromX: start.x, FromY: start.y,
			Length:  p.RoundedTerm("s"+side, start.distanceTo(end)+" * sin"+angleAt(other)+" / sin"+opposite, method.Millimetre),
			Azimuth: p.Term("α"+side, start.azimuthTo(end)+turn+angleAt(from)),
		}
		places[point].x, places[point].y = legs[point].End(p, n.ids[point])
		known = append(known, point)
	}
	return places, legs[n.fixedCount:]
}

// measuredPlaces are where the measured angles put the points.
func (n angleNet) measuredPlaces(p *ws.Plan) []place {
	places, _ := n.locate(p, "beta", passage{order: n.orders[0]})
	return places
}

// read declares X, Y and beta, and shows and draws them.
func (n angleNet) read(p *ws.Plan) {
	method.ReadFixedPoints(p, n.ids[:n.fixedCount])
	p.Read("beta", "β", n.angleNames()...)
	p.Check(n.checkGeometry)
	labels := ws.Numbered("%d", len(n.angles))
	p.Show(ws.Say("Виміряні кути", "Measured angles"),
		ws.Labels(ws.Say("Кут", "Angle"), labels),
		ws.Labels(ws.AtHeading, ws.Mapped(n.angles, func(a [3]int) string { return n.ids[a[0]] })),
		ws.Angles(ws.Plain("β"), n.angleNames()...))
	method.DrawPoints(p, n.ids, pairs(n.measuredPlaces(p)), func(i int) bool { return i < n.fixedCount })
	p.Draw(func(_ *ws.Solution, figure *display.Figure) {
		for i, a := range n.angles {
			angle := display.FigureAngle{At: n.ids[a[0]], From: n.ids[a[1]], To: n.ids[a[2]], Label: labels[i], Observation: i}
			figure.Angles = append(figure.Angles, angle)
			for _, end := range a[1:] {
				side := display.FigureLine{From: n.ids[min(a[0], end)], To: n.ids[max(a[0], end)], Observation: -1}
				if !slices.Contains(figure.Lines, side) {
					figure.Lines = append(figure.Lines, side)
				}
			}
		}
	})
}

func (n angleNet) checkGeometry(s *ws.Solution) error {
	for i, angle := range s.Named("beta").Cells {
		if angle < 3600 || angle > formula.HalfTurn-3600 {
			return ws.Refuse("кут %s має бути від 1° до 179°", "angle %s must be from 1° to 179°", ws.Plain(i+1))
		}
	}
	fixed := pointsOf(s)
	for i, p := range fixed {
		if j := slices.IndexFunc(fixed[:i], func(q xy) bool { return p.distanceTo(q) < 1 }); j >= 0 {
			return ws.Refuse("вихідні пункти %s і %s збігаються", "fixed points %s and %s coincide", ws.Plain(n.ids[j]), ws.Plain(n.ids[i]))
		}
	}
	return nil
}

// simulate measures the angles between true points with the given error, and starts again while any is too sharp for good geometry.
func (n angleNet) simulate(random *seeded.Source, shape []xy, jitter, scale float64) ws.Columns {
	const sigma, sharpest = 3, 25 * 3600
	for {
		points := placeShape(random, shape, jitter, scale*random.Between(0.8, 1.25))
		angles := ws.Mapped(n.angles, func(a [3]int) float64 { return points[a[0]].angle(points[a[1]], points[a[2]]) + random.Noise(sigma) })
		if slices.Min(angles) > sharpest && slices.Max(angles) < formula.HalfTurn-2*sharpest {
			return ws.Columns{}.With(n.fixedNames(), coordinateCells(points[:n.fixedCount])).
				With(n.angleNames(), ws.Mapped(angles, func(angle float64) string { return reading.TableAngle(angle, 1) }))
		}
	}
}
