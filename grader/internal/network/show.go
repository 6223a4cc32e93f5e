package network

import (
	"slices"
	"strconv"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/grader/internal/method"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

var measuredTitles = []struct {
	kind   adjust.Kind
	title  ws.Text
	symbol string
}{
	{adjust.HeightDifference, ws.Say("Нівелірні ходи", "Levelling lines"), "h"},
	{adjust.Angle, ws.Say("Кути, за годинниковою стрілкою", "Angles, clockwise"), "β"},
	{adjust.Direction, ws.Say("Напрями", "Directions"), "M"},
	{adjust.Azimuth, ws.Say("Дирекційні кути", "Azimuths"), "α"},
	{adjust.Distance, ws.Say("Відстані", "Distances"), "S"},
}

func picked[T any](items []T, indices []int) []T {
	return ws.Mapped(indices, func(i int) T { return items[i] })
}

// where lists the measurements whose kind passes the test.
func (n *net) where(test func(adjust.Kind) bool) []int {
	var indices []int
	for i, s := range n.sights {
		if test(s.kind) {
			indices = append(indices, i)
		}
	}
	return indices
}

func (n *net) labels() []string { return ws.Numbered("%d", len(n.sights)) }

func (s sheet) show() {
	if s.levelling {
		s.Show(ws.Say("Вихідні репери", "Fixed benchmarks"),
			ws.Labels(ws.Say("Репер", "Benchmark"), s.pointIDs(true)), ws.Values(ws.Metres.Heading("H"), s.fixedNames()...))
	}
	for _, table := range measuredTitles {
		if rows := s.where(func(kind adjust.Kind) bool { return kind == table.kind }); rows != nil {
			s.Show(table.title, s.measuredColumns(rows, table.symbol)...)
		}
	}
	if len(s.functions) > 0 {
		s.Show(ws.Say("Оцінити точність", "To assess"), ws.Labels(ws.Say("Величина", "Quantity"), s.functionLabels()))
	}
}

// measuredColumns lays out measurements of one kind.
func (n *net) measuredColumns(rows []int, symbol string) []ws.Shown {
	sights, columns := picked(n.sights, rows), picked(n.measuredNames(), rows)
	points := func(heading ws.Text, of func(sight) int) ws.Shown {
		return ws.Labels(heading, ws.Mapped(sights, func(s sight) string { return n.ids[of(s)] }))
	}
	kind := sights[0].kind
	shown := []ws.Shown{ws.Labels(ws.NumberHeading, picked(n.labels(), rows)), points(ws.FromHeading, func(s sight) int { return s.from })}
	if kind == adjust.Angle {
		shown[1].Heading = ws.AtHeading
		shown = append(shown, points(ws.FromHeading, func(s sight) int { return s.back }))
	}
	shown = append(shown, points(ws.ToHeading, func(s sight) int { return s.to }))
	if kind == adjust.Direction {
		shown = append(shown, ws.Labels(ws.Say("Прийом", "Set"), ws.Mapped(sights, func(s sight) string { return strconv.Itoa(s.set + 1) })))
	}
	if kind.Angular() {
		shown = append(shown, ws.Angles(ws.Plain(symbol), columns...))
	} else {
		shown = append(shown, ws.Values(ws.Metres.Heading(symbol), columns...))
	}
	switch {
	case n.Lengths != nil:
		return append(shown, ws.Values(ws.Kilometres.Heading("S"), n.lengthNames()...))
	case n.Relative && n.equallyPrecise():
		return shown
	}
	sigmas := picked(n.sigmas, rows)
	decimals := fewestDecimals(sigmas, 0, max(3, ws.DecimalsOf(ws.DigitPlace(slices.Min(sigmas), 4))))
	return append(shown, ws.Labels(unitOfKind(kind).Heading("m"), ws.FixedAll(sigmas, decimals)))
}

func (s sheet) draw() {
	if s.levelling {
		s.Draw(func(_ *ws.Solution, figure *display.Figure) { figure.Points = slices.Clone(s.drawn) })
	} else {
		pairs := make([]string, len(s.ids))
		for i := range pairs {
			pairs[i] = ws.ListOf(s.drawnAt(i, 0), s.drawnAt(i, 1))
		}
		method.DrawPoints(s.Plan, s.ids, ws.ListOf(pairs...), func(i int) bool {
			m, isMark := s.marks[i]
			return s.fixed[i] && !s.placeless[i] || isMark && m.given >= 0
		})
		s.DrawSolved(s.drawEllipses)
	}
	s.Draw(s.drawSights)
}

func (n *net) drawSights(_ *ws.Solution, figure *display.Figure) {
	joined := map[[2]int]bool{}
	for i, label := range n.labels() {
		s := n.sights[i]
		if s.kind == adjust.Angle {
			angle := display.FigureAngle{At: n.ids[s.from], From: n.ids[s.back], To: n.ids[s.to], Label: label, Observation: i}
			figure.Angles = append(figure.Angles, angle)
			continue
		}
		joined[endsOf(s.from, s.to)] = true
		line := display.FigureLine{From: n.ids[s.from], To: n.ids[s.to], Label: label, Directed: s.kind != adjust.Distance, Observation: i}
		figure.Lines = append(figure.Lines, line)
	}
	for _, s := range n.sights {
		for _, end := range s.targets() {
			if !joined[endsOf(s.from, end)] {
				joined[endsOf(s.from, end)] = true
				figure.Lines = append(figure.Lines, display.FigureLine{From: n.ids[s.from], To: n.ids[end], Observation: -1})
			}
		}
	}
}

func (n *net) drawEllipses(solved *ws.Solution, figure *display.Figure) {
	result, err := n.adjustment(solved)
	if err != nil {
		return
	}
	for i, p := range result.Points {
		if e := p.Ellipse; !n.fixed[i] {
			figure.Ellipses = append(figure.Ellipses, display.FigureEllipse{Point: p.ID, Major: e.Major, Minor: e.Minor, Azimuth: e.Azimuth})
		}
	}
}
