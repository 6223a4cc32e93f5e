package formula

import (
	"fmt"
	"math"
	"strings"
)

// A Change is a kind of slip that a formula invites.
type Change int

// The changes.
const (
	RootDropped Change = iota
	SquareDropped
	TermDropped
	SignChanged
	CountChanged
	FunctionChanged
	ProbabilityChanged
	NormalForStudent
)

// A Mutant is a formula with one slip made in it.
type Mutant struct {
	Change Change
	Value  *Node
}

var (
	usualProbabilities = []float64{0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999, 0.9995}
	confusedWith       = map[string]string{"sin": "cos(a)", "cos": "sin(a)", "tan": "cot(a)", "cot": "tan(a)", "ln": "lg(a)", "lg": "ln(a)"}
)

// Mutants lists up to so many formulas that differ from this in one node, those nearest the top first.
func (n *Node) Mutants(most int) (mutants []Mutant) {
	var squares []*Node
	for part := range n.Parts {
		if len(mutants) >= most {
			return mutants[:most]
		}
		for change, replacement := range part.slips {
			if replacement == nil {
				continue
			}
			if mutant := n.Replace(part, replacement); mutant != nil {
				mutants = append(mutants, Mutant{change, mutant})
			}
		}
		if part.isSquare() {
			squares = append(squares, part)
		}
	}
	// Who forgets one square of μ²/m² forgets the other.
	if len(squares) > 1 {
		if mutant := n.withoutSquares(); mutant != nil {
			mutants = append(mutants, Mutant{SquareDropped, mutant})
		}
	}
	return mutants
}

func (n *Node) isSquare() bool { return n.Function() == "^" && n.Args[1].is(2) }

func (n *Node) withoutSquares() *Node {
	return n.Rewrite(func(part *Node) *Node {
		if part.isSquare() {
			return part.Args[0].withoutSquares()
		}
		return nil
	})
}

// slips yields what people put in this node's place. A replacement may be nil, or of a shape that does not fit.
func (n *Node) slips(yield func(Change, *Node) bool) {
	offer := func(change Change, pattern string) { yield(change, Of(pattern, n.Args...)) }
	switch name := n.Function(); {
	case name == "sqrt":
		offer(RootDropped, "a")
	case n.isSquare():
		offer(SquareDropped, "a")
	case name == "+":
		offer(TermDropped, "a + 0 * b")
		offer(TermDropped, "0 * a + b")
		offer(SignChanged, "a - b")
	case name == "-":
		offer(TermDropped, "a + 0 * b")
		offer(TermDropped, "0 * a - b")
		offer(SignChanged, "a + b")
	case name == "abs":
		offer(SignChanged, "a")
	case name == "mean":
		offer(CountChanged, "sum(a) / (count(a) - 1)")
	case name == "/" && n.Args[1].isCount():
		for _, divisor := range []string{"b + 1", "b - 1", "b + 2", "b - 2"} {
			offer(CountChanged, "a / ("+divisor+")")
		}
	case confusedWith[name] != "":
		offer(FunctionChanged, confusedWith[name])
	case strings.HasSuffix(name, "_quantile"):
		others := strings.Join([]string{"", "b", "c"}[:len(n.Args)], ", ")
		for _, p := range usualProbabilities {
			offer(ProbabilityChanged, fmt.Sprint(name, "(", p, others, ")"))
		}
		if name == "student_quantile" {
			offer(NormalForStudent, "normal_quantile(a)")
		}
		for _, degrees := range []string{"b + 1", "b - 1", "b + 2"}[:3*min(len(n.Args)-1, 1)] {
			offer(CountChanged, name+"(a"+strings.Replace(others, "b", degrees, 1)+")")
		}
	}
}

// isCount reports whether a formula is a whole number that comes from counting cells.
func (n *Node) isCount() bool {
	if len(n.value) != 1 || n.value[0] != math.Trunc(n.value[0]) {
		return false
	}
	for part := range n.Parts {
		if part.Function() == "count" {
			return true
		}
	}
	return false
}

// WithOneTermChanged yields what a line comes to with each term of its sums left out, and with its sign reversed.
func (l *Line) WithOneTermChanged(yield func(Change, float64) bool) {
	for sum := range l.tree.Parts {
		if name := sum.Function(); name != "+" && name != "-" {
			continue
		}
		for k, term := range sum.Args {
			if name := term.Function(); k == 0 && (name == "+" || name == "-") {
				continue
			}
			if !yield(TermDropped, l.scaled(l.tree, sum, k, 0)) || !yield(SignChanged, l.scaled(l.tree, sum, k, -1)) {
				return
			}
		}
	}
}

// scaled works a part of the line out with the k-th argument of one node times a factor.
func (l *Line) scaled(n, at *Node, k int, factor float64) float64 {
	if n.Kind != Call {
		return (&Line{tree: n, Working: l.Working}).Value()
	}
	var args [3]float64
	for i, arg := range n.Args {
		if args[i] = l.scaled(arg, at, k, factor); n == at && i == k {
			args[i] *= factor
		}
	}
	if n.function.one != nil {
		return n.function.one(args[0])
	}
	return n.function.each(args[0], args[1], args[2])
}
