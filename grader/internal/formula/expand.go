package formula

import (
	"fmt"
	"slices"
	"strings"
)

// An expander writes one cell of a formula as plain arithmetic on single numbers: a tree with no matrix in it.
type expander struct {
	// named gives the cell of a datum, a step or a term, or of a part that is too long to write out in place.
	named func(n *Node, cell int) *Node
	// special, which may return nil, is asked first about every function.
	special func(n *Node, cell int) *Node
	// isZero says whether a factor makes its product not worth writing.
	isZero func(n *Node, cell int) bool
}

// operation joins single numbers, and works nothing out.
func operation(name string, args ...*Node) *Node {
	return &Node{Kind: Call, function: functions[name], Args: args, Shape: Number}
}

func isLiteral(n *Node, x float64) bool { return n.Kind == Constant && n.is(x) }

func plus(a, b *Node) *Node {
	switch {
	case isLiteral(a, 0):
		return b
	case isLiteral(b, 0):
		return a
	case b.Function() == "negative":
		return operation("-", a, b.Args[0])
	}
	return operation("+", a, b)
}

func negative(a *Node) *Node {
	switch {
	case a.Kind == Constant && (a.is(0) || a.is(1)):
		return number(0 - a.value[0])
	case a.Function() == "negative":
		return a.Args[0]
	}
	return operation("negative", a)
}

func multiplied(a, b *Node) *Node {
	switch {
	case isLiteral(a, 0) || isLiteral(b, 1):
		return a
	case isLiteral(b, 0) || isLiteral(a, 1):
		return b
	case isLiteral(a, -1):
		return negative(b)
	case isLiteral(b, -1):
		return negative(a)
	}
	return operation("*", a, b)
}

func (e expander) cell(n *Node, c int) *Node {
	if n.Shape.Size() == 1 {
		c = 0
	}
	switch {
	case n.Kind == Constant && n.Shape.Size() == 1 && n.Symbol != "":
		return n
	case n.Kind == Constant:
		return number(n.value[c])
	case n.Kind != Call && n.Symbol == "" && n.Definition != nil && n.Kind != Step:
		return e.cell(n.Definition, c)
	case n.Kind != Call:
		return e.named(n, c)
	}
	if special := e.special(n, c); special != nil {
		return special
	}
	switch f := n.function; {
	case f.lay != nil:
		return e.arranged(n, c)
	case f.whole != nil:
		return e.ofWhole(n, c)
	}
	return e.cellByCell(n, c)
}

func (e expander) arranged(n *Node, c int) *Node {
	source := n.sources()[c]
	if source.arg < 0 {
		return number(0)
	}
	return e.cell(n.Args[source.arg], int(source.cell))
}

func (e expander) cellByCell(n *Node, c int) *Node {
	args := make([]*Node, len(n.Args))
	for k, arg := range n.Args {
		args[k] = e.cell(arg, c)
	}
	switch name := n.Function(); {
	case name == "tidy", name == "-" && isLiteral(args[1], 0):
		return args[0]
	case name == "-" && isLiteral(args[0], 0):
		return negative(args[1])
	case name == "+":
		return plus(args[0], args[1])
	case name == "*":
		return multiplied(args[0], args[1])
	case name == "negative":
		return negative(args[0])
	case name == "round" && len(args) == 1:
		return operation(name, args[0], number(0))
	default:
		return operation(name, args...)
	}
}

