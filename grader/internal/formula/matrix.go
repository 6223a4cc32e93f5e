package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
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
	const longRow = 12
	cols := len(right) / inner
	clear(out)
	for ; len(out) > 0; out, left = out[cols:], left[inner:] {
		target := out[:cols]
		for k, x := range left[:inner] {
			switch row := right[k*cols : (k+1)*cols]; {
			case x == 0:
			case cols >= longRow:
				floats.AddScaled(target, x, row)
			default:
				for j, y := range row {
					target[j] += x * y
				}
			}
		}
	}
}

// Inverse is NaN throughout for a singular matrix.
func (m Matrix) Inverse() Matrix {
	out := Zeros(m.Rows, m.Cols)
	invert(out.Cells, m)
	return out
}

// invert calls LAPACK directly, because mat.Dense.Inverse spends most of its time on a condition number.
func invert(out []float64, m Matrix) {
	copy(out, m.Cells)
	general, pivots := blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: out}, make([]int, m.Rows)
	if Finite(m.Cells) && lapack64.Getrf(general, pivots) &&
		lapack64.Getri(general, pivots, make([]float64, m.Rows), m.Rows) && Largest(out)*Largest(m.Cells) < 1e15 {
		return
	}
	for i := range out {
		out[i] = math.NaN()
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
