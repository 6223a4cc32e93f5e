package grader

import "github.com/korelat/korelat/grader/display"

// What a page shows of a lab is declared in package display, which a drawing can use without the marker.
type (
	// Text is a phrase in both of the product's languages.
	Text = display.Text
	// A DataTable is a part of a variant's data, ready to show.
	DataTable = display.DataTable
	// A Figure is what a drawing of the task needs.
	Figure = display.Figure
	// A FigurePoint is a station or a benchmark.
	FigurePoint = display.FigurePoint
	// A FigureLine joins two points.
	FigureLine = display.FigureLine
	// A FigureAngle is a measured angle.
	FigureAngle = display.FigureAngle
	// A FigureEllipse is a point's error ellipse.
	FigureEllipse = display.FigureEllipse
	// A Plot is a figure's series or fit.
	Plot = display.Plot
	// A PlotLayer is one set of points, one line or one set of bars.
	PlotLayer = display.PlotLayer
)