func (e expander) ofWhole(n *Node, c int) *Node {
	first, size := n.Args[0], n.Args[0].Shape.Rows
	switch name := n.Function(); {
	case n.quicker != nil && name == "inverse":
		return e.cell(n.quicker, c)
	case name == "@":
		return e.product(n, c)
	case name == "identity":
		return number(n.value[c])
	case name == "sum" || name == "mean":
		sum := number(0)
		for k := range first.Shape.Size() {
			sum = plus(sum, e.cell(first, k))
		}
		if name == "mean" {
			return operation("/", sum, number(float64(first.Shape.Size())))
		}
		return sum
	case name == "inverse" && size == 1:
		return operation("/", number(1), e.cell(first, 0))
	case name == "inverse" && size == 2:
		at := func(c int) *Node { return e.operand(first, c) }
		adjugate := []*Node{at(3), negative(at(1)), negative(at(2)), at(0)}
		return operation("/", adjugate[c], operation("-", multiplied(at(0), at(3)), multiplied(at(1), at(2))))
	case name == "inverse" && size == 3:
		return e.byCofactors(first, c)
	case name == "gauss" && c/size > c%size:
		return number(0)
	case name == "gauss":
		return e.eliminated(e.operand(first, c), n, c/size, func(k int) *Node { return e.named(n, k*size+c%size) })
	case name == "gauss_terms":
		return e.eliminated(e.operand(n.Args[1], c), first, c, func(k int) *Node { return e.named(n, k) })
	}
	return e.named(n, c)
}

// eliminated takes off a cell of row i what Gauss's scheme does, given the cells above it.
func (e expander) eliminated(start, reduced *Node, i int, above func(k int) *Node) *Node {
	for k := range i {
		if at := k * reduced.Shape.Cols; !e.isZero(reduced, at+i) {
			start = operation("-", start, operation("/", multiplied(e.named(reduced, at+i), above(k)), e.named(reduced, at+k)))
		}
	}
	return start
}

func (e expander) product(n *Node, c int) *Node {
	left, right := n.Args[0], n.Args[1]
	inner, cols, sum := right.Shape.Rows, right.Shape.Cols, number(0)
	for k := range inner {
		if i, j := c/cols*inner+k, k*cols+c%cols; !e.isZero(left, i) && !e.isZero(right, j) {
			sum = plus(sum, multiplied(e.operand(left, i), e.operand(right, j)))
		}
	}
	return sum
}

// operand is a cell of a product's factor. One that is itself a long sum stands as one number.
func (e expander) operand(n *Node, c int) *Node {
	inner := shown(n)
	if name := inner.Function(); name == "@" && inner.quicker == nil || name == "inverse" && inner.quicker == nil || name == "gauss" {
		return e.named(inner, c)
	}
	return e.cell(n, c)
}

// A source is the argument's cell that an arrangement takes for one of its own. Its arg is −1 for a zero.
type source struct{ arg, cell int32 }

func (n *Node) sources() []source {
	if known := n.arrangement.Load(); known != nil {
		return *known
	}
	sources := slices.Repeat([]source{{arg: -1}}, n.Shape.Size())
	n.function.lay(n, func(to, arg, from int) { sources[to] = source{int32(arg), int32(from)} })
	n.arrangement.Store(&sources)
	return sources
}

// A dialect says how a tree of single numbers is written as text to be computed.
type dialect struct {
	leaf func(*Node) string
	// patterns have %s for each argument. Any other function is written by its name.
	patterns map[string]string
	spaced   bool
}

func (d dialect) within(n *Node, tightest int) string {
	text, level := d.write(n)
	if level < tightest || strings.HasPrefix(text, "-") && tightest > summation {
		return "(" + text + ")"
	}
	return text
}

func (d dialect) write(n *Node) (string, int) {
	if n.Kind != Call {
		return d.leaf(n), primary
	}
	name := n.function.name
	pattern, isPattern := d.patterns[name]
	switch level, isOperator := binding[name]; {
	case isPattern:
	case name == "negative":
		return "-" + d.within(n.Args[0], primary), summation
	case name == "^":
		return d.within(n.Args[0], primary) + "^" + d.within(n.Args[1], primary), power
	case isOperator:
		if d.spaced {
			name = " " + name + " "
		}
		return d.within(n.Args[0], max(level, summation)) + name + d.within(n.Args[1], level+1), level
	default:
		pattern = name + "(" + strings.Repeat(", %s", len(n.Args))[2:] + ")"
	}
	args := make([]any, len(n.Args))
	for k, arg := range n.Args {
		args[k], _ = d.write(arg)
	}
	return fmt.Sprintf(pattern, args...), primary
}
