package formula

import "math"

// These make the lists and tables that statistics and covariances need.
func init() {
	for _, f := range []*function{
		{name: "sequence", arity: 1, print: "(1…%a)", slopes: []string{""}, shape: sequenceShape, whole: fillSequence},
		{
			name: "histogram", arity: 2, print: "n(%b_{j−1} < %a ≤ %b_j)", slopes: []string{"", ""}, whole: countByClass,
			shape: func(n *Node) (Shape, *Error) { return VectorOf(n.Args[1].Shape.Size() + 1), nil },
			work:  func(n *Node) int { return 4 * n.Args[0].Shape.Size() * n.Shape.Size() },
		},
		{name: "symmetric", arity: 1, print: "%a", shape: symmetricShape, lay: laySymmetric},
	} {
		functions[f.name] = f
	}
}

func sequenceShape(n *Node) (Shape, *Error) {
	length, err := wholeNumber(n.Args[0], 1, maxLength)
	return VectorOf(length), err
}

func fillSequence(out []float64, _, _ Matrix) {
	for i := range out {
		out[i] = float64(i + 1)
	}
}

// countByClass puts a value that lies on a bound in the class below it. The first and last classes are open.
func countByClass(out []float64, values, bounds Matrix) {
	if !Finite(values.Cells) || !Finite(bounds.Cells) {
		copy(out, Filled(len(out), math.NaN()).Cells)
		return
	}
	clear(out)
	isAbove := compared(false, false, true)
	for _, x := range values.Cells {
		class := 0.0
		for _, bound := range bounds.Cells {
			class += isAbove(x, bound, 0)
		}
		out[int(class)]++
	}
}

func symmetricShape(n *Node) (Shape, *Error) {
	given := n.Args[0].Shape
	side := int(math.Sqrt(float64(2 * given.Size())))
	if !given.isLine() || side*(side+1) != 2*given.Size() {
		return given, fault("для symmetric потрібен верхній трикутник, вектор з 3, 6, 10… чисел, а тут %s",
			"symmetric takes an upper triangle, a vector of 3, 6, 10… numbers, and this is %s", given.phrase())
	}
	return MatrixOf(side, side), nil
}

func laySymmetric(n *Node, put func(to, arg, from int)) {
	side, from := n.Shape.Rows, 0
	for i := range side {
		for j := i; j < side; j++ {
			if put(i*side+j, 0, from); j > i {
				put(j*side+i, 0, from)
			}
			from++
		}
	}
}
