package formula

import (
	"slices"
	"sync"
)

func (n *Node) program() *program {
	p := n.compiled.Load()
	if p == nil {
		p = compile(n)
		n.compiled.Store(p)
	}
	return p
}

// Eval works the formula out. Of the data and the steps, only those that it reads need be there.
func (n *Node) Eval(data, steps []Matrix) Matrix { return n.program().evaluate(data, steps, nil) }

// EvalTo is Eval into the caller's cells.
func (n *Node) EvalTo(cells []float64, data, steps []Matrix) Matrix {
	run := n.Start(data, steps)
	defer run.Close()
	copy(cells, run.result().Cells)
	return Matrix{n.Shape.Rows, n.Shape.Cols, cells}
}

// Draw is Eval for a formula that draws random numbers.
func (n *Node) Draw(data []Matrix, random Random) Matrix {
	return n.program().evaluate(data, nil, random)
}

// Draws reports whether the formula draws random numbers.
func (n *Node) Draws() bool { return n.draws }

// Work is about how many multiplications one evaluation takes.
func (n *Node) Work() int { return n.program().work }

func (p *program) evaluate(data, steps []Matrix, random Random) Matrix {
	run := p.start(data, steps, random)
	defer run.Close()
	return run.result().Clone()
}

// A Run is an evaluation that keeps its inner values, so that it can be repeated cheaply with a few steps changed.
type Run struct {
	*program
	cells  []float64
	data   []Matrix
	random Random
	done   int
}

var spareRuns = sync.Pool{New: func() any { return new(Run) }}

// Start evaluates the formula. The caller must close the run.
func (n *Node) Start(data, steps []Matrix) *Run { return n.program().start(data, steps, nil) }

func (p *program) start(data, steps []Matrix, random Random) *Run {
	r := spareRuns.Get().(*Run)
	r.program, r.data, r.random, r.cells = p, data, random, slices.Grow(r.cells[:0], p.size)[:p.size]
	r.done = p.work
	copy(r.cells, p.constants)
	for i := range p.code {
		r.execute(&p.code[i], steps)
	}
	return r
}

// Again works out only what depends on the changed steps. The result holds until the next call.
func (r *Run) Again(steps []Matrix, changed Set) Matrix {
	for i := range r.code {
		if r.code[i].reads&changed != 0 {
			r.done += r.code[i].work
			r.execute(&r.code[i], steps)
		}
	}
	return r.result()
}

// Done returns the work done since it was last asked.
func (r *Run) Done() (work int) {
	work, r.done = r.done, 0
	return work
}

// Close gives the run's memory back.
func (r *Run) Close() {
	r.program, r.data, r.random = nil, nil, nil
	spareRuns.Put(r)
}

func (r *Run) result() Matrix { return r.matrix(r.program.result) }

func (r *Run) matrix(o operand) Matrix { return Matrix{o.rows, o.cols, o.in(r.cells)} }

// stride is 0 for a number, which goes with every cell, and for an argument that was left out.
func (o operand) stride() int { return min(max(o.size()-1, 0), 1) }

func (r *Run) execute(next *instruction, steps []Matrix) {
	cells := r.cells
	out, a, b := next.out.in(cells), next.args[0].at, next.args[1].at
	strideA, strideB := next.args[0].stride(), next.args[1].stride()
	switch next.op {
	case loadDatum:
		copy(out, r.data[next.slot].Cells)
	case loadStep:
		copy(out, steps[next.slot].Cells)
	case gather:
		for i, from := range next.from {
			out[i] = cells[from]
		}
	case add:
		for i := range out {
			out[i] = cells[a+i*strideA] + cells[b+i*strideB]
		}
	case subtract:
		for i := range out {
			out[i] = cells[a+i*strideA] - cells[b+i*strideB]
		}
	case times:
		for i := range out {
			out[i] = cells[a+i*strideA] * cells[b+i*strideB]
		}
	case divide:
		for i := range out {
			out[i] = cells[a+i*strideA] / cells[b+i*strideB]
		}
	case applyOne:
		for i := range out {
			out[i] = next.function.one(cells[a+i])
		}
	case applyEach:
		c, strideC := next.args[2].at, next.args[2].stride()
		for i := range out {
			out[i] = next.function.each(cells[a+i*strideA], cells[b+i*strideB], cells[c+i*strideC])
		}
	case applyWhole:
		next.function.whole(out, r.matrix(next.args[0]), r.matrix(next.args[1]))
	case drawEach:
		for i := range out {
			out[i] = next.function.draw(r.random, cells[a+i*strideA], cells[b+i*strideB])
		}
	}
}
