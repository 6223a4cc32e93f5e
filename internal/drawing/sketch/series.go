package sketch

import (
	"slices"
	"strconv"
)

// A Series is measurements in their order.
type Series struct {
	Values []float64
	// Interval is the confidence interval, if there is one: low end, mean, high end.
	Interval []float64
	Unit     string
}

// SVG plots the values over the interval. The description is for those who cannot see it.
func (s Series) SVG(language, description string) string {
	c := newCanvas(language)
	const width, height = plotWidth, plotHeight
	up := axisOver(slices.Concat(s.Values, s.Interval, []float64{0}), 0)
	y := up.height
	c.drawRules(up, s.Unit)
	if len(s.Interval) == 3 {
		top, bottom := y(s.Interval[2]), y(s.Interval[0])
		c.printf(`<rect class="interval" y="%.1f" width="%g" height="%.1f" stroke-dasharray="4 4"/>`, top, width, bottom-top)
		c.printf(`<path class="mean" d="M0 %.1fh%g" stroke-width="2"/>`, y(s.Interval[1]), width)
		c.caption(vec{width / 2, -20}, c.say("середнє та довірчий інтервал", "the mean and its confidence interval"))
	}
	numbered := len(s.Values)/16 + 1
	for i, value := range s.Values {
		x := width * (float64(i) + 0.5) / float64(len(s.Values))
		c.printf(`<circle class="measurement" cx="%.1f" cy="%.1f" r="4" fill="currentColor"/>`, x, y(value))
		if i%numbered == 0 {
			c.caption(vec{x, height + 16}, strconv.Itoa(i+1))
		}
	}
	return c.svg(description)
}
