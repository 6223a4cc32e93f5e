package formula

// byCofactors writes a cell of a 3×3 inverse as a person works it out: a cofactor over the determinant.
func (e expander) byCofactors(matrix *Node, c int) *Node {
	at := func(i, j int) *Node { return e.operand(matrix, i%3*3+j%3) }
	// Taking the other rows and columns in a circle gives the cofactor its sign.
	cofactor := func(i, j int) *Node {
		return operation("-", multiplied(at(i+1, j+1), at(i+2, j+2)), multiplied(at(i+1, j+2), at(i+2, j+1)))
	}
	determinant := number(0)
	for j := range 3 {
		determinant = plus(determinant, multiplied(at(0, j), cofactor(0, j)))
	}
	return operation("/", cofactor(c%3, c/3), determinant)
}
