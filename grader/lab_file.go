package grader

import (
	"slices"

	"github.com/korelat/korelat/grader/internal/labfile"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/labtoml"
	"github.com/korelat/korelat/variants"
)

// MaxLabFileBytes is the largest lab file that ReadLab reads.
const MaxLabFileBytes = labtoml.MaxBytes

// A LabFileError says what is wrong with a lab file. Its text names the place, and then the cause.
type LabFileError struct {
	Text
	Cause Text
	// Part is "hidden", "data" or "step", with the Index of the item from 0, or else empty. Key is the faulty one of its keys.
	Part  string
	Index int
	Key   string
	// Formula is set if the fault is in one, between the characters From and To, counted from 0.
	Formula  string
	From, To int
}

func (e *LabFileError) Error() string { return e.EN }

func labFileError(f *labtoml.Fault) *LabFileError {
	return &LabFileError{f.Message(), f.Cause, f.Part, f.Index, f.Key, f.Formula, f.From, f.To}
}

// ReadLab makes a lab of a lab file, which docs/lab-files.md describes. The lab has the given id, or the file's own if that is empty.
// The error is a *LabFileError.
func ReadLab(id string, file []byte) (*Lab, error) {
	declared, faults := labfile.Read(id, file)
	if len(faults) > 0 {
		return nil, labFileError(faults[0])
	}
	return newLab(declared), nil
}

// File returns the lab file that the lab was read from, or nil.
func (l *Lab) File() []byte { return slices.Clone(l.declared.File) }

// A Preview is what an editor shows of a lab file that may have faults.
type Preview struct {
	Faults []*LabFileError
	// Steps has those that neither have a fault nor read one, asked or not, by id.
	Steps map[string]StepPreview
}

// A StepPreview is a step's formula, in the notation of Step.Formula, and its value on the example.
type StepPreview struct {
	Formula string
	Value   Value
}

// PreviewLab reads as much of a lab file as it can.
func PreviewLab(file []byte) Preview {
	declared, faults := labfile.Read("", file)
	preview := Preview{Faults: ws.Mapped(faults, labFileError), Steps: map[string]StepPreview{}}
	if declared == nil {
		return preview
	}
	example, _ := declared.Solve(declared.Layout.New(variants.ExampleID, declared.Example)) // a step with no value is among the faults
	if example == nil {
		return preview
	}
	for _, box := range slices.Concat(example.Boxes, example.Unasked) {
		preview.Steps[box.ID] = StepPreview{box.Working.Equation(box.Leaf.Name, box.Cols), shownValue(&box, example.Of(box.Leaf))}
	}
	return preview
}
