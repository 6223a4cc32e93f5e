package display

// A Plot is a series or a fit, in layers on one pair of axes.
type Plot struct {
	XTitle Text        `json:"x_title,omitzero"`
	YTitle Text        `json:"y_title,omitzero"`
	Layers []PlotLayer `json:"layers"`
}

// A PlotLayer has at least one point, and all its numbers are finite.
type PlotLayer struct {
	Kind  PlotKind  `json:"kind"`
	Title Text      `json:"title,omitzero"`
	X     []float64 `json:"x"`
	Y     []float64 `json:"y"`
	// Answer marks a layer that only a solved figure has.
	Answer bool `json:"answer,omitempty"`
}

// A PlotKind is how a layer is drawn.
type PlotKind string

// The kinds. A line joins its points from left to right, and a bar stands on zero with its middle at X.
const (
	PlotPoints PlotKind = "points"
	PlotLine   PlotKind = "line"
	PlotBars   PlotKind = "bars"
)
