package labform

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/korelat/korelat/internal/labtoml"
)

// A propagation is a function of independent arguments, to be made into a lab.
// Each derivative and each share is a step of its own, as they differ in unit and by orders of magnitude.
type propagation struct {
	title     labtoml.Text
	function  quantity
	formula   string
	arguments []argument
	taken     []string
}

func say(uk, en string, names ...string) labtoml.Text {
	text := labtoml.Text{UK: uk, EN: en}
	for _, name := range names {
		text = labtoml.Text{UK: strings.Replace(text.UK, "%s", name, 1), EN: strings.Replace(text.EN, "%s", name, 1)}
	}
	return text
}

// newID keeps clear of the teacher's own names.
func (p *propagation) newID(id string) string {
	for slices.Contains(p.taken, id) {
		id += "_"
	}
	p.taken = append(p.taken, id)
	return id
}

func (p *propagation) file() labtoml.File {
	name := symbolOf(p.function.id)
	title := say("Похибка функції %s", "The error of the function %s", name)
	f := labtoml.File{
		ID: "propagation-of-error", Title: cmp.Or(p.title, title), Steps: []labtoml.Step{p.valueStep()},
		Task: say("Обчисліть %s за виміряними величинами та оцініть його середню квадратичну похибку. Виміри незалежні.",
			"Work out %s from the measured quantities, and find its standard error. The measurements are independent.", name),
	}
	var shares []labtoml.Step
	for _, a := range p.arguments {
		if a.error == 0 {
			f.Data = append(f.Data, a.datum())
			continue
		}
		deviation, slope := a.errorDatum(p.newID("m_"+a.id)), p.slopeStep(a)
		f.Data, f.Steps = append(f.Data, a.variedDatum(), deviation), append(f.Steps, slope)
		shares = append(shares, p.shareStep(a, slope.ID, deviation.ID))
	}
	f.Steps = append(append(f.Steps, shares...), p.errorStep(shares))
	return f
}

func single(cell string) labtoml.Value { return labtoml.Value{Rows: [][]string{{cell}}} }

func (a argument) datum() labtoml.Datum {
	return labtoml.Datum{Described: labtoml.Described{ID: a.id, Unit: a.unit}, Example: single(a.typedValue)}
}

// variedDatum moves by a tenth, but by no more than some thousands of errors, so that large coordinates keep their differences.
func (a argument) variedDatum() labtoml.Datum {
	deviation := a.error / a.perErrorUnit
	d, spread := a.datum(), min(cmp.Or(math.Abs(a.value)/10, 10*deviation), 2000*deviation)
	d.Decimals = new(max(decimalsFor(cmp.Or(a.place, 1), 1), decimalsFor(deviation, 1), decimalsFor(spread, 2)))
	d.Simulate = between(a.value-spread, a.value+spread, decimalsFor(spread, 2), a.unit)
	return d
}

func (a argument) errorDatum(id string) labtoml.Datum {
	decimals := decimalsFor(a.error, 2)
	return labtoml.Datum{
		Described: labtoml.Described{ID: id, Unit: a.errorUnit, Decimals: &decimals},
		Example:   single(a.typedError), Simulate: between(0.7*a.error, 1.3*a.error, decimals, ""),
	}
}

func between(from, to float64, decimals int, unit string) string {
	scale := math.Pow10(decimals)
	return uniformLike(labtoml.Value{}, literal(math.Round(from*scale)/scale, unit), literal(math.Round(to*scale)/scale, unit))
}

func (p *propagation) valueStep() labtoml.Step {
	title := say("Значення функції", "The function's value")
	return labtoml.Step{Described: labtoml.Described{ID: p.function.id, Title: title, Unit: p.function.unit}, Formula: p.formula}
}

// inRadians matches the names that bring ρ″ into a derivative.
var inRadians = regexp.MustCompile(`^((a|arc)?(sin|cos|tan|tg)|cot|ctg|azimuth|rho)$`)

func (q quantity) isInSeconds() bool { return unitOfError(q.unit) == secondsUnit }

