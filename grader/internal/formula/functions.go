package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Angles are counted in arc-seconds.
const (
	Rho      = 180 * 3600 / math.Pi
	HalfTurn = 180 * 3600.0
	FullTurn = 360 * 3600.0
)

// A function is all that the language knows of one function or operator. It has one of one, each, whole, lay and draw.
type function struct {
	name string
	// arity is the number of arguments, and optional how many more it may take; -1 is any number.
	arity, optional int

	// one and each work cell by cell, where a number goes with every cell.
	one  func(a float64) float64
	each func(a, b, c float64) float64
	// whole works on whole values, and gives a number unless shape says otherwise.
	whole func(out []float64, a, b Matrix)
	shape func(n *Node) (Shape, *Error)
	// lay only moves cells: it calls put for each cell of the result that is not zero.
	lay  func(n *Node, put func(to, arg, from int))
	draw func(random Random, a, b float64) float64

	// slopes has, for each argument, the derivative in terms of the arguments a, b, c and that one's derivative d.
	slopes []string
	// print has the printed arguments for a, b and c.
	print string
	// cost is the work for each cell, in multiplications, unless work counts it.
	cost int
	work func(n *Node) int
}

// Random is the source of the numbers that uniform, integer and normal draw.
type Random interface {
	Between(low, high float64) float64
	Noise(sigma float64) float64
}

const (
	slow     = 20
	verySlow = 15_000
)

var functions = map[string]*function{}

func init() {
	for _, table := range [][]*function{arithmetic, trigonometry, conditions, statistics, summaries, algebra, arrangements, draws} {
		for _, f := range table {
			functions[f.name] = f
		}
	}
	for alias, name := range map[string]string{"tg": "tan", "ctg": "cot", "arcsin": "asin", "arccos": "acos", "arctg": "atan"} {
		functions[alias] = functions[name]
	}
}

func two(f func(a, b float64) float64) func(a, b, _ float64) float64 {
	return func(a, b, _ float64) float64 { return f(a, b) }
}

func roundToDecimals(x, decimals float64) float64 {
	scale := math.Pow(10, decimals)
	// A half that floating point left a hair short still goes away from zero, as it does on paper.
	return math.Round(x*scale*(1+1e-15)) / scale
}

var arithmetic = []*function{
	{name: "+", arity: 2, each: two(func(a, b float64) float64 { return a + b }), slopes: []string{"d", "d"}},
	{name: "-", arity: 2, each: two(func(a, b float64) float64 { return a - b }), slopes: []string{"d", "-d"}},
	{name: "*", arity: 2, each: two(func(a, b float64) float64 { return a * b }), slopes: []string{"d * b", "a * d"}},
	{name: "/", arity: 2, each: two(func(a, b float64) float64 { return a / b }), slopes: []string{"d / b", "-a * d / b^2"}},
	{name: "^", arity: 2, each: two(math.Pow), slopes: []string{"b * a^(b - 1) * d", "a^b * ln(a) * d"}, cost: slow},
	{name: "negative", arity: 1, one: func(a float64) float64 { return -a }, slopes: []string{"-d"}},
	{name: "abs", arity: 1, one: math.Abs, slopes: []string{"if(a < 0, -d, d)"}, print: "|%a|"},
	{name: "sqrt", arity: 1, one: math.Sqrt, slopes: []string{"d / (2 * sqrt(a))"}, print: `\sqrt{%a}`},
	{name: "exp", arity: 1, one: math.Exp, slopes: []string{"exp(a) * d"}, print: "e^{%a}", cost: slow},
	{name: "ln", arity: 1, one: math.Log, slopes: []string{"d / a"}, print: "ln%A", cost: slow},
	{name: "lg", arity: 1, one: math.Log10, slopes: []string{"d / (a * ln(10))"}, print: "lg%A", cost: slow},
	{name: "round", arity: 1, optional: 1, each: two(roundToDecimals), slopes: []string{"", ""}, cost: slow},
	{name: "floor", arity: 1, one: math.Floor, slopes: []string{""}, print: "⌊%a⌋"},
	// tidy removes floating point's noise from a value that is known to have few decimals. A reader does not see it.
	{name: "tidy", arity: 2, each: two(roundToDecimals), slopes: []string{"d", ""}, cost: slow},
}

func ofAngle(f func(float64) float64) func(float64) float64 {
	return func(a float64) float64 { return f(a / Rho) }
}

func toAngle(f func(float64) float64) func(float64) float64 {
	return func(a float64) float64 { return f(a) * Rho }
}

// InOneTurn takes whole turns off an angle, to leave it from 0° up to 360°.
func InOneTurn(angle float64) float64 { return angle - FullTurn*math.Floor(angle/FullTurn) }

// NearZero takes whole turns off a difference of directions.
func NearZero(angle float64) float64 { return math.Remainder(angle, FullTurn) }

