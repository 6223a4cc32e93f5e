package grader

import (
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
)

// A Fingerprint is the part of a worksheet that the search for copying reads of every variant: its key alone.
// A server can keep a whole university's, where it could not keep their worksheets.
type Fingerprint struct {
	lab    string
	cells  []float64
	steps  []fingerprintStep
	public bool
}

type fingerprintStep struct {
	start, end int32
	largest    float64
}

// Classmates are the variants that were given out together, which a sheet may have been copied from.
// The marker asks for them only when a sheet has a mistake.
type Classmates interface {
	Fingerprints() []*Fingerprint
	// Worksheet returns the variant that has the i-th fingerprint, or nil if it cannot be had.
	Worksheet(i int) *Worksheet
}

// Fingerprint returns the worksheet's key in small, for Classmates.
func (w *Worksheet) Fingerprint() *Fingerprint {
	w.fingerprintOnce.Do(func() {
		w.fingerprint = w.newFingerprint()
		for i, reference := range w.lab.references() {
			if reference.Variant().ID == w.Variant().ID && w.lab.referencePrints()[i].equals(w.fingerprint) {
				w.fingerprint.public = true
			}
		}
	})
	return w.fingerprint
}

// Public reports whether the variant is the example or one of the handout's. Those are searched in any case, so Classmates may leave them out.
func (f *Fingerprint) Public() bool { return f.public }

// Cells counts the numbers in the key.
func (f *Fingerprint) Cells() int { return len(f.cells) }

func (w *Worksheet) newFingerprint() *Fingerprint {
	f := &Fingerprint{lab: w.lab.ID, cells: w.solved.Cells, steps: make([]fingerprintStep, len(w.key))}
	for i, value := range w.key {
		f.steps[i] = fingerprintStep{int32(w.solved.Starts[i]), int32(w.solved.Starts[i+1]), formula.Largest(value.Cells)}
	}
	return f
}

func (f *Fingerprint) key(step int) []float64 { return f.cells[f.steps[step].start:f.steps[step].end] }

// equals starts from the end, as variants share their first steps.
func (f *Fingerprint) equals(other *Fingerprint) bool {
	last := len(f.cells) - 1
	return len(other.cells) == len(f.cells) && f.cells[last] == other.cells[last] && slices.Equal(f.cells, other.cells)
}

// solvedClassmates are classmates whose worksheets are all at hand.
type solvedClassmates []*Worksheet

func (list solvedClassmates) Worksheet(i int) *Worksheet { return list[i] }

func (list solvedClassmates) Fingerprints() []*Fingerprint {
	prints := make([]*Fingerprint, len(list))
	for i, w := range list {
		if w != nil {
			prints[i] = w.Fingerprint()
		}
	}
	return prints
}