func (p *propagation) slopeStep(a argument) labtoml.Step {
	s := labtoml.Step{Formula: fmt.Sprintf("derivative(%s, %s)", p.function.id, a.id)}
	s.ID, s.Title = p.newID("f_"+a.id), say("Частинна похідна за %s", "Partial derivative by %s", symbolOf(a.id))
	forgot := func(formula string) []labtoml.Mistake {
		says := say("Пропущено ρ″ = 206265″: кути тут рахують у секундах.", "ρ″ = 206265″ is left out: angles here count arc-seconds.")
		return []labtoml.Mistake{{Formula: formula, Diagnosis: "rho", Says: says}}
	}
	switch {
	case !slices.ContainsFunc(namesIn(p.formula), inRadians.MatchString):
	case a.isInSeconds() && !p.function.isInSeconds():
		s.Hint = say("На одну секунду кута: похідну за кутом у радіанах поділіть на ρ″.",
			"For one arc-second: divide the derivative by the angle in radians by ρ″.")
		s.Mistakes = forgot(s.Formula + " * rho")
	case p.function.isInSeconds() && !a.isInSeconds():
		s.Hint = say("У секундах: похідну кута в радіанах помножте на ρ″.", "In arc-seconds: multiply the derivative of the angle in radians by ρ″.")
		s.Mistakes = forgot(s.Formula + " / rho")
	}
	return s
}

// shareStep is a square, which leaves no doubt about its sign. Its formula has the factor between the units, as nothing is converted.
func (p *propagation) shareStep(a argument, slope, deviation string) labtoml.Step {
	bare := slope + " * " + deviation
	term := bare
	if factor := p.function.perErrorUnit / a.perErrorUnit; factor > 1 {
		term = literal(factor, "") + " * " + bare
	} else if factor < 1 {
		term = bare + " / " + literal(1/factor, "")
	}
	s := labtoml.Step{Formula: "(" + term + ")^2", Significant: new(3), Tolerance: "1%"}
	s.ID, s.Title = p.newID("u_"+a.id), say("Внесок похибки %s", "The share of the error of %s", symbolOf(a.id))
	s.Unit = squared(p.function.errorUnit)
	unsquared := say("Добуток треба піднести до квадрата.", "The product must be squared.")
	s.Mistakes = []labtoml.Mistake{{Formula: "abs(" + term + ")", Says: unsquared}}
	if term != bare {
		says := say("Не переведено одиниці: зверніть увагу на множник у формулі.", "The units are not converted: mind the factor in the formula.")
		s.Mistakes = append(s.Mistakes, labtoml.Mistake{Formula: "(" + bare + ")^2", Diagnosis: "unit", Says: says})
	}
	return s
}

func squared(unit string) string {
	switch {
	case unit == "":
		return ""
	case slices.Contains([]string{"mm", "cm", "m", secondsUnit}, unit):
		return unit + "²"
	}
	return "(" + unitShown(unit, "uk") + ")²"
}

func (p *propagation) errorStep(shares []labtoml.Step) labtoml.Step {
	var ids, roots []string
	for _, share := range shares {
		ids, roots = append(ids, share.ID), append(roots, "sqrt("+share.ID+")")
	}
	sum := strings.Join(ids, " + ")
	s := labtoml.Step{Formula: "sqrt(" + sum + ")", Significant: new(3), Tolerance: "1%"}
	s.ID, s.Unit = p.newID("m_"+p.function.id), p.function.errorUnit
	s.Title = say("Середня квадратична похибка функції", "The function's standard error")
	s.Mistakes = []labtoml.Mistake{{Formula: sum, Diagnosis: "no-sqrt", Says: say("Не добуто корінь.", "The square root is not taken.")}}
	if len(shares) > 1 {
		says := say("Незалежні похибки додають у квадратах.", "Independent errors add as squares.")
		s.Mistakes = append(s.Mistakes, labtoml.Mistake{Formula: strings.Join(roots, " + "), Diagnosis: "errors-added", Says: says})
	}
	return s
}
