// Package drawing draws a lab's figure as inline SVG, and describes it in words.
//
// Of Korelat it may import only its own sketch, and grader for the types of a figure.
package drawing

import (
	"html/template"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/drawing/sketch"
)

// SVG returns the plot and then the drawing, or nothing for a figure with nothing to draw.
// Each measured line and angle is a group with its index in data-observation.
func SVG(figure grader.Figure, language string) template.HTML {
	var svg string
	switch {
	case len(figure.Points) > 0:
		svg = Network(figure, language).SVG(language, describeNetwork(figure, language))
	case len(figure.Series) > 0:
		series := sketch.Series{Values: figure.Series, Interval: figure.Interval, Unit: figure.SeriesUnit.In(language)}
		svg = series.SVG(language, describeSeries(figure, language))
	}
	if figure.Plot != nil {
		svg = plot(*figure.Plot, language).SVG(language, describePlot(*figure.Plot, language)) + svg
	}
	return template.HTML(svg) //nolint:gosec // all text is escaped as it is drawn
}

func plot(shown grader.Plot, language string) sketch.Plot {
	p := sketch.Plot{XTitle: shown.XTitle.In(language), YTitle: shown.YTitle.In(language)}
	for _, l := range shown.Layers {
		p.Layers = append(p.Layers, sketch.Layer{Kind: sketch.Kind(l.Kind), Title: l.Title.In(language), X: l.X, Y: l.Y})
	}
	return p
}

// Network returns a figure's network in one language.
func Network(figure grader.Figure, language string) sketch.Network {
	var n sketch.Network
	for _, p := range figure.Points {
		n.Points = append(n.Points, sketch.Point{ID: p.ID, X: p.X, Y: p.Y, Fixed: p.Fixed})
	}
	for _, l := range figure.Lines {
		n.Lines = append(n.Lines, sketch.Line{From: l.From, To: l.To, Label: l.Label, Directed: l.Directed, Observation: l.Observation})
	}
	for _, a := range figure.Angles {
		n.Angles = append(n.Angles, sketch.Angle{At: a.At, From: a.From, To: a.To, Label: a.Label, Observation: a.Observation})
	}
	for _, correction := range figure.Corrections {
		n.Corrections = append(n.Corrections, correction.In(language))
	}
	for _, e := range figure.Ellipses {
		n.Ellipses = append(n.Ellipses, sketch.Ellipse{Point: e.Point, Major: e.Major, Minor: e.Minor, Azimuth: e.Azimuth})
	}
	return n
}
