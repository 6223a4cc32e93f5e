package formula

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"sync/atomic"
)

// A Shape is the size of a value. A vector differs from a matrix of one column: in a product it may stand as a row.
type Shape struct {
	Rows, Cols int
	IsMatrix   bool
}

// Number is the shape of a single number.
var Number = Shape{Rows: 1, Cols: 1}

// VectorOf returns the shape of a vector.
func VectorOf(length int) Shape { return Shape{Rows: length, Cols: 1} }

// MatrixOf returns the shape of a matrix.
func MatrixOf(rows, cols int) Shape { return Shape{rows, cols, true} }

// Size counts the cells.
func (s Shape) Size() int { return s.Rows * s.Cols }

func (s Shape) isLine() bool { return s.Rows == 1 || s.Cols == 1 }

func (s Shape) phrase() phrase {
	switch {
	case s.IsMatrix:
		return phrase{fmt.Sprintf("матриця %d×%d", s.Rows, s.Cols), fmt.Sprintf("a %d×%d matrix", s.Rows, s.Cols)}
	case s.Rows > 1:
		return phrase{fmt.Sprintf("вектор довжини %d", s.Rows), fmt.Sprintf("a vector of %d", s.Rows)}
	}
	return phrase{"число", "a number"}
}

// MaxSteps is how many steps a Set can hold.
const MaxSteps = 64

// A Set has bit i set for step i of a worksheet.
type Set uint64

// All yields the steps in order.
func (s Set) All(yield func(int) bool) {
	for s != 0 && yield(bits.TrailingZeros64(uint64(s))) {
		s &= s - 1
	}
}

// Kind says what a node is.
type Kind uint8

// The kinds of node.
const (
	Constant Kind = iota
	Datum         // a part of the variant's data, or something worked out from the data once
	Step          // an earlier step, whose value may be the student's
	Term          // a part of a formula that has a symbol of its own
	Call          // a function or an operator
)

// A Name is how a leaf or a term is written.
type Name struct {
	// Symbol is in the notation that Print writes.
	Symbol string
	// Labels, if any, are the subscripts of a vector's cells.
	Labels []string
	// Place or Digits, if not zero, is the last place or the significant digits that a person working by hand keeps of a term.
	Place  float64
	Digits int
}

// A Node is a formula. It never changes, so goroutines and other formulas may share it.
type Node struct {
	Kind  Kind
	Shape Shape
	Name
	// Reads are the steps that the formula reads itself, not through other steps.
	Reads     Set
	ReadsData bool
	// Slot is a datum's or a step's index.
	Slot int
	// Definition is what a term stands for, or what a step or a derived datum is worked out by.
	Definition *Node
	Args       []*Node

	function *function
	// picks are the numbers in an index, such as x[2] or A[1:3, 2].
	picks []pick
	// value is set for every node that depends on nothing.
	value []float64
	draws bool
	// quicker, if set, has the same value for less work.
	quicker     *Node
	compiled    atomic.Pointer[program]
	arrangement atomic.Pointer[[]source]
}

// NewDatum returns the leaf that reads the datum in a slot.
func NewDatum(name Name, slot int, shape Shape) *Node {
	return &Node{Kind: Datum, Name: name, Slot: slot, Shape: shape, ReadsData: true}
}

// NewDerived returns a leaf whose slot holds the value of a formula over the data.
func NewDerived(name Name, slot int, definition *Node) *Node {
	n := NewDatum(name, slot, definition.Shape)
	n.Definition = definition
	return n
}

// NewStep returns the leaf that reads the step with the given index.
func NewStep(name Name, index int, definition *Node) *Node {
	return &Node{Kind: Step, Name: name, Slot: index, Shape: definition.Shape, Reads: 1 << index, Definition: definition}
}

// NewTerm gives a formula a symbol. With no symbol it is printed in full.
func NewTerm(name Name, definition *Node) *Node {
	return &Node{
		Kind: Term, Name: name, Shape: definition.Shape, Definition: definition,
		Reads: definition.Reads, ReadsData: definition.ReadsData, value: definition.value, draws: definition.draws,
	}
}

// NewConstant returns fixed cells of the given shape.
func NewConstant(name Name, shape Shape, cells []float64) *Node {
	return &Node{Name: name, Shape: shape, value: cells}
}

func number(x float64) *Node {
	return NewConstant(Name{Symbol: strconv.FormatFloat(x, 'g', 12, 64)}, Number, []float64{x})
}

// IsConstant reports whether the formula has one value on all data.
func (n *Node) IsConstant() bool { return n.value != nil }

// Function returns the name of the function or operator that a node calls, or "".
func (n *Node) Function() string {
	if n.function == nil {
		return ""
	}
	return n.function.name
}

// Bare returns what a term stands for, and any other node itself.
func (n *Node) Bare() *Node {
	for n.Kind == Term {
		n = n.Definition
	}
	return n
}

func (n *Node) is(x float64) bool {
	for _, cell := range n.value {
		if cell != x {
			return false
		}
	}
	return n.value != nil
}

// Fits reports whether two shapes lay their cells out alike, as a vector and a matrix of one row do.
func (s Shape) Fits(other Shape) bool {
	return s.Size() == other.Size() && (s.Rows == other.Rows || s.isLine() && other.isLine())
}

// Parts yields the formula and every node in it once, going into terms but not into steps or derived data.
func (n *Node) Parts(yield func(*Node) bool) {
	seen := map[*Node]bool{}
	var visit func(*Node) bool
	visit = func(n *Node) bool {
		if seen[n] {
			return true
		}
		seen[n] = true
		return yield(n) && (n.Kind != Term || visit(n.Definition)) && !slices.ContainsFunc(n.Args, func(arg *Node) bool { return !visit(arg) })
	}
	visit(n)
}
