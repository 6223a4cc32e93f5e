package sketch

import (
	"math"
)

// largestEllipse is the screen length of the longest semi-axis. Ellipses are
// millimetres on a map of kilometres, so they get a scale of their own.
const largestEllipse = 34

func (n network) longestSemiAxis() float64 {
	longest := 0.0
	for _, e := range n.figure.Ellipses {
		longest = max(longest, e.Major)
	}
	return longest
}

func (n network) drawEllipses() {
	longest := n.longestSemiAxis()
	for _, e := range n.figure.Ellipses {
		if !n.has(e.Point) || !(longest > 0) {
			continue
		}
		p, major, minor := n.at[e.Point], e.Major/longest*largestEllipse, e.Minor/longest*largestEllipse
		n.printf(`<ellipse class="ellipse" rx="%.1f" ry="%.1f" transform="translate(%v) rotate(%.1f)" stroke-width="1.5"/>`,
			minor, major, p, e.Azimuth*180/math.Pi)
		n.trace(2*math.Pi*major, func(t float64) vec {
			sin, cos := math.Sincos(2 * math.Pi * t)
			return p.plus(towards(e.Azimuth).times(major * cos)).plus(towards(e.Azimuth + math.Pi/2).times(minor * sin))
		})
	}
}

func (n network) drawEllipseScale() {
	longest := n.longestSemiAxis()
	if !(longest > 0) {
		return
	}
	metres := roundStep(2 * longest)
	length, left := metres/longest*largestEllipse, vec{n.low.x, n.high.y + 20}
	n.printf(`<path class="ellipse-scale" d="M%vv4h%.1fv-4" stroke-width="1.5"/>`, left, length)
	text := Number(metres*1000, n.language) + n.say(" мм у масштабі еліпсів", " mm at the ellipses’ scale")
	n.caption(label{note: text}.beside(left.plus(vec{length, 0}), vec{1, 0}, 4), text)
}
