package grader

import (
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
)

// A large lab's formulas take millions of multiplications, and a faulty sheet has the marker try them many times over.
// The work is bounded by counting it and not by a clock, so that a sheet gets the same mark on any machine.

const (
	// A lab is large if one of its steps has more cells than this.
	manyCells = 1000
	// So is one with this many in all, or with this much work in moving each of them in turn.
	manyCellsInAll, muchWork = 2500, 100_000_000
	// No sheet gets more work than so many times the key's, and this much over. Only a contrived lab file comes near that.
	mostKeys, mostOverKeys = 300, 100_000_000
	// spareWork is what one sheet may spend on each thing that right work does not need.
	spareWork = 100_000_000
)

// A purpose is what spare work is spent on.
type purpose int

const (
	forDrift purpose = iota
	forDiagnoses
	forOtherData
	purposes
)

func (w *Worksheet) isLarge() bool {
	cells := len(w.solved.Cells)
	return cells > manyCellsInAll || cells*w.solved.Work > muchWork ||
		slices.ContainsFunc(w.key, func(value formula.Matrix) bool { return len(value.Cells) > manyCells })
}

// isSpent reports whether to stop following the effects of rounding.
func (m *marking) isSpent() bool {
	return m.done > mostKeys*m.solved.Work+mostOverKeys || m.isCancelled()
}

// An effort counts the work on one sheet.
type effort struct {
	done  int
	spent [purposes]int
	// cancelled is closed once nobody waits for the result.
	cancelled <-chan struct{}
}

func (e *effort) isCancelled() bool {
	select {
	case <-e.cancelled:
		return true
	default:
		return false
	}
}

// afford does a piece of work, unless the purpose has had its share.
func (e *effort) afford(p purpose, work func()) bool {
	if e.spent[p] > spareWork || e.isCancelled() {
		return false
	}
	before := e.done
	work()
	e.spent[p] += e.done - before
	return true
}
