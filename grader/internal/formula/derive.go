package formula

// derivative is that of f by x, through the steps and terms between them.
// By a vector it has a column for each of x's cells, so that of a number is one row.
func (b *builder) derivative(f, x *Node) *Node {
	variable, cells := x, make([]int, x.Shape.Size())
	for c := range cells {
		cells[c] = c
	}
	if x.Function() == "index" {
		variable = x.Args[0]
		layIndex(x, func(to, _, from int) { cells[to] = from })
	}
	if variable.Kind == Call || variable.Kind == Constant || !f.Shape.isLine() {
		return b.fail(fault("похідну беруть від кроку за назвою даних або кроку", "a derivative is of a step by the name of a datum or a step"))
	}
	if err := b.spend(len(cells) * (variable.Shape.Size() + f.Shape.Size())); err != nil {
		return b.fail(err)
	}
	was := b.tidying
	b.tidying = true
	slopes := make([]*Node, len(cells))
	for k, c := range cells {
		seed := make([]float64, variable.Shape.Size())
		seed[c] = 1
		d := differentiator{b, map[*Node]*Node{variable: NewConstant(Name{Symbol: "1"}, variable.Shape, seed)}}
		if slopes[k] = d.orZero(f); f.Shape.IsMatrix {
			slopes[k] = b.call("cells", slopes[k])
		}
	}
	result := slopes[0]
	if len(slopes) > 1 {
		result = b.call("columns", slopes...)
	}
	b.tidying = was
	return NewTerm(Name{Symbol: `\frac{∂` + within(f, primary) + `}{∂` + within(x, primary) + `}`}, result)
}

type differentiator struct {
	*builder
	// known holds nil for a node that does not depend on the variable.
	known map[*Node]*Node
}

func zeros(shape Shape) *Node {
	return NewConstant(Name{Symbol: "0"}, shape, make([]float64, shape.Size()))
}

func (d differentiator) orZero(n *Node) *Node {
	if slope := d.of(n); slope != nil {
		return slope
	}
	return zeros(n.Shape)
}

func (d differentiator) of(n *Node) *Node {
	slope, ok := d.known[n]
	if ok || d.err != nil {
		return slope
	}
	switch {
	case n.Definition != nil:
		slope = d.of(n.Definition)
	case n.Kind == Call:
		slope = d.ofCall(n)
	}
	switch {
	case slope == nil:
	case slope.is(0):
		slope = nil
	case slope.Shape.Size() != n.Shape.Size():
		slope = d.call("+", slope, zeros(n.Shape))
	}
	// Passing through a node is work too, though it makes nothing.
	if d.limits != nil && d.limits.Work > 1 {
		d.limits.Work--
	}
	d.known[n] = slope
	return slope
}

func (d differentiator) ofCall(n *Node) (sum *Node) {
	for k, arg := range n.Args {
		var part *Node
		switch slope := d.of(arg); {
		case slope == nil:
			continue
		case n.function.lay != nil:
			slopes := make([]*Node, len(n.Args))
			for i, arg := range n.Args {
				slopes[i] = d.orZero(arg)
			}
			return d.apply(n.function, n.picks, slopes)
		case n.function.slopes == nil:
			part = d.bySecant(n, k, slope)
		case n.function.slopes[k] == "":
			continue
		default:
			part = d.fill(n.function.slopes[k], n.Args, slope)
		}
		if sum == nil {
			sum = part
		} else {
			sum = d.call("+", sum, part)
		}
	}
	return sum
}

// bySecant is for the few functions, such as quantiles, whose derivatives have no formula. It is good to about eight digits.
func (d differentiator) bySecant(n *Node, k int, slope *Node) *Node {
	moved := func(pattern string) *Node {
		args := append([]*Node(nil), n.Args...)
		args[k] = d.fill(pattern, args[k:k+1], slope)
		return d.apply(n.function, nil, args)
	}
	return d.fill("(a - b) / 2e-7", []*Node{moved("a + 1e-7 * d"), moved("a - 1e-7 * d")}, nil)
}
