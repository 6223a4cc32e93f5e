package formula

import "math"

var algebra = []*function{
	{
		name: "@", arity: 2, shape: productShape, slopes: []string{"d @ b", "a @ d"},
		whole: func(out []float64, a, b Matrix) { multiply(out, a.Cells, b.Cells, b.Rows) },
		work:  func(n *Node) int { return n.Shape.Size() * n.Args[1].Shape.Rows },
	},
	{
		name: "inverse", arity: 1, shape: squareShape, slopes: []string{"-inverse(a) @ d @ inverse(a)"}, work: cubicWork,
		whole: func(out []float64, a, _ Matrix) { invert(out, a) },
	},
	{name: "gauss", arity: 1, shape: squareShape, whole: eliminate, work: cubicWork},
	{name: "gauss_terms", arity: 2, shape: freeTermsShape, whole: reduceFreeTerms},
	{
		name: "row_sizes", arity: 1,
		shape: func(n *Node) (Shape, *Error) { return VectorOf(n.Args[0].Shape.Rows), nil },
		whole: func(out []float64, a, _ Matrix) {
			for i := range out {
				out[i] = Largest(a.Row(i))
			}
		},
	},
	// cell is x[k] where k is worked out from the data.
	{name: "cell", arity: 2, slopes: []string{"d[b]", ""}, whole: func(out []float64, a, k Matrix) {
		if at := math.Round(k.Cells[0]); at >= 1 && at <= float64(len(a.Cells)) {
			out[0] = a.Cells[int(at)-1]
		} else {
			out[0] = math.NaN()
		}
	}},
}

// These stand in for a product with a diagonal matrix, whose diagonal is their second argument.
var (
	scaleRows = &function{whole: func(out []float64, a, by Matrix) {
		cols := len(out) / len(by.Cells)
		for i, factor := range by.Cells {
			for c := i * cols; c < (i+1)*cols; c++ {
				out[c] = a.Cells[c] * factor
			}
		}
	}}
	scaleColumns = &function{whole: func(out []float64, a, by Matrix) {
		for start := 0; start < len(out); start += len(by.Cells) {
			for j, factor := range by.Cells {
				out[start+j] = a.Cells[start+j] * factor
			}
		}
	}}
)

func cubicWork(n *Node) int { return n.Shape.Size()*n.Shape.Rows + 10*slow }

func productShape(n *Node) (Shape, *Error) {
	left, right := n.Args[0].Shape, n.Args[1].Shape
	rows, inner := left.Rows, left.Cols
	if !left.IsMatrix {
		rows, inner = 1, left.Rows
	}
	switch {
	case inner != right.Rows:
		return Shape{}, fault("не можна перемножити: ліворуч %s, а праворуч %s", "cannot multiply %s by %s", left.phrase(), right.phrase())
	case left.IsMatrix && right.IsMatrix:
		return MatrixOf(rows, right.Cols), nil
	}
	return VectorOf(rows * right.Cols), nil
}

func squareShape(n *Node) (Shape, *Error) {
	shape := n.Args[0].Shape
	if shape.Rows != shape.Cols {
		return shape, fault("для %s потрібна квадратна матриця, а тут %s", "%s takes a square matrix, and this is %s",
			word(n.Function()), shape.phrase())
	}
	return shape, nil
}

func freeTermsShape(n *Node) (Shape, *Error) {
	square, err := squareShape(n)
	if err == nil && n.Args[1].Shape.Size() != square.Rows {
		err = fault("вільних членів має бути %s", "there must be %s free terms", word(square.Rows))
	}
	return VectorOf(square.Rows), err
}

// eliminate gives the rows of a symmetric matrix as Gauss's scheme leaves them.
func eliminate(out []float64, normal, _ Matrix) {
	reduced := Matrix{normal.Rows, normal.Cols, out}
	copy(out, normal.Cells)
	for k := range reduced.Rows {
		for i := k + 1; i < reduced.Rows; i++ {
			factor := reduced.At(k, i) / reduced.At(k, k)
			for j := i; j < reduced.Cols; j++ {
				reduced.Row(i)[j] -= factor * reduced.At(k, j)
			}
			reduced.Row(i)[k] = 0
		}
	}
}

// reduceFreeTerms takes the free terms through the scheme whose reduced rows are given.
func reduceFreeTerms(out []float64, reduced, free Matrix) {
	copy(out, free.Cells)
	for k := range out {
		for i := k + 1; i < len(out); i++ {
			out[i] -= reduced.At(k, i) / reduced.At(k, k) * out[k]
		}
	}
}
