// Package worksheet is how a lab is declared: its data, its steps with their formulas, units and digits, and its drawing.
//
// A Lab gives each variant a Plan, which holds no numbers, so that variants share it. A Solution is a plan with one
// variant's numbers. The package may import formula and display, and knows nothing of the marker.
package worksheet

import (
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/internal/seeded"
	"github.com/korelat/korelat/variants"
)

// A Lab declares one assignment of the course.
type Lab struct {
	ID          string
	Title, Task Text
	Layout      variants.Layout
	// Example is the worked example's data. Without it the example is simulated.
	Example Columns
	// Simulate makes one variant's data from true values and noise.
	Simulate func(random *seeded.Source) Columns
	// Plan returns the plan for a variant's data, or says why there is none.
	Plan func(data variants.Data) (*Plan, error)
	// MayRepeat says that the lab may have too few different answers to keep every variant far from its neighbours.
	MayRepeat bool
	// File is the lab file that declares the lab, if one does.
	File []byte
}

// keptPlans bounds the plans that a lab remembers.
const keptPlans = 64

// PlanByForm is for a lab whose steps depend on something in the data, such as the number of rows. That is the form.
// Declaring sees nothing but the form, so all the variants that have it can share the plan.
func PlanByForm[Form comparable](formOf func(variants.Data) (Form, error), declare func(*Plan, Form)) func(variants.Data) (*Plan, error) {
	kept, _ := lru.New[Form, *Plan](keptPlans) // only a size below 1 fails
	return func(data variants.Data) (*Plan, error) {
		form, err := formOf(data)
		if err != nil {
			return nil, err
		}
		p, ok := kept.Get(form)
		if !ok {
			p = NewPlan(data.Rows())
			declare(p, form)
			p.Finish()
			kept.Add(form, p)
		}
		return p, p.Err()
	}
}

// OnePlan is for a lab whose variants all have the same steps.
func OnePlan(declare func(*Plan)) func(variants.Data) (*Plan, error) {
	rows := func(data variants.Data) (int, error) { return data.Rows(), nil }
	return PlanByForm(rows, func(p *Plan, _ int) { declare(p) })
}

// A Solution is a plan worked out on one variant's data. It never changes.
type Solution struct {
	*Plan
	Lab     *Lab
	Variant variants.Variant
	// Data has a value for each of the plan's slots, and Key for each step. Cells holds the whole key, in order.
	Data, Key []formula.Matrix
	Cells     []float64
	// isReworked data is not checked: a miscopied datum may well be a blunder.
	isReworked bool
}

// Solve sets the lab on a variant. It fails for data that cannot be solved, and may then return what it did work out.
func (l *Lab) Solve(v variants.Variant) (*Solution, error) {
	data, err := l.Layout.Open(v)
	if err != nil {
		return nil, err
	}
	p, err := l.Plan(data)
	if err != nil {
		return nil, err
	}
	s := p.newSolution(l, v)
	return s, s.work(data)
}

func (p *Plan) newSolution(l *Lab, v variants.Variant) *Solution {
	values := make([]formula.Matrix, len(p.Slots)+len(p.Boxes))
	return &Solution{p, l, v, values[:len(p.Slots)], values[len(p.Slots):], make([]float64, p.Starts[len(p.Boxes)]), false}
}

// Reworked solves the variant again with what is read from its table changed. Its Variant is still the old one.
func (s *Solution) Reworked(change func(slot int, value formula.Matrix) formula.Matrix) (*Solution, error) {
	other := s.newSolution(s.Lab, s.Variant)
	other.isReworked = true
	for i, slot := range s.Slots {
		if slot.Columns != nil {
			other.Data[i] = change(i, s.Data[i])
		}
	}
	return other, other.work(variants.Data{})
}

func (s *Solution) work(data variants.Data) error {
	for _, action := range s.actions {
		if err := action(s, data); err != nil {
			return err
		}
	}
	for i, value := range s.Key {
		switch box := &s.Boxes[i]; {
		case formula.Finite(value.Cells):
		case box.When != nil && !IsYes(s.Of(box.When)):
			clear(value.Cells)
		default:
			return Refuse("крок %s не має скінченного значення", "step %s has no finite value", Plain(box.ID))
		}
	}
	return nil
}

// Of works a formula out on the key.
func (s *Solution) Of(n *formula.Node) formula.Matrix { return n.Eval(s.Data, s.Key) }

// Named returns the exact value of a datum, a term or a step.
func (s *Solution) Named(id string) formula.Matrix { return s.Of(s.names[id]) }

// Precision returns a step's precision on this variant.
func (s *Solution) Precision(i int) Precision {
	precision := s.Boxes[i].Precision
	if by := s.Boxes[i].tolerance; by != nil {
		precision.Tolerance = s.Of(by).Cells[0]
	}
	return precision
}

// Opened returns the variant's cells.
func (s *Solution) Opened() variants.Data {
	data, _ := s.Lab.Layout.Open(s.Variant) // it has been opened before
	return data
}

// Tables returns the variant's data as the student sees it.
func (s *Solution) Tables() []display.DataTable {
	data := s.Opened()
	return Mapped(s.tables, func(t shownTable) display.DataTable { return t.fill(data) })
}

// Figure returns the drawing of the task, with the answers in it if it is to be solved.
func (s *Solution) Figure(solved bool) display.Figure {
	var figure display.Figure
	for _, layer := range s.layers {
		if solved || !layer.hasAnswers {
			layer.draw(s, &figure)
		}
	}
	return figure
}

type layer struct {
	hasAnswers bool
	draw       func(*Solution, *display.Figure)
}

// Draw adds to the drawing of the task, which must hold no answer.
func (p *Plan) Draw(draw func(*Solution, *display.Figure)) {
	p.layers = append(p.layers, layer{false, draw})
}

// DrawSolved adds to the drawing of the solution.
func (p *Plan) DrawSolved(draw func(*Solution, *display.Figure)) {
	p.layers = append(p.layers, layer{true, draw})
}