func cotangent(a float64) float64 { return math.Cos(a) / math.Sin(a) }

func azimuth(dx, dy float64) float64 { return InOneTurn(math.Atan2(dy, dx) * Rho) }

var trigonometry = []*function{
	{name: "sin", arity: 1, one: ofAngle(math.Sin), slopes: []string{"cos(a) * d / rho"}, print: "sin%A", cost: slow},
	{name: "cos", arity: 1, one: ofAngle(math.Cos), slopes: []string{"-sin(a) * d / rho"}, print: "cos%A", cost: slow},
	{name: "tan", arity: 1, one: ofAngle(math.Tan), slopes: []string{"d / (rho * cos(a)^2)"}, print: "tg%A", cost: slow},
	{name: "cot", arity: 1, one: ofAngle(cotangent), slopes: []string{"-d / (rho * sin(a)^2)"}, print: "ctg%A", cost: slow},
	{name: "asin", arity: 1, one: toAngle(math.Asin), slopes: []string{"rho * d / sqrt(1 - a^2)"}, print: "arcsin%A", cost: slow},
	{name: "acos", arity: 1, one: toAngle(math.Acos), slopes: []string{"-rho * d / sqrt(1 - a^2)"}, print: "arccos%A", cost: slow},
	{name: "atan", arity: 1, one: toAngle(math.Atan), slopes: []string{"rho * d / (1 + a^2)"}, print: "arctg%A", cost: slow},
	{
		name: "azimuth", arity: 2, each: two(azimuth), print: `Arctg \frac{%b}{%a}`, cost: slow,
		slopes: []string{"-rho * b * d / (a^2 + b^2)", "rho * a * d / (a^2 + b^2)"},
	},
	{name: "deg", arity: 1, one: func(a float64) float64 { return 3600 * a }, slopes: []string{"3600 * d"}},
	{name: "in_turn", arity: 1, one: InOneTurn, slopes: []string{"d"}, print: "%a ± k·360°", cost: slow},
	{name: "wrap", arity: 1, one: NearZero, slopes: []string{"d"}, print: "%a ± k·360°", cost: slow},
}

// truth is 1 or 0, or NaN if what it is about could not be worked out.
func truth(holds bool, about float64) float64 {
	switch {
	case math.IsNaN(about):
		return about
	case holds:
		return 1
	}
	return 0
}

// compared takes two values that differ only by floating point's noise as equal.
func compared(ifLess, ifEqual, ifMore bool) func(a, b, _ float64) float64 {
	return func(a, b, _ float64) float64 {
		if a == b || math.Abs(a-b) < 1e-12*math.Abs(a+b) {
			return truth(ifEqual, 0)
		}
		return truth(a < b && ifLess || a > b && ifMore, a-b)
	}
}

func choose(condition, ifYes, ifNo float64) float64 {
	switch {
	case math.IsNaN(condition):
		return condition
	case condition != 0:
		return ifYes
	}
	return ifNo
}

var conditions = []*function{
	{name: "<", arity: 2, each: compared(true, false, false), slopes: []string{"", ""}},
	{name: "<=", arity: 2, each: compared(true, true, false), slopes: []string{"", ""}},
	{name: ">", arity: 2, each: compared(false, false, true), slopes: []string{"", ""}},
	{name: ">=", arity: 2, each: compared(false, true, true), slopes: []string{"", ""}},
	{name: "==", arity: 2, each: compared(false, true, false), slopes: []string{"", ""}},
	{name: "!=", arity: 2, each: compared(true, false, true), slopes: []string{"", ""}},
	{name: "and", arity: 2, each: two(func(a, b float64) float64 { return choose(a, truth(b != 0, b), 0) }), slopes: []string{"", ""}},
	{name: "or", arity: 2, each: two(func(a, b float64) float64 { return choose(a, 1, truth(b != 0, b)) }), slopes: []string{"", ""}},
	{name: "not", arity: 1, one: func(a float64) float64 { return truth(a == 0, a) }, slopes: []string{""}},
	{name: "if", arity: 3, each: choose, slopes: []string{"", "if(a, d, 0)", "if(a, 0, d)"}},
}

// quantile guards one of gonum's, which panic outside their range and are slow beyond a million degrees of freedom.
func quantile(degrees int, of func(p, first, second float64) float64) func(p, first, second float64) float64 {
	inRange := func(freedom float64) bool { return freedom >= 0.5 && freedom <= 1e6 }
	return func(p, first, second float64) float64 {
		if p > 1e-15 && p < 1 && (degrees < 1 || inRange(first)) && (degrees < 2 || inRange(second)) {
			return of(p, first, second)
		}
		return math.NaN()
	}
}

