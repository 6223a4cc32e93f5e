package drawing

import (
	"math"
	"slices"
	"strconv"

	"github.com/korelat/korelat/grader"
)

// drawSeries plots the measurements in their order, over the confidence interval if there is one.
func drawSeries(c *canvas, figure grader.Figure) {
	const width, height = 380.0, 200.0
	values := slices.Concat(figure.Series, figure.Interval, []float64{0})
	step := roundStep(max(slices.Max(values)-slices.Min(values), 1e-6) / 3)
	first, last := math.Floor(slices.Min(values)/step), math.Ceil(slices.Max(values)/step)
	last = max(last, first+1)
	y := func(value float64) float64 { return height * (last - value/step) / (last - first) }

	for tick := first; tick <= last; tick++ {
		class, text := "rule", number(tick*step, c.language)
		if tick == 0 {
			class = "axis"
		}
		c.printf(`<path class="%s" d="M0 %.1fh%g"/>`, class, y(tick*step), width)
		c.caption(label{note: text}.beside(vec{0, y(tick * step)}, vec{-1, 0}, 5), text)
	}
	c.cover(box{centre: vec{width, 0}})
	c.caption(vec{-12, -20}, figure.SeriesUnit.In(c.language))
	if len(figure.Interval) == 3 {
		top, bottom := y(figure.Interval[2]), y(figure.Interval[0])
		c.printf(`<rect class="interval" y="%.1f" width="%g" height="%.1f" stroke-dasharray="4 4"/>`, top, width, bottom-top)
		c.printf(`<path class="mean" d="M0 %.1fh%g" stroke-width="2"/>`, y(figure.Interval[1]), width)
		legend := grader.Text{UK: "середнє та довірчий інтервал", EN: "the mean and its confidence interval"}
		c.caption(vec{width / 2, -20}, legend.In(c.language))
	}
	numbered := len(figure.Series)/16 + 1
	for i, value := range figure.Series {
		x := width * (float64(i) + 0.5) / float64(len(figure.Series))
		c.printf(`<circle class="measurement" cx="%.1f" cy="%.1f" r="4" fill="currentColor"/>`, x, y(value))
		if i%numbered == 0 {
			c.caption(vec{x, height + 16}, strconv.Itoa(i+1))
		}
	}
}
