package formula

import "slices"

// Limits bound what formulas from a user may cost. A zero field sets no limit.
type Limits struct {
	// Cells bounds one value.
	Cells int
	// Work is what is left for all the formulas together, in multiplications or the like. Each node takes its share.
	Work int
}

// nodeWork is what a node costs to keep, whatever it computes.
const nodeWork = 200

// A builder makes nodes. Its first error stands, and every node after it is a stand-in.
type builder struct {
	limits *Limits
	err    *Error
	// tidying leaves out the factors of 1 and the like that differentiating makes.
	tidying bool
}

func (b *builder) fail(err *Error) *Node {
	if b.err == nil {
		b.err = err
	}
	return number(0)
}

func (b *builder) call(name string, args ...*Node) *Node { return b.apply(functions[name], nil, args) }

func (b *builder) apply(f *function, picks []pick, args []*Node) *Node {
	if b.err != nil {
		return number(0)
	}
	if short := b.shortened(f, args); short != nil {
		return short
	}
	n := &Node{Kind: Call, function: f, picks: picks, Args: args, draws: f.draw != nil}
	constant := f.draw == nil
	for _, arg := range args {
		n.Reads, n.ReadsData, n.draws = n.Reads|arg.Reads, n.ReadsData || arg.ReadsData, n.draws || arg.draws
		constant = constant && arg.IsConstant()
	}
	var err *Error
	if n.Shape, err = f.shapeOf(n); err != nil {
		return b.fail(err)
	}
	if err := b.charge(n); err != nil {
		return b.fail(err)
	}
	switch {
	case f.name == "count":
		n.Reads, n.ReadsData, n.draws, n.value = 0, false, false, []float64{float64(args[0].Shape.Size())}
	case constant:
		n.value = compile(n).evaluate(nil, nil, nil).Cells
	case f.name == "@":
		n.quicker = b.withDiagonal(n)
	case f.name == "inverse" && b.diagonalOf(args[0]) != nil:
		n.quicker = b.call("diag", b.diagonalOf(n))
	}
	return n
}

func (b *builder) charge(n *Node) *Error {
	if b.limits != nil && b.limits.Cells > 0 && n.Shape.Size() > b.limits.Cells {
		return fault("тут виходить %s, а значення може мати до %s клітинок", "this makes %s, and a value may have up to %s cells",
			n.Shape.phrase(), word(b.limits.Cells))
	}
	return b.spend(nodeWork + n.ownWork())
}

func (b *builder) spend(work int) *Error {
	switch limits := b.limits; {
	case limits == nil || limits.Work == 0:
	case limits.Work <= work:
		return fault("формули цієї роботи разом потребують забагато обчислень", "the lab's formulas together take too much work")
	default:
		limits.Work -= work
	}
	return nil
}

func (n *Node) ownWork() int {
	if n.function.work != nil {
		return n.function.work(n)
	}
	cells := n.Shape.Size()
	if n.function.whole != nil {
		cells = max(cells, n.Args[0].Shape.Size())
	}
	return cells * max(1, n.function.cost)
}

func (b *builder) shortened(f *function, args []*Node) *Node {
	if !b.tidying || len(args) != 2 {
		return nil
	}
	isOne := func(n *Node) bool { return n.Shape.Size() == 1 && n.is(1) }
	switch {
	case isOne(args[1]) && slices.Contains([]string{"*", "/", "^"}, f.name):
		return args[0]
	case isOne(args[0]) && f.name == "*":
		return args[1]
	case f.name == "-" && args[0].Kind == Constant && args[1].Kind == Constant && args[0].Shape == Number && args[1].Shape == Number:
		return number(args[0].value[0] - args[1].value[0])
	}
	return nil
}

// withDiagonal turns a product with a diagonal matrix into a scaling of rows or columns.
func (b *builder) withDiagonal(product *Node) *Node {
	for side, scale := range []*function{scaleRows, scaleColumns} {
		if diagonal := b.diagonalOf(product.Args[side]); diagonal != nil {
			other := product.Args[1-side]
			return &Node{Kind: Call, function: scale, Args: []*Node{other, diagonal}, Shape: product.Shape, Reads: product.Reads}
		}
	}
	return nil
}

func (b *builder) diagonalOf(n *Node) *Node {
	switch n = n.Bare(); {
	case n.Function() == "diag" && n.Args[0].Shape.isLine():
		return n.Args[0]
	case n.Function() == "inverse":
		if diagonal := b.diagonalOf(n.Args[0]); diagonal != nil {
			return b.call("/", number(1), diagonal)
		}
	}
	return nil
}

// Rewrite returns the formula with nodes replaced. It offers change each node from the top down, terms' definitions
// too; change returns nil to go on into the node. A replacement must have its node's shape, or the result is nil.
func (n *Node) Rewrite(change func(*Node) *Node) *Node {
	var b builder
	done := map[*Node]*Node{}
	var rewrite func(*Node) *Node
	rewrite = func(n *Node) *Node {
		if known, ok := done[n]; ok {
			return known
		}
		result := change(n)
		switch {
		case result != nil:
		case n.Kind == Term:
			if result = n; rewrite(n.Definition) != n.Definition {
				result = NewTerm(n.Name, rewrite(n.Definition))
			}
		default:
			args := make([]*Node, len(n.Args))
			for i, arg := range n.Args {
				args[i] = rewrite(arg)
			}
			if result = n; !slices.Equal(args, n.Args) {
				result = b.apply(n.function, n.picks, args)
			}
		}
		done[n] = result
		return result
	}
	if result := rewrite(n); b.err == nil && result.Shape.Size() == n.Shape.Size() {
		return result
	}
	return nil
}

// Replace returns the formula with one node in the place of another, or nil if it does not fit there.
func (n *Node) Replace(old, replacement *Node) *Node {
	return n.Rewrite(func(at *Node) *Node {
		if at == old {
			return replacement
		}
		return nil
	})
}

// Of parses a pattern in which a, b and c stand for the given formulas. It returns nil if their shapes do not fit it.
func Of(pattern string, parts ...*Node) *Node {
	var b builder
	if n := b.fill(pattern, parts, nil); b.err == nil {
		return n
	}
	return nil
}

// fill is Of with d for one more formula.
func (b *builder) fill(pattern string, parts []*Node, d *Node) *Node {
	return b.parse(pattern, func(name string) *Node {
		switch i := int(name[0]) - 'a'; {
		case name == "d":
			return d
		case len(name) == 1 && i >= 0 && i < len(parts):
			return parts[i]
		}
		return nil
	})
}
