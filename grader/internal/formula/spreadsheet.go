package formula

import (
	"fmt"
	"strconv"
)

// A Spreadsheet lays values out in blocks, one under another from column B, and writes each cell's formula as Excel reads it.
// Angles are in arc-seconds there too.
type Spreadsheet struct {
	Blocks []*Block
	placed map[*Node]*Block
	rows   int
}

// A Block is one value, with a row for its heading above it and an empty one below.
type Block struct {
	Of *Node
	// Top is the number of its first row, from 1.
	Top int
	// Formulas has each cell's, with no "=", or "" for a cell that is a plain number.
	Formulas []string
}

// NewSpreadsheet starts below so many rows.
func NewSpreadsheet(rowsAbove int) *Spreadsheet {
	return &Spreadsheet{placed: map[*Node]*Block{}, rows: rowsAbove}
}

// Place gives a value its block, after those of all that its formula needs. With no formula it is plain numbers.
func (s *Spreadsheet) Place(n, by *Node) *Block {
	if block := s.placed[n]; block != nil {
		return block
	}
	block, trees := &Block{Of: n, Formulas: make([]string, n.Shape.Size())}, []*Node(nil)
	s.placed[n] = block
	if by != nil && shown(by).Kind == Call {
		s.placed[shown(by)] = block // Gauss's scheme reads its own rows
	}
	// A reference can be written only once the block has its place, which is after the others'.
	references := map[*Node]func() string{}
	for c := 0; by != nil && c < n.Shape.Size(); c++ {
		trees = append(trees, s.expander(references).cell(by, c))
	}
	block.Top, s.rows, s.Blocks = s.rows+2, s.rows+n.Shape.Rows+2, append(s.Blocks, block)
	excel := dialect{patterns: excelPatterns, leaf: func(leaf *Node) string {
		if reference := references[leaf]; reference != nil {
			return reference()
		}
		return strconv.FormatFloat(leaf.value[0], 'G', -1, 64)
	}}
	for c, tree := range trees {
		if tree.Kind != Constant {
			block.Formulas[c], _ = excel.write(tree)
		}
	}
	return block
}

func (s *Spreadsheet) blockOf(n *Node) *Block {
	switch n = shown(n); {
	case n.IsConstant():
		return s.Place(n, nil)
	case n.Kind == Call:
		return s.Place(n, n)
	}
	return s.Place(n, n.Definition)
}

// Address is that of a cell of the block, counted row by row.
func (b *Block) Address(cell int) string {
	name := ""
	for column := cell%b.Of.Shape.Cols + 2; column > 0; column = (column - 1) / 26 {
		name = string(rune('A'+(column-1)%26)) + name
	}
	return name + strconv.Itoa(b.Top+cell/b.Of.Shape.Cols)
}

func (b *Block) area(first, last int) string { return b.Address(first) + ":" + b.Address(last) }

func (b *Block) whole() string { return b.area(0, b.Of.Shape.Size()-1) }

func (s *Spreadsheet) expander(references map[*Node]func() string) expander {
	refer := func(text func() string) *Node {
		leaf := &Node{Kind: Datum, Shape: Number}
		references[leaf] = text
		return leaf
	}
	var e expander
	e.isZero = isAlwaysZero
	e.named = func(n *Node, c int) *Node {
		if n.IsConstant() {
			return number(n.value[c])
		}
		block := s.blockOf(n)
		return refer(func() string { return block.Address(c) })
	}
	e.special = func(n *Node, c int) *Node {
		if text := s.overRanges(n, c); text != nil {
			return refer(text)
		}
		if n.Function() == "count" || n.Function() == "row_sizes" {
			return number(float64(n.Args[0].Shape.Size()))
		}
		return nil
	}
	return e
}

func isAlwaysZero(n *Node, c int) bool {
	switch n = computed(n); {
	case n.IsConstant():
		return n.value[c] == 0
	case n.Kind == Call && n.function.lay != nil:
		source := n.sources()[c]
		return source.arg < 0 || isAlwaysZero(n.Args[source.arg], int(source.cell))
	}
	return false
}

var overOneRange = map[string]string{
	"sum": "SUM(%s)", "mean": "AVERAGE(%s)", "min": "MIN(%s)", "max": "MAX(%s)", "median": "MEDIAN(%s)", "argmax": "MATCH(MAX(%s),%[1]s,0)",
}