var statistics = []*function{
	{
		name: "normal_cdf", arity: 1, one: distuv.UnitNormal.CDF, print: "Φ(%a)", cost: slow,
		slopes: []string{"exp(-a^2 / 2) * d / sqrt(2 * pi)"},
	},
	{
		name: "normal_quantile", arity: 1, print: "z(%a)", cost: slow,
		each:   quantile(0, func(p, _, _ float64) float64 { return distuv.UnitNormal.Quantile(p) }),
		slopes: []string{"sqrt(2 * pi) * exp(normal_quantile(a)^2 / 2) * d"},
	},
	{
		name: "student_quantile", arity: 2, print: "t(%a; %b)", cost: verySlow,
		each: quantile(1, func(p, r, _ float64) float64 { return distuv.StudentsT{Sigma: 1, Nu: r}.Quantile(p) }),
	},
	{
		name: "chi2_quantile", arity: 2, print: "χ^2(%a; %b)", cost: verySlow,
		each: quantile(1, func(p, r, _ float64) float64 { return distuv.ChiSquared{K: r}.Quantile(p) }),
	},
	{
		name: "f_quantile", arity: 3, print: "F(%a; %b; %c)", cost: verySlow,
		each: quantile(2, func(p, r1, r2 float64) float64 { return distuv.F{D1: r1, D2: r2}.Quantile(p) }),
	},
}

func overCells(f func([]float64) float64) func([]float64, Matrix, Matrix) {
	return func(out []float64, a, _ Matrix) { out[0] = f(a.Cells) }
}

// total adds in order, which gonum's Sum does not do on every machine.
func total(cells []float64) (sum float64) {
	for _, x := range cells {
		sum += x
	}
	return sum
}

func median(cells []float64) float64 {
	if !Finite(cells) {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(cells))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

func placeOfLargest(cells []float64) float64 {
	return choose(0*total(cells), 0, float64(1+floats.MaxIdx(cells)))
}

// A summary takes any number of arguments, and goes over the cells of them all.
var summaries = []*function{
	{name: "sum", whole: overCells(total), slopes: []string{"sum(d)"}, print: "[%a]"},
	{name: "mean", whole: overCells(func(x []float64) float64 { return total(x) / float64(len(x)) }), slopes: []string{"mean(d)"}},
	{name: "count", whole: overCells(func(x []float64) float64 { return float64(len(x)) }), slopes: []string{""}},
	{name: "min", whole: overCells(slices.Min), slopes: []string{"sum(d * (a == min(a))) / sum(a == min(a))"}},
	{name: "max", whole: overCells(slices.Max), slopes: []string{"sum(d * (a == max(a))) / sum(a == max(a))"}},
	{name: "median", whole: overCells(median), cost: slow},
	{name: "argmax", whole: overCells(placeOfLargest), slopes: []string{""}},
}

var draws = []*function{
	{name: "uniform", arity: 2, optional: 1, cost: slow, draw: Random.Between},
	{name: "integer", arity: 2, optional: 1, cost: slow, draw: func(random Random, low, high float64) float64 {
		return math.Ceil(low) + math.Floor(random.Between(0, math.Floor(high)-math.Ceil(low)+1))
	}},
	{name: "normal", arity: 2, optional: 1, cost: 6 * slow, draw: func(random Random, mean, deviation float64) float64 {
		return mean + random.Noise(deviation)
	}},
}

func (f *function) shapeOf(n *Node) (Shape, *Error) {
	switch {
	case f.shape != nil:
		return f.shape(n)
	case f.whole != nil:
		return Number, nil
	case f.draw != nil && len(n.Args) == 3:
		length, err := wholeNumber(n.Args[2], 1, maxLength)
		if err != nil {
			return Shape{}, err
		}
		return commonShape(VectorOf(length), n.Args[:2])
	}
	return commonShape(Number, n.Args)
}

// maxLength bounds a length that a formula gives as a number, before the limits can see the value.
const maxLength = 10000

func wholeNumber(n *Node, least, most int) (int, *Error) {
	if len(n.value) != 1 || n.value[0] != math.Trunc(n.value[0]) || n.value[0] < float64(least) || n.value[0] > float64(most) {
		return 0, fault("тут потрібне стале ціле число від %s до %s", "this takes a fixed whole number from %s to %s", word(least), word(most))
	}
	return int(n.value[0]), nil
}

func commonShape(shape Shape, args []*Node) (Shape, *Error) {
	for _, arg := range args {
		switch other := arg.Shape; {
		case other.Size() == 1:
		case shape.Size() == 1:
			shape = other
		case shape != other && (shape.Size() != other.Size() || !shape.isLine() || !other.isLine() || shape.IsMatrix == other.IsMatrix):
			return shape, fault("розміри не збігаються: %s і %s (добуток матриць пишуть через @)",
				"the sizes differ: %s and %s (a matrix product is written with @)", shape.phrase(), other.phrase())
		}
	}
	return shape, nil
}
