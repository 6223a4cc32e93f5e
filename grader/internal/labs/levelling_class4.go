package labs

import (
	"fmt"

	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/grader/internal/method"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// class4Limit is the misclosure allowed in fourth-class levelling, in metres per √km. The handout also weighs by it.
const class4Limit = 0.02

func levellingClass4() *ws.Lab {
	net := levelTable{
		LevelNet: method.LevelNet{
			Points: []display.FigurePoint{
				fixedPoint("M01", 4.6, 0), fixedPoint("M02", 0, 10),
				newPoint("1", 3.6, 2.4), newPoint("2", 5.6, 5.4), newPoint("3", 4, 8.6), newPoint("4", 0.8, 5.2),
			},
			Lines: [][2]int{{0, 2}, {2, 3}, {3, 4}, {4, 1}, {5, 2}, {3, 5}, {5, 4}, {1, 5}},
		},
		heights: ws.List("HM01_m, HM02_m"), differences: ws.Numbered("h%d_m", 8), lengths: ws.Numbered("S%d_km", 8),
	}
	polygons := formula.FromRows(
		[]float64{0, 1, 0, 0, 1, 1, 0, 0},
		[]float64{0, 0, 1, 0, 0, -1, -1, 0},
		[]float64{0, 0, 0, 1, 0, 0, 1, 1},
		[]float64{1, 1, 1, 1, 0, 0, 0, 0})
	return &ws.Lab{
		ID:    "levelling-class4",
		Title: ws.Say("Нівелірна мережа IV класу, схема Гаусса", "Fourth-class levelling by Gauss's scheme"),
		Task: ws.Say(
			"Чотири репери визначено вісьмома ходами нівелювання IV класу від двох вихідних. Порівняйте нев’язки полігонів із допустимими, "+
				"розв’яжіть нормальні рівняння корелат за схемою Гаусса та оцініть точність усіх зрівноважених перевищень і відміток.",
			"Eight fourth-class lines fix four benchmarks from two known ones. Compare the polygons' misclosures with those allowed, "+
				"solve the normal equations by Gauss's scheme, and assess every adjusted difference and height."),
		Layout: variants.Layout{Columns: net.columns("", "")},
		Example: net.cells(ws.List("164.142, 161.562"), ws.List("1.845, -1.832, -2.180, -0.450, 7.063, -5.220, 3.073, -2.648"),
			ws.List("4.5, 2.7, 5.3, 5.4, 4.0, 2.8, 5.2, 3.7")),
		Simulate: func(random *seeded.Source) ws.Columns { return net.simulate(random, 2, 7, 0.008) },
		Plan: ws.OnePlan(func(p *ws.Plan) {
			run := net.start(p, method.Polygons{Rows: polygons, Limit: class4Limit})
			addClass4Solution(run)
			addClass4Accuracy(run)
		}),
	}
}

func addClass4Solution(run *method.Levelling) {
	// The two ways differ only for a row with coefficients other than ±1, where the first is the law of errors.
	run.Let("perimeter", "L", "A^2 @ S")
	run.Add(ws.Step{
		ID:    "W_allowed",
		Title: ws.Say("Допустимі нев’язки", "Allowed misclosures"),
		Hint:  ws.Say("L — довжина полігона в кілометрах.", "L is the polygon's length in kilometres."),
		Why: ws.Say(
			"Випадкові похибки нівелювання накопичуються як корінь із довжини, і для IV класу дозволено 20 мм на √км. Довжина "+
				"полігона — сума довжин його ходів. Якщо нев’язка більша за допустиму, полігон не зрівноважують, а перемірюють.",
			"Random errors in levelling build up as the root of the length, and the fourth class allows 20 mm per √km. A polygon's "+
				"length is the sum of its lines'. One whose misclosure is over the limit is not adjusted but measured again."),
		Symbol:    "W_{max}",
		Unit:      ws.Metres,
		Precision: ws.Decimals(3, 0.001),
		Rows:      run.Equations,
		Formula:   "0.02 * sqrt(perimeter)",
		Also:      []string{"0.02 * sqrt(abs(A) @ S)"},
		Mistakes:  []ws.Mistake{ws.Mistaken(ws.NoSqrt, "0.02 * abs(A) @ S")},
	})
	run.AddWeights(ws.Step{ID: "p", Precision: ws.Significant(5), Formula: "1 / (0.02^2 * S)"})
	run.AddNormal(ws.Significant(3))
	run.AddGaussScheme(ws.Significant(3), ws.Significant(4))
	run.AddCorrelates(ws.Significant(5))
	run.AddCorrections(ws.Decimals(4, 0.0001))
	run.AddHeights(ws.Decimals(4, 0.0001), ws.Decimals(4, 0.0002))
}

func addClass4Accuracy(run *method.Levelling) {
	run.AddLineCofactors(ws.Significant(3))
	points := run.Net.Names(false)
	routes := ws.Mapped(run.Routes, func(route method.HeightRoute) string {
		return fmt.Sprintf("%s @ Qh @ transpose(%[1]s)", run.Matrix("F", route.Paths))
	})
	run.Add(ws.Step{
		ID:    "QH",
		Title: ws.Say("Обернені ваги зрівноважених відміток", "Cofactors of the adjusted heights"),
		Hint:  ws.Say("Рядок F виражає відмітку репера через перевищення.", "A row of F gives a benchmark's height in terms of the lines."),
		Why: ws.Say(
			"Відмітка — це вихідна відмітка плюс перевищення на шляху до репера, тож її точність випливає з їхньої. У рядку F хід "+
				"цього шляху має +1, якщо йти за його стрілкою, −1, якщо проти, а решта ходів — 0. Шлях можна вибрати будь-який.",
			"A height is a fixed one plus the differences on a path to the benchmark, so its accuracy follows from theirs. In its "+
				"row of F a line of that path has +1 if it is followed along its arrow and −1 if against, and the other lines 0. Any "+
				"path will do."),
		Symbol:    "Q_H",
		Precision: ws.Significant(3),
		Rows:      points, Cols: points, Symmetric: true,
		Formula:  routes[0],
		Also:     routes[1:],
		Mistakes: []ws.Mistake{{Diagnosis: ws.BeforeAdjustment, For: "Qh", Formula: "Pinv"}},
	})
	run.AddUnitError(ws.Metres.Unnamed(), ws.Significant(4))
	run.AddStandardError(ws.Step{
		ID:        "M_h",
		Title:     ws.Say("Похибки зрівноважених перевищень", "Standard errors of the adjusted differences"),
		Symbol:    "M_h",
		Unit:      ws.Metres,
		Precision: ws.Decimals(4, 0.0001),
		Rows:      run.Measurements, ByObservation: true,
		Mistakes: []ws.Mistake{ws.Mistaken(ws.BeforeAdjustment, "mu * sqrt(q)")},
	}, "mu", run.Diagonal("Qh"))
	run.AddStandardError(heightErrors(points), "mu", run.Diagonal("QH"))
}

func heightErrors(points []string) ws.Step {
	return ws.Step{
		ID:        "M_H",
		Title:     ws.Say("Похибки зрівноважених відміток", "Standard errors of the adjusted heights"),
		Symbol:    "M_H",
		Unit:      ws.Metres,
		Precision: ws.Decimals(4, 0.0001),
		Rows:      points,
	}
}
