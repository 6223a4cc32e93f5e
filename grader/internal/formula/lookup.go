package formula

import (
	"maps"
	"slices"
)

// Functions returns the names that a formula may call, in order.
func Functions() []string {
	names := append(slices.Collect(maps.Keys(functions)), "derivative")
	return slices.Sorted(slices.Values(slices.DeleteFunc(names, func(name string) bool {
		return !IsNameChar(rune(name[0])) || IsReserved(name) || slices.Contains(internal, name)
	})))
}

// matrixCell reads the rest of Q[i, j] where the last number read, i or j, is worked out from the data.
func (p *parser) matrixCell(from int, opening token, of *Node, picks []pick, last *Node) *Node {
	row, col := last, last
	switch {
	case len(picks) == 1 && picks[0].single:
		row = number(float64(picks[0].end))
	case len(picks) == 0 && p.take(",") && p.token.text != ":":
		col = p.expression(disjunction)
	default:
		_, err := wholeNumber(last, 1, maxLength)
		return p.fail(err.at(from, p.read))
	}
	p.close(opening, "]")
	return p.placed(from, func() *Node {
		if col.Shape.Size() > 1 {
			return p.fail(fault("номер стовпця — одне число", "a column's number is a single number"))
		}
		// A column outside the matrix must not run on into the next row.
		place := p.fill("if(0.5 <= b < c + 0.5, (round(a) - 1) * c + b, 0)", []*Node{row, col, number(float64(of.Shape.Cols))}, nil)
		cells := NewTerm(Name{Symbol: within(of, primary)}, p.call("cells", of))
		return p.call("cell", cells, NewTerm(Name{Symbol: row.Print() + "," + col.Print()}, place))
	})
}
