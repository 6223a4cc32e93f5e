package workbook

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/korelat/korelat/grader"
)

// Options say how to write a workbook.
type Options struct {
	Title    grader.Text
	Language string
	// Settings decide which steps are optional.
	Settings grader.Settings
	// Answers are filled in, so that work begun on the page goes on in the workbook.
	Answers grader.Sheet
}

// Write returns a workbook with the variant's data on one sheet and the answer cells on another.
func Write(task Task, options Options) ([]byte, error) {
	return write(options, func(w *writer) {
		w.writeData(task)
		w.writeAnswers(task)
	})
}

func write(options Options, layOut func(*writer)) ([]byte, error) {
	w := &writer{Options: options, book: excelize.NewFile(), styles: map[look]int{}}
	defer func() { _ = w.book.Close() }()
	layOut(w)
	if w.err != nil {
		return nil, fmt.Errorf("writing the workbook: %w", w.err)
	}
	file, err := w.book.WriteToBuffer()
	if err != nil {
		return nil, fmt.Errorf("writing the workbook: %w", err)
	}
	return file.Bytes(), nil
}

// A writer keeps its first error, so that the layout reads as a layout.
type writer struct {
	Options
	book   *excelize.File
	sheet  string
	styles map[look]int
	err    error
}

func (w *writer) check(err error) { w.err = cmp.Or(w.err, err) }

func (w *writer) say(uk, en string) string { return grader.Text{UK: uk, EN: en}.In(w.Language) }

func (w *writer) heading(column, row int, task Task) {
	w.text(column, row, title, w.Title.In(w.Language)+w.say(". Варіант ", ". Variant ")+task.Variant().ID)
	w.check(w.book.SetRowHeight(w.sheet, row, 24))
}

// styled gives a cell its look and returns its address. Columns and rows count from 1.
func (w *writer) styled(column, row int, l look) string {
	id, known := w.styles[l]
	if !known {
		var err error
		id, err = w.book.NewStyle(l.style())
		w.check(err)
		w.styles[l] = id
	}
	address, err := excelize.CoordinatesToCellName(column, row)
	w.check(err)
	w.check(w.book.SetCellStyle(w.sheet, address, address, id))
	return address
}

func (w *writer) text(column, row int, r role, text string) {
	if address := w.styled(column, row, look{role: r}); text != "" {
		w.check(w.book.SetCellStr(w.sheet, address, text))
	}
}

var plainNumber = regexp.MustCompile(`^[-+]?(?:0|[1-9]\d{0,14})(?:\.(\d{1,20}))?$`)

// value writes a plain number as a number, and anything else as text, never as a formula.
func (w *writer) value(column, row int, r role, text string) {
	number := strings.NewReplacer("−", "-", ",", ".").Replace(text)
	parts := plainNumber.FindStringSubmatch(number)
	if parts == nil {
		w.text(column, row, r, text)
		return
	}
	l := look{role: r}
	if r == datum {
		l.decimals = len(parts[1])
	}
	x, err := strconv.ParseFloat(number, 64)
	w.check(err)
	w.check(w.book.SetCellFloat(w.sheet, w.styled(column, row, l), x, -1, 64))
}

type role int

const (
	title role = iota
	stepTitle
	remark
	header
	columnLabel
	rowLabel
	datum
	answer
)

type look struct {
	role     role
	decimals int
}

func (l look) style() *excelize.Style {
	const ink, muted = "1B2733", "52606D"
	style := &excelize.Style{Font: &excelize.Font{Family: "Calibri", Size: 11, Color: ink}, Alignment: &excelize.Alignment{}}
	boxed := func(border, fill string) {
		for _, side := range []string{"left", "right", "top", "bottom"} {
			style.Border = append(style.Border, excelize.Border{Type: side, Color: border, Style: 1})
		}
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{fill}}
	}
	switch l.role {
	case title:
		style.Font.Bold, style.Font.Size = true, 14
	case stepTitle:
		style.Font.Bold = true
	case remark:
		style.Font.Color = muted
	case header:
		boxed("C5CED6", "EAF0F5")
		style.Alignment = &excelize.Alignment{Horizontal: "center", Vertical: "center", WrapText: true}
	case columnLabel:
		style.Font.Color, style.Alignment.Horizontal = muted, "center"
	case rowLabel:
		style.Font.Color, style.Alignment = muted, &excelize.Alignment{Horizontal: "right", Indent: 1}
	case datum:
		boxed("C5CED6", "FFFFFF")
		style.Alignment.Horizontal = "right"
	case answer:
		// The format stays General: under any other, a date typed by accident would pass for a number.
		boxed("B8A24A", "FFF9DB")
	}
	if l.decimals > 0 {
		style.CustomNumFmt = new("0." + strings.Repeat("0", l.decimals))
	}
	return style
}
