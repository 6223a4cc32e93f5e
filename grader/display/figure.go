package display

import "slices"

// A DataTable is a part of a variant's data, ready to show. Numbers have a decimal point.
type DataTable struct {
	Title   Text       `json:"title"`
	Columns []Text     `json:"columns"`
	Rows    [][]string `json:"rows"`
}

// A Figure is what a drawing of the task needs. X is north and Y is east.
// A task's positions are never an answer. A lab with nothing to draw has the zero Figure.
type Figure struct {
	Points []FigurePoint `json:"points,omitempty"`
	Lines  []FigureLine  `json:"lines,omitempty"`
	Angles []FigureAngle `json:"angles,omitempty"`
	// Series holds repeated measurements less the smallest, or the differences of pairs, in SeriesUnit.
	// These are answers, so only Solved fills it in.
	Series     []float64 `json:"series,omitempty"`
	SeriesUnit Text      `json:"series_unit,omitzero"`
	// Interval is a solved figure's confidence interval on the scale of Series: low end, mean, high end.
	Interval []float64 `json:"interval,omitempty"`
	// Corrections has a solved figure's correction to each observation, with its unit. A vector's components have a line each.
	Corrections []Text `json:"corrections,omitempty"`
	// Ellipses are a solved figure's standard error ellipses.
	Ellipses []FigureEllipse `json:"ellipses,omitempty"`
	// PointsAreAnswers marks a network that only a solved figure has.
	PointsAreAnswers bool `json:"points_are_answers,omitempty"`
	// Plot is drawn above the network, if there are both.
	Plot *Plot `json:"plot,omitempty"`
}

// HasAnswers reports whether the figure shows more than the task's does.
func (f Figure) HasAnswers() bool {
	return len(f.Series)+len(f.Interval)+len(f.Corrections)+len(f.Ellipses) > 0 || f.PointsAreAnswers ||
		f.Plot != nil && slices.ContainsFunc(f.Plot.Layers, func(layer PlotLayer) bool { return layer.Answer })
}

// A FigurePoint is a station or a benchmark.
type FigurePoint struct {
	ID    string  `json:"id"`
	X     float64 `json:"x"`
	Y     float64 `json:"y"`
	Fixed bool    `json:"fixed,omitempty"`
}

// A FigureLine joins two points. Two lines may join the same pair.
type FigureLine struct {
	From  string `json:"from"`
	To    string `json:"to"`
	Label string `json:"label,omitempty"`
	// Directed lines are levelling lines and directions; they get an arrow.
	Directed bool `json:"directed,omitempty"`
	// Observation is the line's index among the measurements, or -1 for a side that was not measured.
	Observation int `json:"observation"`
}

// A FigureAngle is measured at At, clockwise from the direction to From to the direction to To.
type FigureAngle struct {
	At          string `json:"at"`
	From        string `json:"from"`
	To          string `json:"to"`
	Label       string `json:"label"`
	Observation int    `json:"observation"`
}

// A FigureEllipse has semi-axes in metres, and the major axis's azimuth in radians.
type FigureEllipse struct {
	Point   string  `json:"point"`
	Major   float64 `json:"major"`
	Minor   float64 `json:"minor"`
	Azimuth float64 `json:"azimuth"`
}
