package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Matrix is a value, row by row: a number is 1×1 and a vector n×1. Unlike gonum's it never panics on a
// student's numbers: what cannot be worked out is NaN, and NaN matches nothing.
type Matrix struct {
	Rows, Cols int
	Cells      []float64
}

// Zeros returns a new matrix of zeros.
func Zeros(rows, cols int) Matrix { return Matrix{rows, cols, make([]float64, rows*cols)} }

// Vector returns the cells as one column, without copying them.
func Vector(cells ...float64) Matrix { return Matrix{len(cells), 1, cells} }

// FromRows joins rows of one length.
func FromRows(rows ...[]float64) Matrix {
	return Matrix{len(rows), len(rows[0]), slices.Concat(rows...)}
}

// Filled returns a vector of one number repeated.
func Filled(count int, value float64) Matrix {
	return Vector(slices.Repeat([]float64{value}, count)...)
}

// At returns the cell in row i and column j, counted from 0.
func (m Matrix) At(i, j int) float64 { return m.Cells[i*m.Cols+j] }

// Row returns row i, without copying it.
func (m Matrix) Row(i int) []float64 { return m.Cells[i*m.Cols : (i+1)*m.Cols] }

// Cell returns cell i, and treats a number as a matrix of any size.
func (m Matrix) Cell(i int) float64 {
	if len(m.Cells) == 1 {
		return m.Cells[0]
	}
	return m.Cells[i]
}

// Clone returns a copy that may be changed.
func (m Matrix) Clone() Matrix { return Matrix{m.Rows, m.Cols, slices.Clone(m.Cells)} }

// Dense returns the matrix for gonum, without copying it.
func (m Matrix) Dense() *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Cells) }

// T returns the transpose.
func (m Matrix) T() Matrix {
	if m.Rows == 1 || m.Cols == 1 {
		return Matrix{m.Cols, m.Rows, m.Cells}
	}
	out := Zeros(m.Cols, m.Rows)
	for i := range m.Rows {
		for j, x := range m.Row(i) {
			out.Cells[j*m.Rows+i] = x
		}
	}
	return out
}

// Times returns the matrix product.
func (m Matrix) Times(other Matrix) Matrix {
	out := Zeros(m.Rows, other.Cols)
	multiply(out.Cells, m.Cells, other.Cells, m.Cols)
	return out
}

// multiply does not call BLAS, which is slower on a small matrix and does not pass over a sparse one's zeros.
func multiply(out, left, right []float64, inner int) {
	cols := len(right) / inner
	clear(out)
	for ; len(out) > 0; out, left = out[cols:], left[inner:] {
		for k, x := range left[:inner] {
			if x != 0 {
				addScaled(out[:cols], x, right[k*cols:(k+1)*cols])
			}
		}
	}
}

func addScaled(target []float64, factor float64, row []float64) {
	const long = 12
	if len(row) >= long {
		floats.AddScaled(target, factor, row)
		return
	}
	for j, x := range row {
		target[j] += factor * x
	}
}

// Inverse is NaN throughout for a singular matrix.
func (m Matrix) Inverse() Matrix {
	out := Zeros(m.Rows, m.Cols)
	invert(out.Cells, m)
	return out
}

// invert is Gauss–Jordan elimination with partial pivoting. LAPACK's takes three times as long at these sizes, and allocates.
func invert(out []float64, m Matrix) {
	copy(out, m.Cells)
	var room [16]int
	a, pivots := Matrix{m.Rows, m.Cols, out}, room[:0]
	for k := range a.Rows {
		pivot := k
		for i := k + 1; i < a.Rows; i++ {
			if math.Abs(a.At(i, k)) > math.Abs(a.At(pivot, k)) {
				pivot = i
			}
		}
		row, other := a.Row(k), a.Row(pivot)
		scale := 1 / other[k]
		other[k], pivots = 1, append(pivots, pivot)
		for j := range row {
			other[j], row[j] = row[j], other[j]*scale
		}
		for i := range a.Rows {
			if factor := a.At(i, k); i != k && factor != 0 {
				a.Row(i)[k] = 0
				addScaled(a.Row(i), -factor, row)
			}
		}
	}
	for k, pivot := range slices.Backward(pivots) {
		for i := 0; i < a.Rows && pivot != k; i++ {
			a.Row(i)[k], a.Row(i)[pivot] = a.At(i, pivot), a.At(i, k)
		}
	}
	if !Finite(out) || !Finite(m.Cells) || Largest(out)*Largest(m.Cells) >= 1e15 {
		for i := range out {
			out[i] = math.NaN()
		}
	}
}

// Each returns f of every cell.
func (m Matrix) Each(f func(float64) float64) Matrix {
	out := Zeros(m.Rows, m.Cols)
	for i, x := range m.Cells {
		out.Cells[i] = f(x)
	}
	return out
}

// Minus subtracts a matrix of the same size.
func (m Matrix) Minus(other Matrix) Matrix {
	return Matrix{m.Rows, m.Cols, floats.SubTo(make([]float64, len(m.Cells)), m.Cells, other.Cells)}
}

// Weighted multiplies column j by weights[j]: m·diag(weights).
func (m Matrix) Weighted(weights []float64) Matrix {
	out := Zeros(m.Rows, m.Cols)
	for i := range m.Rows {
		floats.MulTo(out.Row(i), m.Row(i), weights)
	}
	return out
}

// Largest returns the largest absolute value, passing over NaN.
func Largest(cells []float64) float64 {
	size := 0.0
	for _, x := range cells {
		if x = math.Abs(x); x > size {
			size = x
		}
	}
	return size
}

// Finite reports whether no cell is NaN or infinite.
func Finite(cells []float64) bool {
	return !slices.ContainsFunc(cells, func(x float64) bool { return x-x != 0 }) //nolint:staticcheck // NaN for both
}
