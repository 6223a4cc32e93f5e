package grader

import (
	"math"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// A Check is one of the handouts' controls, run on a student's numbers.
type Check struct {
	Control
	// Ready says that all its steps are filled in, and Holds that the numbers then satisfy it.
	Ready bool `json:"ready"`
	Holds bool `json:"holds"`
}

// SelfCheck runs the lab's controls on the typed numbers alone, as a student would on paper.
// It uses nothing of the key, so it may be run as often as they like.
func (w *Worksheet) SelfCheck(sheet Sheet) []Check {
	values, places, ready := make([]formula.Matrix, len(w.steps)), make([][]float64, len(w.steps)), formula.Set(0)
	for _, control := range w.solved.Controls {
		for i := range (control.Residual.Reads | control.Allowance.Reads).All {
			if values[i].Cells == nil && w.readAlone(i, sheet, &values[i], &places[i]) {
				ready |= 1 << i
			}
		}
	}
	return ws.Mapped(w.solved.Controls, func(control ws.Control) Check {
		check := Check{Control: Control{control.Printed, w.ids(control.Residual.Reads)}}
		if check.Ready = (control.Residual.Reads|control.Allowance.Reads)&^ready == 0; check.Ready {
			check.Holds = w.holdsAlone(control, values, places)
		}
		return check
	})
}

// readAlone gives a step's typed numbers, and their last places. A blank stands for zero in a row of a matrix that is begun.
func (w *Worksheet) readAlone(i int, sheet Sheet, value *formula.Matrix, places *[]float64) bool {
	s := &w.steps[i]
	*value = formula.Zeros(s.Leaf.Shape.Rows, s.Leaf.Shape.Cols)
	typed := readEntry(s, *value, sheet[s.ID])
	*places = make([]float64, len(typed.cells))
	for c, cell := range typed.cells {
		if cell.state == unreadable || cell.state == blank && !slices.ContainsFunc(typed.row(c/typed.cols), isRead) {
			return false
		}
		if value.Cells[c] = cell.x; !s.IsFree() && !s.Precision.Whole || !isWhole(cell.x) {
			(*places)[c] = min(cell.place, s.Precision.CoarsestPlace(cell.x))
		}
	}
	return true
}

// holdsAlone allows for the rounding of each typed cell, in a few bundles where they are many.
func (w *Worksheet) holdsAlone(control ws.Control, values []formula.Matrix, places [][]float64) bool {
	run := control.Residual.Start(w.solved.Data, values)
	defer run.Close()
	residual, allowance := run.Again(values, 0).Clone(), w.eval(control.Allowance, values)
	reach, moved := make([]float64, len(residual.Cells)), slices.Clone(values)
	for i := range control.Residual.Reads.All {
		bundles := len(places[i])
		if bundles > maxDoubts {
			bundles = doubtBundlesIfLarge
		}
		for b := range bundles {
			moved[i] = values[i].Clone()
			for c := b; c < len(places[i]); c += bundles {
				moved[i].Cells[c] += places[i][c] / 2
			}
			for c, x := range run.Again(moved, control.Residual.Reads).Cells {
				reach[c] += math.Abs(x - residual.Cells[c])
			}
		}
		moved[i] = values[i]
	}
	for c, x := range residual.Cells {
		if !(math.Abs(x) <= allowance.Cell(c)+reach[c]+1e-12) {
			return false
		}
	}
	return true
}
