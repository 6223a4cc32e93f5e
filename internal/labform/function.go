package labform

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/labtoml"
)

// EmptyFunction returns the form of a function and its arguments, from which Propagation makes a lab.
func EmptyFunction() *Item {
	form := newItem("")
	form.add(argumentList)
	form.add(argumentList)
	form.renumber()
	return form
}

// A quantity is a function or one of its arguments.
type quantity struct {
	id, unit, errorUnit string
	// perErrorUnit is how many of the error's units make one of the quantity's.
	perErrorUnit float64
}

// An argument with no error is exact, and the same in every variant.
type argument struct {
	quantity
	typedValue, typedError string
	value, error           float64
	// place is that of the value's last digit.
	place float64
}

// sizes has the units that convert into each other: lengths in millimetres, and angles in seconds.
var sizes = []map[string]float64{{"mm": 1, "cm": 10, "m": 1e3, "km": 1e6}, {angleUnit: 1, secondsUnit: 1, "min": 60}}

func (it *Item) quantity(id string) quantity {
	q := quantity{id: id, unit: unitInFile(it.Get("unit")), perErrorUnit: 1}
	q.errorUnit = unitOfError(cmp.Or(unitInFile(it.Get("error_unit")), q.unit))
	for _, size := range sizes {
		if size[q.unit] > 0 && size[q.errorUnit] > 0 {
			q.perErrorUnit = size[q.unit] / size[q.errorUnit]
			return q
		}
	}
	if q.errorUnit != q.unit {
		it.fail("error_unit", "ця одиниця не переводиться в одиницю величини", "this unit does not convert to that of the value")
	}
	return q
}

func (it *Item) argument() argument {
	a := argument{quantity: it.quantity(it.Get("id")), typedValue: it.Get("example"), typedError: it.Get("error")}
	value, _ := it.value("example", a.unit)
	a.value, a.place = value.X, value.Place
	if a.typedError != "" {
		deviation, _ := it.value("error", a.errorUnit)
		if a.error = deviation.X; a.error < 0 {
			it.fail("error", "похибка не може бути від’ємною", "an error cannot be negative")
		}
	}
	return a
}

// functionTyped parts "h = D * sin(nu)" into its name and its formula. The name may be left out.
func functionTyped(text string) (id, formula string) {
	name, formula, found := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	if !found || strings.HasPrefix(formula, "=") || name == "" || len(namesIn(name)) != 1 || namesIn(name)[0] != name {
		return "", text
	}
	return name, strings.TrimSpace(formula)
}

func namesIn(formula string) []string {
	return strings.FieldsFunc(formula, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.Nd, unicode.Mn) && r != '_' })
}

// Propagation makes a lab file on the standard error of the form's function. If it cannot, the faults are on the form.
func (it *Item) Propagation() (file []byte, ok bool) {
	p := propagation{title: it.phraseTyped("title")}
	it.filled[argumentList] = slices.DeleteFunc(slices.Clone(it.lists[argumentList]), (*Item).IsBlank)
	for _, item := range it.filled[argumentList] {
		p.arguments = append(p.arguments, item.argument())
		p.taken = append(p.taken, item.Get("id"))
	}
	id, formula := functionTyped(it.Get("function"))
	p.function, p.formula = it.quantity(cmp.Or(id, p.newID("F"))), formula
	p.taken = append(p.taken, id)
	if it.checkFunction(p); it.HasFault() {
		return nil, false
	}
	lab := p.file()
	preview := grader.PreviewLab(lab.Bytes())
	for _, wrong := range preview.Faults {
		it.fail("", wrong.UK, wrong.EN)
	}
	if it.HasFault() {
		return nil, false
	}
	deviation, _ := strconv.ParseFloat(preview.Steps[lab.Steps[len(lab.Steps)-1].ID].Value[0][0], 64) // zero is refused below
	if deviation <= 0 {
		it.fail("function", "за цих значень похибка функції дорівнює нулю", "at these values the function's error is zero")
		return nil, false
	}
	lab.Steps[0].Decimals = new(decimalsFor(deviation/p.function.perErrorUnit, 2))
	return lab.Bytes(), true
}

// checkFunction works the function out alone, so that any fault is in something that was typed.
func (it *Item) checkFunction(p propagation) {
	lab := labtoml.File{ID: "function", Title: p.title, Steps: []labtoml.Step{p.valueStep()}}
	lab.Title.UK = cmp.Or(lab.Title.UK, lab.ID)
	lab.Steps[0].Significant = new(8)
	for _, a := range p.arguments {
		lab.Data = append(lab.Data, a.datum())
	}
	preview := grader.PreviewLab(lab.Bytes())
	for _, wrong := range preview.Faults {
		switch {
		case wrong.Part == labtoml.DataPart && wrong.Key != "decimals":
			it.filled[argumentList][wrong.Index].note(wrong.Key, faultOf(wrong))
		case wrong.Key == "title" || wrong.Key == "unit":
			it.note(wrong.Key, faultOf(wrong))
		case wrong.Key != labtoml.DataPart:
			it.note("function", faultOf(wrong))
		}
	}
	result, ok := preview.Steps[p.function.id]
	switch {
	case !ok || it.faults["function"] != nil:
		return
	case len(result.Value) != 1 || len(result.Value[0]) != 1:
		it.fail("function", "функція має давати одне число", "the function must give one number")
	case !slices.ContainsFunc(p.arguments, func(a argument) bool { return a.error > 0 }):
		it.fail(argumentList, "задайте похибку хоча б одного аргументу", "give the error of at least one argument")
	}
	it.Result = &result
	for _, item := range it.filled[argumentList] {
		if !slices.Contains(namesIn(p.formula), item.Get("id")) {
			item.fail("id", "у функції немає такого аргументу", "the function has no such argument")
		}
	}
}

// decimalsFor is how many decimals show so many significant digits of x.
func decimalsFor(x float64, digits int) int {
	const most = 8
	return int(min(max(float64(digits-1)-math.Floor(math.Log10(x)+1e-9), 0), most))
}

// symbolOf is an id as a subscript or a label shows it. A lab file makes the same letters of the same ids.
func symbolOf(id string) string {
	name, index, _ := strings.Cut(id, "_")
	return cmp.Or(greek[name], name) + index
}

var greek = map[string]string{
	"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "theta": "θ", "lambda": "λ",
	"mu": "μ", "nu": "ν", "tau": "τ", "phi": "φ", "omega": "ω",
}