// overRanges writes the functions that a spreadsheet has for whole blocks, or returns nil.
func (s *Spreadsheet) overRanges(n *Node, c int) func() string {
	const longProduct = 9
	name, cols := n.Function(), n.Shape.Cols
	switch {
	case overOneRange[name] != "":
		of := s.blockOf(n.Args[0])
		return func() string { return fmt.Sprintf(overOneRange[name], of.whole()) }
	case name == "inverse" && n.quicker == nil:
		of := s.blockOf(n.Args[0])
		return func() string { return fmt.Sprintf("INDEX(MINVERSE(%s),%d,%d)", of.whole(), c/cols+1, c%cols+1) }
	case name == "cell":
		of, at := s.blockOf(n.Args[0]), s.blockOf(n.Args[1])
		return func() string { return "INDEX(" + of.whole() + "," + at.Address(0) + ")" }
	case name == "histogram":
		values, bounds := s.blockOf(n.Args[0]), s.blockOf(n.Args[1])
		return func() string {
			return "(" + countAbove(values, bounds, c) + "-" + countAbove(values, bounds, c+1) + ")"
		}
	case name == "@" && n.quicker == nil && n.Args[1].Shape.Rows > longProduct && !n.Args[0].IsConstant():
		left, right := s.blockOf(n.Args[0]), s.blockOf(n.Args[1])
		inner, cols := n.Args[1].Shape.Rows, n.Args[1].Shape.Cols
		return func() string {
			ranges := left.area(c/cols*inner, c/cols*inner+inner-1) + "," + right.area(c%cols, (inner-1)*cols+c%cols)
			if left.Of.Shape.Cols == 1 {
				return "SUMPRODUCT(" + ranges + ")"
			}
			return "SUMPRODUCT(MMULT(" + ranges + "))"
		}
	}
	return nil
}

// countAbove counts the values above the k-th smallest bound, from 1.
func countAbove(values, bounds *Block, k int) string {
	switch {
	case k == 0:
		return "COUNT(" + values.whole() + ")"
	case k > bounds.Of.Shape.Size():
		return "0"
	}
	return fmt.Sprintf("SUMPRODUCT(1*(%s>SMALL(%s,%d)))", values.whole(), bounds.whole(), k)
}

// excelPatterns use the functions' old names, which every version of Excel and LibreOffice reads.
var excelPatterns = map[string]string{
	"abs": "ABS(%s)", "sqrt": "SQRT(%s)", "exp": "EXP(%s)", "ln": "LN(%s)", "lg": "LOG10(%s)", "round": "ROUND(%s,%s)", "floor": "INT(%s)",
	"sin": "SIN(RADIANS((%s)/3600))", "cos": "COS(RADIANS((%s)/3600))", "tan": "TAN(RADIANS((%s)/3600))", "cot": "(1/TAN(RADIANS((%s)/3600)))",
	"asin": "(3600*DEGREES(ASIN(%s)))", "acos": "(3600*DEGREES(ACOS(%s)))", "atan": "(3600*DEGREES(ATAN(%s)))",
	"azimuth": "MOD(3600*DEGREES(ATAN2(%s,%s)),1296000)", "deg": "(3600*(%s))",
	"in_turn": "MOD(%s,1296000)", "wrap": "(MOD((%s)+648000,1296000)-648000)",
	"<": "IF((%s)<(%s),1,0)", "<=": "IF((%s)<=(%s),1,0)", ">": "IF((%s)>(%s),1,0)", ">=": "IF((%s)>=(%s),1,0)",
	"==": "IF((%s)=(%s),1,0)", "!=": "IF((%s)<>(%s),1,0)",
	"and": "IF(AND(%s,%s),1,0)", "or": "IF(OR(%s,%s),1,0)", "not": "IF(%s,0,1)", "if": "IF(%s,%s,%s)",
	"normal_cdf": "NORMSDIST(%s)", "normal_quantile": "NORMSINV(%s)",
	"student_quantile": "(SIGN((%s)-0.5)*TINV(2*MIN(%[1]s,1-(%[1]s)),%s))", "chi2_quantile": "CHIINV(1-(%s),%s)", "f_quantile": "FINV(1-(%s),%s,%s)",
}
