// Package plot draws small charts as inline SVG. Positions across are in per cent and there is
// no viewBox, so a chart fits any width while its text keeps its size. Colours come from CSS.
// It imports nothing of ours.
package plot

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"
)

// Heights are in pixels and widths in per cent.
const (
	height, top, bottom = 170.0, 16.0, 146.0
	left, right         = 11.0, 98.0
	maxTicks            = 5
	// maxLabelled is the most bars that have room for their values.
	maxLabelled = 12
)

// A Point is one bar.
type Point struct {
	// Tick is its short name under the axis, and Label its full one.
	Tick, Label string
	Value       float64
	// Text is the value in words.
	Text string
}

// A Chart is a row of points.
type Chart struct {
	// Summary is read out in place of the picture.
	Summary string
	Points  []Point
}

// Bars draws counts.
func (c Chart) Bars() template.HTML {
	most := 0.0
	for _, point := range c.Points {
		most = max(most, point.Value)
	}
	svg := c.axes(roundCeiling(most))
	for i, point := range c.Points {
		if point.Value <= 0 {
			continue
		}
		width, y := 0.76*svg.slot, min(svg.y(point.Value), bottom-1)
		fmt.Fprintf(svg, `<rect class="bar" x="%.2f%%" y="%.1f" width="%.2f%%" height="%.1f">%s</rect>`,
			svg.x(i)-width/2, y, width, bottom-y, tooltip(point))
		if len(c.Points) <= maxLabelled {
			svg.text("amount", svg.x(i), y-4, point.Text)
		}
	}
	return svg.finish()
}

type canvas struct {
	strings.Builder
	slot, ceiling float64
}

func (c Chart) axes(ceiling float64) *canvas {
	svg := &canvas{slot: (right - left) / float64(max(1, len(c.Points))), ceiling: ceiling}
	fmt.Fprintf(svg, `<svg class="plot" width="100%%" height="%.0f" role="img" aria-label="%s">`, height, html.EscapeString(c.Summary))
	for _, value := range []float64{0, ceiling / 2, ceiling} {
		fmt.Fprintf(svg, `<line class="rule" x1="%.0f%%" y1="%.1f" x2="%.0f%%" y2="%.1[2]f"/>`, left, svg.y(value), right)
		svg.text("scale", left-1, svg.y(value)+4, strconv.FormatFloat(value, 'f', -1, 64))
	}
	every := (len(c.Points) + maxTicks - 1) / maxTicks
	for i := 0; i < len(c.Points); i += every {
		svg.text("tick", min(svg.x(i), right-4), bottom+17, c.Points[i].Tick)
	}
	return svg
}

func (c *canvas) x(i int) float64 { return left + c.slot*(float64(i)+0.5) }

func (c *canvas) y(value float64) float64 { return bottom - (bottom-top)*value/c.ceiling }

func (c *canvas) text(class string, x, y float64, text string) {
	fmt.Fprintf(c, `<text class="%s" x="%.2f%%" y="%.1f">%s</text>`, class, x, y, html.EscapeString(text))
}

func (c *canvas) finish() template.HTML { return template.HTML(c.String() + "</svg>") }

func tooltip(point Point) string {
	return "<title>" + html.EscapeString(point.Label+": "+point.Text) + "</title>"
}

// roundCeiling returns a round number no less than most, whose half is whole.
func roundCeiling(most float64) float64 {
	unit := 2 * math.Pow(10, math.Floor(math.Log10(max(1, most/2))))
	return max(1, math.Ceil(most/unit)) * unit
}
