package formula

import (
	"maps"
	"slices"
)

// Arrangements move cells about and compute nothing, so one rule evaluates them all, and one differentiates them.
var arrangements = []*function{
	{name: "transpose", arity: 1, shape: transposedShape, lay: layTransposed},
	{name: "diag", arity: 1, shape: diagonalShape, lay: layDiagonal},
	{name: "list", arity: 1, optional: -1, shape: listShape, lay: layInOrder},
	{name: "rows", arity: 1, optional: -1, shape: rowsShape, lay: layInOrder},
	{name: "columns", arity: 1, optional: -1, shape: columnsShape, lay: layColumns},
	{name: "cells", arity: 1, optional: -1, shape: cellsShape, lay: layInOrder},
	{name: "index", arity: 1, shape: indexShape, lay: layIndex},
	{name: "sparse", shape: sparseShape, lay: laySparse},
	{
		name: "identity", arity: 1, print: "E", slopes: []string{""},
		shape: func(n *Node) (Shape, *Error) {
			size, err := wholeNumber(n.Args[0], 1, maxLength)
			return MatrixOf(size, size), err
		},
		whole: func(out []float64, size, _ Matrix) {
			clear(out)
			for c := 0; c < len(out); c += int(size.Cells[0]) + 1 {
				out[c] = 1
			}
		},
	},
}

// A pick is one part of an index: the rows or columns from first up to end, counted from 0.
type pick struct {
	first, end int
	// single is x[2] as against x[2:2].
	single bool
}

func (p pick) count() int { return p.end - p.first }

func transposedShape(n *Node) (Shape, *Error) {
	if shape := n.Args[0].Shape; shape.IsMatrix {
		return MatrixOf(shape.Cols, shape.Rows), nil
	}
	return n.Args[0].Shape, nil
}

func layTransposed(n *Node, put func(to, arg, from int)) {
	shape := n.Args[0].Shape
	for c := range shape.Size() {
		put(c%shape.Cols*shape.Rows+c/shape.Cols, 0, c)
	}
}

func diagonalShape(n *Node) (Shape, *Error) {
	if shape := n.Args[0].Shape; shape.isLine() && shape != MatrixOf(1, 1) {
		return MatrixOf(shape.Size(), shape.Size()), nil
	}
	shape, err := squareShape(n)
	return VectorOf(shape.Rows), err
}

func layDiagonal(n *Node, put func(to, arg, from int)) {
	for i := range n.Shape.Rows {
		if n.Shape.IsMatrix {
			put(i*(n.Shape.Rows+1), 0, i)
		} else {
			put(i, 0, i*(n.Shape.Rows+1))
		}
	}
}

func layInOrder(n *Node, put func(to, arg, from int)) {
	to := 0
	for k, arg := range n.Args {
		for c := range arg.Shape.Size() {
			put(to, k, c)
			to++
		}
	}
}

func cellsShape(n *Node) (Shape, *Error) {
	size := 0
	for _, arg := range n.Args {
		size += arg.Shape.Size()
	}
	return VectorOf(size), nil
}

func unequal(first, other Shape) *Error {
	return fault("частини не пасують за розміром: %s і %s", "the parts do not fit together: %s and %s", first.phrase(), other.phrase())
}

func listShape(n *Node) (Shape, *Error) {
	first, asRows := n.Args[0].Shape, false
	for _, arg := range n.Args {
		if arg.Shape.Size() != first.Size() || !arg.Shape.isLine() {
			return Shape{}, unequal(first, arg.Shape)
		}
		asRows = asRows || first.Size() > 1 || arg.Function() == "list"
	}
	if asRows {
		return MatrixOf(len(n.Args), first.Size()), nil
	}
	return VectorOf(len(n.Args)), nil
}

// rowsShape joins vectors, unless there is a matrix among them: then each vector is a row.
func rowsShape(n *Node) (Shape, *Error) {
	joined, _ := cellsShape(n)
	for _, model := range n.Args {
		if !model.Shape.IsMatrix {
			continue
		}
		cols := model.Shape.Cols
		for _, arg := range n.Args {
			if shape := arg.Shape; shape.IsMatrix && shape.Cols != cols || !shape.IsMatrix && cols > 1 && shape.Rows != cols {
				return Shape{}, unequal(model.Shape, shape)
			}
		}
		return MatrixOf(joined.Rows/cols, cols), nil
	}
	return joined, nil
}

func columnsShape(n *Node) (Shape, *Error) {
	model, cols := Number, 0
	for _, arg := range n.Args {
		if cols += arg.Shape.Cols; model.Size() == 1 {
			model = arg.Shape
		}
		if arg.Shape.Size() > 1 && arg.Shape.Rows != model.Rows {
			return Shape{}, unequal(model, arg.Shape)
		}
	}
	return MatrixOf(model.Rows, cols), nil
}

func layColumns(n *Node, put func(to, arg, from int)) {
	start := 0
	for k, arg := range n.Args {
		for i := range n.Shape.Rows {
			for j := range arg.Shape.Cols {
				put(i*n.Shape.Cols+start+j, k, (i*arg.Shape.Cols+j)%arg.Shape.Size())
			}
		}
		start += arg.Shape.Cols
	}
}

// picked returns the rows and the columns that an index takes. One number picks a cell of a line, and a row of any other matrix.
func picked(n *Node) (rows, cols pick) {
	switch shape := n.Args[0].Shape; {
	case len(n.picks) == 2:
		return n.picks[0], n.picks[1]
	case shape.Rows == 1:
		return pick{0, 1, true}, n.picks[0]
	default:
		return n.picks[0], pick{0, shape.Cols, shape.Cols == 1}
	}
}

func indexShape(n *Node) (Shape, *Error) {
	rows, cols := picked(n)
	switch shape := n.Args[0].Shape; {
	case rows.end > shape.Rows || cols.end > shape.Cols || rows.count() < 1 || cols.count() < 1:
		return Shape{}, fault("такої клітинки немає: це %s, а лічать від 1", "there is no such cell: this is %s, counted from 1", shape.phrase())
	case rows.single || cols.single:
		return VectorOf(rows.count() * cols.count()), nil
	}
	return MatrixOf(rows.count(), cols.count()), nil
}

func layIndex(n *Node, put func(to, arg, from int)) {
	rows, cols := picked(n)
	for to := range n.Shape.Size() {
		put(to, 0, (rows.first+to/cols.count())*n.Args[0].Shape.Cols+cols.first+to%cols.count())
	}
}

// Sparse returns a matrix that has the given numbers, by their places row by row, and zeros elsewhere.
func Sparse(rows, cols int, cells map[int]*Node) *Node {
	// The first pick holds the matrix's size, and each of the others an argument's place.
	picks, args := []pick{{first: rows, end: cols}}, make([]*Node, 0, len(cells))
	for _, place := range slices.Sorted(maps.Keys(cells)) {
		picks, args = append(picks, pick{first: place}), append(args, cells[place])
	}
	return new(builder).apply(functions["sparse"], picks, args)
}

func sparseShape(n *Node) (Shape, *Error) { return MatrixOf(n.picks[0].first, n.picks[0].end), nil }

func laySparse(n *Node, put func(to, arg, from int)) {
	for k, place := range n.picks[1:] {
		put(place.first, k, 0)
	}
}
