// Package grader solves geodesy labs and marks students' working.
//
// A Lab set on one variant's data is a Worksheet: an ordered list of steps, each a formula over
// the data and the earlier steps. Run on exact values the formulas give the key; run on a student's
// values they give follow-through marking; with a part changed they give a diagnosis.
//
// The package is the marker and the public face of the packages under it, which declare the labs and know nothing of marking.
// It may import those, variants and adjust, and nothing of the server.
package grader

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/korelat/korelat/grader/internal/labs"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// A Lab is one assignment of the course, with its variants.
type Lab struct {
	ID    string
	Title Text
	// Task is the statement of the task, the same for every variant.
	Task Text

	declared *ws.Lab

	handoutOnce, referencesOnce, decoysOnce sync.Once
	handout                                 []variants.Variant
	exampleVariant                          variants.Variant
	referenceSheets                         []*Worksheet
	handoutDecoys, generatedDecoys          []*Worksheet
	referenceKeys                           []*Fingerprint
}

func newLab(declared *ws.Lab) *Lab {
	declared.Layout.Lab = declared.ID
	return &Lab{ID: declared.ID, Title: declared.Title, Task: declared.Task, declared: declared}
}

var builtIn = sync.OnceValue(func() []*Lab { return ws.Mapped(labs.All(), newLab) })

// Labs returns the built-in labs.
func Labs() []*Lab { return slices.Clone(builtIn()) }

// Find returns the built-in lab with the given id.
func Find(id string) (*Lab, error) {
	var ids []string
	for _, lab := range builtIn() {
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
		if l.handout, err = l.declared.Layout.Handout(); err != nil {
			panic(fmt.Sprintf("the embedded table of %s: %v", l.ID, err))
		}
		example := l.declared.Example
		if example == nil {
			example = l.declared.Simulate(seeded.NewSource(l.ID, variants.ExampleID, 0))
		}
		l.exampleVariant = l.declared.Layout.New(variants.ExampleID, example)
	})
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
	return l.declared.Layout.Read(rows)
}

// Table writes variants as the header and rows that ReadTable reads.
func (l *Lab) Table(list []variants.Variant) [][]string { return l.declared.Layout.Table(list) }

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
	solved, err := l.declared.Solve(v)
	if err != nil {
		return nil, err
	}
	return &Worksheet{lab: l, solved: solved, steps: solved.Boxes, key: solved.Key}, nil
}

// draw solves a variant simulated from the source, which may be one that cannot be solved.
func (l *Lab) draw(id string, random *seeded.Source) (*Worksheet, error) {
	return l.solve(l.declared.Layout.New(id, l.declared.Simulate(random)))
}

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
