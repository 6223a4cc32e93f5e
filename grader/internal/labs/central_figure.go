package labs

import (
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/seeded"
)

func centralNet() angleNet {
	const p5, p6, centre, p2, p3, p4 = 0, 1, 2, 3, 4, 5
	net := angleNet{ids: ws.List("5, 6, 1, 2, 3, 4"), fixedCount: 2, angles: make([][3]int, 15)}
	var round []triangle
	for k, rim := range [][2]int{{p6, p5}, {p5, p4}, {p4, p3}, {p3, p2}, {p2, p6}} {
		first, second := rim[0], rim[1]
		net.angles[2*k] = [3]int{first, centre, second}
		net.angles[2*k+1] = [3]int{second, first, centre}
		net.angles[10+k] = [3]int{centre, second, first}
		round = append(round, corners(second, first, centre, 2*k+2, 2*k+1, 11+k))
	}
	net.orders = [][]triangle{
		round,
		{round[0], round[4], round[3], round[2]},
		{round[0], round[1], round[4], round[2]},
		{round[0], round[1], round[4], round[3]},
	}
	return net
}

func centralFigure() *ws.Lab {
	net := centralNet()
	return &ws.Lab{
		ID:    "central-figure",
		Title: ws.Say("Центральна фігура", "Central figure"),
		Task: ws.Say(
			"У п’яти трикутниках навколо пункту 1 рівноточно виміряно п’ятнадцять кутів; пункти 5 і 6 вихідні. "+
				"Зрівноважте кути корелатним способом, обчисліть координати пунктів 1–4 і похибку виміру кута.",
			"Fifteen angles of equal precision are measured in five triangles round point 1; points 5 and 6 are fixed. "+
				"Adjust the angles by correlates, and work out the coordinates of points 1–4 and the error of an angle."),
		Layout: net.layout("5175.30, 33978.62, 12592.64, 39067.75"),
		Example: ws.Columns{}.With(net.angleNames(), ws.List(
			"50 14 36.6, 43 04 12.6, 47 08 07.8, 80 19 04.7, 55 34 14.2, 47 06 50.8, 73 58 24.0, 65 33 57.4, "+
				"38 37 28.2, 38 23 09.7, 86 41 13.0, 52 32 43.3, 77 18 56.2, 40 27 32.5, 102 59 27.7")),
		Simulate: func(random *seeded.Source) ws.Columns {
			return net.simulate(random, []xy{{1, 0}, {0.31, 0.95}, {0, 0}, {-0.81, 0.59}, {-0.81, -0.59}, {0.31, -0.95}}, 0.18, 5000)
		},
		Plan: ws.OnePlan(func(p *ws.Plan) {
			net.read(p)
			var conditions []condition
			for k := range 5 {
				conditions = append(conditions, figureCondition(2*k+1, 2*k+2, 11+k))
			}
			conditions = append(conditions,
				horizonCondition(11, 12, 13, 14, 15),
				sineRatio{[]int{1, 3, 5, 7, 9}, []int{2, 4, 6, 8, 10}}.pole(ws.Say("у пункті 1", "point 1")))
			run := net.start(p, ws.Say("Умови фігур, горизонту і полюсна.", "Figure, horizon and pole conditions."), 3, conditions)
			run.AddNormal(ws.Significant(5))
			run.AddCorrelates(ws.Significant(4))
			run.AddCorrections(ws.Decimals(2, 0.05))
			run.AddSumOfSquares(ws.Significant(5))
			run.addAdjustedAngles()
			run.addCoordinates()
			run.AddUnitError(ws.Seconds, ws.Decimals(2, 0.02))
		}),
	}
}
