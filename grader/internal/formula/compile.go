package formula

import "slices"

// A program is a tree as a flat list of instructions over one array of numbers, each node's cells at a fixed place in it.
type program struct {
	// constants fill the start of the array.
	constants []float64
	code      []instruction
	size      int
	result    operand
	work      int
	// roundables are in the order of the code.
	roundables []roundable
}

// An operand is a value's place in the array.
type operand struct{ at, rows, cols int }

func (o operand) size() int { return o.rows * o.cols }

func (o operand) in(cells []float64) []float64 { return cells[o.at : o.at+o.size()] }

type opcode uint8

const (
	loadDatum opcode = iota
	loadStep
	gather
	add
	subtract
	times
	divide
	applyOne
	applyEach
	applyWhole
	drawEach
)

var inlined = map[string]opcode{"+": add, "-": subtract, "*": times, "/": divide}

type instruction struct {
	op       opcode
	reads    Set
	out      operand
	args     [3]operand
	slot     int
	work     int
	function *function
	// from has, for each cell that is gathered, its place in the array.
	from []int32
}

// zeroAt is the place of a constant zero, for the cells that an arrangement leaves empty.
const zeroAt = 0

type compiler struct {
	program
	places   map[*Node]operand
	inRatios map[*Node]bool
}

// compile lays out the constants first, so that a run can start by copying them in one piece.
func compile(root *Node) *program {
	c := compiler{program: program{constants: []float64{zeroAt: 0}}, places: map[*Node]operand{}, inRatios: map[*Node]bool{}}
	seen := map[*Node]bool{}
	c.placeConstants(root, seen)
	c.size = len(c.constants)
	c.result = c.place(root)
	return &c.program
}

// computed returns the node that is really evaluated for n.
func computed(n *Node) *Node {
	if n = n.Bare(); n.quicker != nil {
		return n.quicker
	}
	return n
}

func (c *compiler) placeConstants(n *Node, seen map[*Node]bool) {
	switch n = computed(n); {
	case seen[n]:
	case n.IsConstant() && n.Shape.Size() == 1 && n.is(0):
		c.places[n] = operand{zeroAt, 1, 1}
	case n.IsConstant():
		c.places[n] = operand{len(c.constants), n.Shape.Rows, n.Shape.Cols}
		c.constants = append(c.constants, n.value...)
	default:
		for _, arg := range n.Args {
			c.placeConstants(arg, seen)
		}
	}
	seen[n] = true
}

func (c *compiler) place(n *Node) operand {
	if place, ok := c.places[n]; ok {
		return place
	}
	if n.Function() == "/" {
		c.noteRatio(n)
	}
	switch {
	case n.Kind == Term:
		c.places[n] = c.place(n.Definition)
	case n.quicker != nil:
		c.places[n] = c.place(n.quicker)
	default:
		c.places[n] = c.emit(n)
	}
	if n.Kind == Term && (n.Place > 0 || n.Digits > 0) || slices.Contains(tabulated, n.Function()) {
		c.noteRoundable(n, c.places[n])
	}
	return c.places[n]
}

func (c *compiler) emit(n *Node) operand {
	next := instruction{reads: n.Reads, slot: n.Slot, function: n.function, out: operand{rows: n.Shape.Rows, cols: n.Shape.Cols}}
	switch {
	case n.Kind == Datum:
		next.op = loadDatum
	case n.Kind == Step:
		next.op = loadStep
	case n.function.lay != nil:
		next.op, next.from = gather, c.sources(n)
		// Cells that already lie in order need not be moved.
		if next.out.at = int(next.from[0]); inOrder(next.from) {
			return next.out
		}
	default:
		for k, arg := range n.Args[:min(len(n.Args), len(next.args))] {
			next.args[k] = c.place(arg)
		}
		next.choose(n)
	}
	if next.work = n.Shape.Size(); n.Kind == Call {
		next.work += n.ownWork()
	}
	c.work += next.work
	next.out.at = c.size
	c.size += n.Shape.Size()
	c.code = append(c.code, next)
	return next.out
}

func (next *instruction) choose(n *Node) {
	f := n.function
	op, isInlined := inlined[f.name]
	switch {
	case isInlined:
		next.op = op
	case f.name == "^" && n.Args[1].Shape.Size() == 1 && n.Args[1].is(2):
		next.op, next.args[1] = times, next.args[0]
	case f.one != nil:
		next.op = applyOne
	case f.each != nil:
		next.op = applyEach
	case f.draw != nil:
		next.op = drawEach
	default:
		next.op = applyWhole
	}
}

func (c *compiler) sources(n *Node) []int32 {
	starts, from := make([]int, len(n.Args)), make([]int32, n.Shape.Size())
	for k, arg := range n.Args {
		starts[k] = c.place(arg).at
	}
	n.function.lay(n, func(to, arg, cell int) { from[to] = int32(starts[arg] + cell) })
	return from
}

func inOrder(places []int32) bool {
	for i, place := range places {
		if place != places[0]+int32(i) {
			return false
		}
	}
	return true
}
