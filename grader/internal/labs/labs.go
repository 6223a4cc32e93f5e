// Package labs declares the built-in labs, each in a file of its own, in Go or as a lab file.
//
// A seed must give the same variants in every release, so a lab's Simulate may never change what it draws, or in what
// order. The package may import method, labfile, worksheet and formula, and knows nothing of the marker.
package labs

import ws "github.com/korelat/korelat/grader/internal/worksheet"

// All returns the built-in labs.
func All() []*ws.Lab {
	return []*ws.Lab{
		levelling(), triangulation(), levellingClass4(), levellingTwoLoops(), centralFigure(),
		quadrilateral(), triangleChain(), traverse(), intersection(), levellingParametric(),
		propagation(), mean(), weightedMean(), double(), doubleWeighted(),
		fromFile("error-series"), fromFile("correlation"), fromFile("transformation"), fromFile("blunder"), fromFile("gnss"),
	}
}
