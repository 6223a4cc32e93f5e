package grader

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// MaxGenerated is the most variants that one call of Generate makes.
const MaxGenerated = variants.MaxVariants

const (
	// A generated variant's answers are kept apart from those of this many before it: four groups' worth.
	neighbours  = 120
	maxAttempts = 500
	// A lab whose variants cannot be kept that far apart gets the farthest of this many.
	drawsToChooseFrom = 12
)

// Generate simulates variants "1" to count from true values and noise. The same seed gives the same
// variants on every machine, and a longer run begins with the shorter one. Each passes the audit, has no
// borderline yes-or-no step, and shares the answers of at most half its steps with the example or a neighbour.
func (l *Lab) Generate(seed string, count int) ([]variants.Variant, error) {
	if count < 1 || count > MaxGenerated {
		return nil, fmt.Errorf("the count must be from 1 to %d", MaxGenerated)
	}
	example, err := l.Worksheet(l.Example())
	if err != nil {
		return nil, err
	}
	list, recent := make([]variants.Variant, count), []*Worksheet{example}
	for i := range list {
		w, err := l.generateOne(seed, i+1, recent)
		if err != nil {
			return nil, err
		}
		list[i], recent = w.Variant(), append(recent, w)
		if len(recent) > 1+neighbours {
			recent = slices.Delete(recent, 1, 2)
		}
	}
	return list, nil
}

func (l *Lab) generateOne(seed string, number int, recent []*Worksheet) (*Worksheet, error) {
	random := seeded.NewSource(l.ID, seed, number)
	var best *Worksheet
	leastShared, sound := math.Inf(1), 0
	for range maxAttempts {
		w, err := l.draw(strconv.Itoa(number), random)
		if err != nil || !w.isSound() {
			continue
		}
		shared := 0.0
		for _, other := range recent {
			if shared = max(shared, w.sharedSteps(other, 2)); shared > 0.5 && !l.declared.MayRepeat {
				break
			}
		}
		if shared <= 0.5 {
			return w, nil
		}
		if shared < leastShared {
			best, leastShared = w, shared
		}
		if sound++; l.declared.MayRepeat && sound == drawsToChooseFrom {
			break
		}
	}
	if best != nil && l.declared.MayRepeat {
		return best, nil
	}
	return nil, fmt.Errorf("%d tries gave no sound variant %d of %s that differs enough from the others", maxAttempts, number, l.ID)
}

// isSound rejects data that is implausible or borderline, or closes so well that mistakes would hide within the tolerances.
func (w *Worksheet) isSound() bool {
	worst, audited := w.solved.WorstMisclosure()
	return !w.solved.IsAvoided() && (!audited || worst.Excess() > 0.25 && worst.Excess() <= 1)
}

// sharedSteps is the share of the required steps whose keys agree within so many tolerances.
func (w *Worksheet) sharedSteps(other *Worksheet, tolerances float64) float64 {
	shared, total := 0.0, 0.0
	for i := range w.steps {
		s, ours, theirs := &w.steps[i], w.key[i].Cells, other.key[i].Cells
		if s.Optional || s.When != nil {
			continue
		}
		total++
		tolerance := tolerances * w.toleranceOf(i).Value
		if s.Precision.Percent {
			tolerance *= formula.Largest(ours) / 100
		}
		if slices.EqualFunc(ours, theirs, func(a, b float64) bool { return a-b <= tolerance && b-a <= tolerance }) {
			shared++
		}
	}
	return shared / max(total, 1)
}
