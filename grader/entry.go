package grader

import (
	"math"
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/reading"
)

type cellState uint8

const (
	blank cellState = iota
	read
	unreadable
	notAsked
)

// A cell is one typed value.
type cell struct {
	state cellState
	x     float64
	// place is the size of the last typed digit.
	place float64
	// padded is that of the last digit but for a whole number's trailing zeros.
	padded float64
	// rounding is the place that x may count as rounded to: the typed one, but no coarser than the rules allow.
	rounding float64
}

// An entry is what a student typed for one step, laid out in the step's shape.
type entry struct {
	cols  int
	texts []string
	cells []cell
	// problems say why cells cannot be read.
	problems []Text
}

// maxDetails keeps the feedback on a large grid short.
const maxDetails = 5

func (e *entry) row(i int) []cell { return e.cells[i*e.cols : (i+1)*e.cols] }

func isRead(c cell) bool { return c.state == read }

func (e *entry) has(state cellState) bool {
	return slices.ContainsFunc(e.cells, func(c cell) bool { return c.state == state })
}

func (e *entry) allZero() bool {
	return !slices.ContainsFunc(e.cells, func(c cell) bool { return c.state == read && c.x != 0 })
}

// readEntry reads a step's cells. The key gives the shape, and which turn an azimuth is meant in.
func readEntry(s *ws.Box, key formula.Matrix, typed Value) entry {
	texts, fits := arrange(typed, key.Rows, key.Cols, s.Symmetric || s.Upper)
	e := entry{cols: key.Cols, texts: texts, cells: make([]cell, len(key.Cells))}
	if !fits {
		e.problems = []Text{ws.Say("потрібно рядків: %s, стовпців: %s", "this takes %s row(s) and %s column(s)", ws.Plain(key.Rows), ws.Plain(key.Cols))}
	}
	for i, text := range texts {
		c := &e.cells[i]
		switch {
		case !s.Asks(i/key.Cols, i%key.Cols):
			c.state = notAsked
		case !fits:
			c.state = unreadable
		case !reading.Blank(text):
			value, err := s.Unit.Read(text)
			if err != nil {
				c.state = unreadable
				if len(e.problems) < maxDetails {
					e.problems = append(e.problems, aboutCell(s, i, key.Cols, ws.ErrorText(err)))
				}
				continue
			}
			*c = cell{state: read, x: value.X, place: value.Place, padded: value.Padded}
			if s.Precision.Percent || s.Precision.Significant > 0 {
				c.place = value.Padded
			}
			if s.Period > 0 {
				c.x -= s.Period * math.Round((c.x-key.Cells[i])/s.Period)
			}
		}
	}
	if s.Symmetric {
		e.mirror()
	}
	return e
}

func (e *entry) mirror() {
	for i := range e.cells {
		if opposite := i%e.cols*e.cols + i/e.cols; e.cells[i].state == blank && e.cells[opposite].state == read {
			e.cells[i] = e.cells[opposite]
		}
	}
}

func aboutCell(s *ws.Box, i, cols int, problem Text) Text {
	switch {
	case s.Rows != nil && s.Cols != nil:
		return ws.Say("рядок %s, стовпець %s: %s", "row %s, column %s: %s", ws.Plain(s.Rows[i/cols]), ws.Plain(s.Cols[i%cols]), problem)
	case s.Rows != nil || s.Cols != nil:
		return ws.Say("клітинка %s: %s", "cell %s: %s", ws.Plain(slices.Concat(s.Rows, s.Cols)[i]), problem)
	}
	return problem
}

// Arranged returns the sheet's text with every step in its own shape, as Mark reads it. A value that does not fit is blank.
func (w *Worksheet) Arranged(sheet Sheet) Sheet {
	arranged := make(Sheet, len(w.steps))
	for i, key := range w.key {
		s := &w.steps[i]
		texts, _ := arrange(sheet[s.ID], key.Rows, key.Cols, s.Symmetric || s.Upper)
		arranged[s.ID] = slices.AppendSeq(make(Value, 0, key.Rows), slices.Chunk(texts, key.Cols))
	}
	return arranged
}

// arrange fits typed rows to a shape, where that can be done in one way only. It takes the cells as one list,
// a transposed matrix, a matrix with its last rows left out, and one triangle of a square one.
func arrange(typed Value, rows, cols int, triangular bool) (texts []string, fits bool) {
	texts = make([]string, rows*cols)
	typed = trimBlankEdges(typed, rows*cols)
	lengths := func(length func(row int) int) bool {
		for i, row := range typed {
			if len(row) != length(i) {
				return false
			}
		}
		return true
	}
	place := func(at func(row, col int) int) ([]string, bool) {
		for i, row := range typed {
			for j, text := range row {
				texts[at(i, j)] = text
			}
		}
		return texts, true
	}
	switch {
	case len(typed) == 0:
		return texts, true
	case (len(typed) == rows || cols > 1 && len(typed) < rows) && lengths(func(int) int { return cols }):
		return place(func(i, j int) int { return i*cols + j })
	case len(typed) == cols && lengths(func(int) int { return rows }):
		return place(func(i, j int) int { return j*cols + i })
	case len(typed) == rows*cols && lengths(func(int) int { return 1 }), len(typed) == 1 && len(typed[0]) == rows*cols:
		return place(func(i, j int) int { return i + j })
	case triangular && len(typed) == rows && lengths(func(i int) int { return cols - i }):
		return place(func(i, j int) int { return i*cols + i + j })
	case triangular && len(typed) == rows && lengths(func(i int) int { return i + 1 }):
		return place(func(i, j int) int { return j*cols + i })
	}
	return texts, false
}

// trimBlankEdges drops a value that is blank throughout, and blank cells after the end of a list that is too long.
func trimBlankEdges(typed Value, size int) Value {
	blankRow := func(row []string) bool {
		return !slices.ContainsFunc(row, func(text string) bool { return !reading.Blank(text) })
	}
	if !slices.ContainsFunc(typed, func(row []string) bool { return !blankRow(row) }) {
		return nil
	}
	for len(typed) > size && blankRow(typed[len(typed)-1]) {
		typed = typed[:len(typed)-1]
	}
	return typed
}
