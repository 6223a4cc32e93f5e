// Package grader solves geodesy labs and marks students' working.
//
// A Lab set on one variant's data is a Worksheet: an ordered list of steps, each a formula over
// the data and the earlier steps. Run on exact values the formulas give the key; run on a student's
// values they give follow-through marking; with a known mistake swapped in they give a diagnosis.
package grader

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// A Lab is one assignment of the course, with its variants.
type Lab struct {
	ID    string
	Title Text
	// Task is the statement of the task, the same for every variant.
	Task Text

	layout variants.Layout
	// example is the worked example's data, column by column. Without it the example is generated.
	example columns
	// build declares the worksheet for one variant's data.
	build func(w *Worksheet, data variants.Data) error
	// simulate makes one variant's data from true values and noise.
	simulate func(random *seeded.Source) columns

	handoutOnce, referencesOnce, decoysOnce sync.Once
	handout                                 []variants.Variant
	exampleVariant                          variants.Variant
	referenceSheets                         []*Worksheet
	handoutDecoys, generatedDecoys          []*Worksheet
	referenceKeys                           []*Fingerprint
}

// columns holds a variant's cells by column name.
type columns map[string][]string

var builtIn = []*Lab{
	levellingLab(), triangulationLab(), levellingClass4Lab(), levellingTwoLoopsLab(), centralFigureLab(),
	quadrilateralLab(), triangleChainLab(), traverseLab(), intersectionLab(), levellingParametricLab(),
	propagationLab(), meanLab(), weightedMeanLab(), doubleLab(), doubleWeightedLab(),
}

// Labs returns the built-in labs.
func Labs() []*Lab { return slices.Clone(builtIn) }

// Find returns the built-in lab with the given id.
func Find(id string) (*Lab, error) {
	var ids []string
	for _, lab := range builtIn {
		if lab.ID == id {
			return lab, nil
		}
		ids = append(ids, lab.ID)
	}
	return nil, fmt.Errorf("there is no lab %q; the labs are %s", id, strings.Join(ids, ", "))
}

// load reads what is compiled into the program. A failure is a fault in the program, which the tests rule out.
func (l *Lab) load() {
	l.handoutOnce.Do(func() {
		var err error
		if l.handout, err = l.namedLayout().Handout(); err != nil {
			panic(fmt.Sprintf("the embedded table of %s: %v", l.ID, err))
		}
		example := l.example
		if example == nil {
			example = l.simulate(seeded.NewSource(l.ID, variants.ExampleID, 0))
		}
		l.exampleVariant = l.namedLayout().New(variants.ExampleID, example)
	})
}

func (l *Lab) namedLayout() variants.Layout {
	layout := l.layout
	layout.Lab = l.ID
	return layout
}

// Example returns the data of the worked example.
func (l *Lab) Example() variants.Variant {
	l.load()
	return l.exampleVariant
}

// Variants returns the handout's variants, broken ones included. Some labs have none.
func (l *Lab) Variants() []variants.Variant {
	l.load()
	return slices.Clone(l.handout)
}

// Variant returns the example or one of the handout's variants. The error says which there are.
func (l *Lab) Variant(id string) (variants.Variant, error) {
	return variants.Find(append([]variants.Variant{l.Example()}, l.Variants()...), id)
}

// ReadTable reads variants from a table's rows, and fails with a *variants.TableError.
func (l *Lab) ReadTable(rows [][]string) ([]variants.Variant, error) {
	return l.namedLayout().Read(rows)
}

// Table writes variants as the header and rows that ReadTable reads.
func (l *Lab) Table(list []variants.Variant) [][]string { return l.layout.Table(list) }

// Steps describes the example's steps. Every variant has the same ids; sizes, units and tolerances may differ.
func (l *Lab) Steps() []Step {
	w, err := l.Worksheet(l.Example())
	if err != nil {
		return nil
	}
	return w.Steps()
}

// Worksheet sets the lab on a variant and solves it. It fails for data that cannot be solved.
func (l *Lab) Worksheet(v variants.Variant) (*Worksheet, error) {
	w, err := l.solve(v)
	if err != nil {
		return nil, fmt.Errorf("variant %s of %s cannot be solved: %w", v.ID, l.ID, err)
	}
	return w, nil
}

func (l *Lab) solve(v variants.Variant) (*Worksheet, error) {
	data, err := l.layout.Open(v)
	if err != nil {
		return nil, err
	}
	w := &Worksheet{lab: l, variant: v, steps: make([]step, 0, 19), key: make([]matrix, 0, 19)}
	if err := l.build(w, data); err != nil {
		return nil, err
	}
	for i, value := range w.key {
		if !finite(value.cells) {
			return nil, unsolvable(Text{"крок %s не має скінченного значення", "step %s has no finite value"}.with(plain(w.steps[i].id)))
		}
	}
	return w, nil
}

// A dataError says why a variant's data cannot be solved.
type dataError struct{ text Text }

func (e *dataError) Error() string { return e.text.EN }

func unsolvable(reason Text) error { return &dataError{reason} }

// references are the worksheets whose answers are public or easily had: the example and the handout's variants.
func (l *Lab) references() []*Worksheet {
	l.referencesOnce.Do(func() {
		for _, v := range append([]variants.Variant{l.Example()}, l.Variants()...) {
			if w, err := l.solve(v); err == nil {
				l.referenceSheets = append(l.referenceSheets, w)
				l.referenceKeys = append(l.referenceKeys, w.newFingerprint())
			}
		}
	})
	return l.referenceSheets
}

// referencePrints has a fingerprint for each of the references.
func (l *Lab) referencePrints() []*Fingerprint {
	l.references()
	return l.referenceKeys
}
