// Package sketch draws networks, series and plots as inline SVG. The markup has classes and
// presentation attributes only, so it passes a strict content security policy,
// and no ids, so any number of drawings fit on one page. All text is escaped.
//
// It imports nothing of Korelat, so that korelat-adjust can draw without the labs.
package sketch

import (
	"fmt"
	"html"
	"math"
	"strings"
)

const (
	// maxInk bounds the samples of strokes that labels keep clear of.
	maxInk = 200_000
	// maxEffort bounds the comparisons made in placing labels. After that each takes its first place.
	maxEffort = 200_000_000
)

func (c *canvas) svg(description string) string {
	const margin = 8
	size := c.high.minus(c.low)
	return fmt.Sprintf(
		`<svg class="drawing" xmlns="http://www.w3.org/2000/svg" viewBox="%.0f %.0f %.0f %.0f" role="img" aria-label="%s" `+
			`fill="none" stroke="currentColor" stroke-linecap="round" stroke-linejoin="round" text-anchor="middle">%s</svg>`,
		c.low.x-margin, c.low.y-margin, size.x+2*margin, size.y+2*margin, html.EscapeString(description), c.out.String())
}

func (c *canvas) say(uk, en string) string {
	if c.language == "uk" {
		return uk
	}
	return en
}

// A vec is a position on the screen: x to the right, y down.
type vec struct{ x, y float64 }

func (a vec) plus(b vec) vec      { return vec{a.x + b.x, a.y + b.y} }
func (a vec) minus(b vec) vec     { return vec{a.x - b.x, a.y - b.y} }
func (a vec) times(k float64) vec { return vec{a.x * k, a.y * k} }
func (a vec) length() float64     { return math.Hypot(a.x, a.y) }
func (a vec) bearing() float64    { return math.Atan2(a.x, -a.y) }
func (a vec) String() string      { return fmt.Sprintf("%.1f %.1f", a.x, a.y) }

// towards returns the unit vector at a bearing, clockwise from the top.
func towards(bearing float64) vec { return vec{math.Sin(bearing), -math.Cos(bearing)} }

// A canvas gathers the markup, its extent, and what the labels must keep clear of.
type canvas struct {
	out       strings.Builder
	language  string
	low, high vec
	// ink samples the strokes drawn so far, and taken holds the symbols and labels.
	ink    []vec
	taken  []box
	effort int
}

func newCanvas(language string) *canvas {
	return &canvas{language: language, low: vec{math.Inf(1), math.Inf(1)}, high: vec{math.Inf(-1), math.Inf(-1)}}
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(&c.out, format, args...) }

func (c *canvas) cover(b box) {
	c.low = vec{min(c.low.x, b.centre.x-b.half.x), min(c.low.y, b.centre.y-b.half.y)}
	c.high = vec{max(c.high.x, b.centre.x+b.half.x), max(c.high.y, b.centre.y+b.half.y)}
}

// trace records a stroke about length long, given as a function of t from 0 to 1.
func (c *canvas) trace(length float64, at func(t float64) vec) {
	const spacing = 5
	if len(c.ink) > maxInk {
		return
	}
	samples := int(length/spacing) + 1
	for i := range samples + 1 {
		p := at(float64(i) / float64(samples))
		c.ink = append(c.ink, p)
		c.cover(box{centre: p})
	}
}

// Number writes a value to three significant digits, with the language's decimal mark.
func Number(value float64, language string) string {
	decimals := 0
	if value != 0 {
		decimals = min(max(2-int(math.Floor(math.Log10(math.Abs(value)))), 0), 6)
	}
	return withDecimals(value, decimals, language)
}

// withDecimals leaves out zeros at the end.
func withDecimals(value float64, decimals int, language string) string {
	text := fmt.Sprintf("%.*f", decimals, value)
	if decimals > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	if text == "-0" {
		return "0"
	}
	if language == "uk" {
		text = strings.Replace(text, ".", ",", 1)
	}
	return strings.Replace(text, "-", "−", 1)
}

// roundStep returns the largest of 1, 2 or 5 times a power of ten that is at most limit.
func roundStep(limit float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(limit)))
	for _, factor := range []float64{5, 2} {
		if factor*power <= limit {
			return factor * power
		}
	}
	return power
}
