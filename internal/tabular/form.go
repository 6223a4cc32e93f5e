package tabular

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// A Form is a ruled table that prints on one A4 page, with lines of text above and below it.
type Form struct {
	Name         string
	Title, Notes []string
	// Rows start with the headings.
	Rows [][]string
}

// WriteForms writes a workbook with a sheet for each form. Cells are treated as in WriteXLSX.
func WriteForms(w io.Writer, forms ...Form) error {
	return writeBook(w, forms, func(form Form) string { return form.Name }, writeForm)
}

func writeForm(styles styleSet, name string, form Form) error {
	if err := fitPage(styles.book, name, "portrait", 1); err != nil {
		return err
	}
	stream, err := styles.book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	for i, width := range wrappedWidths(form.Rows) {
		// Every spare character makes the printed type smaller.
		if err := stream.SetColWidth(i+1, i+1, float64(width-2)); err != nil {
			return err
		}
	}
	lines := func(texts []string) [][]string { return slices.Collect(slices.Chunk(texts, 1)) }
	head := len(form.Title) + 1
	for i, row := range slices.Concat(lines(form.Title), [][]string{nil}, form.Rows, [][]string{nil}, lines(form.Notes)) {
		style := cellStyle{bold: i == 0 || i == head, wrapped: i == head, ruled: i >= head && i < head+len(form.Rows)}
		cells := make([]any, len(row))
		for j, text := range row {
			if cells[j], err = styles.cell(text, style); err != nil {
				return err
			}
		}
		if err := stream.SetRow("A"+strconv.Itoa(i+1), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// fitPage scales a sheet to one A4 page across, and to so many pages down, or to any number for 0.
func fitPage(book *excelize.File, name, orientation string, pagesDown int) error {
	if err := book.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}); err != nil {
		return err
	}
	const a4, margin = 9, 0.4 // Excel's number for the paper, and inches
	if err := book.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{
		Left: new(margin), Right: new(margin), Top: new(margin), Bottom: new(margin),
	}); err != nil {
		return err
	}
	return book.SetPageLayout(name, &excelize.PageLayoutOptions{
		Size: new(a4), Orientation: &orientation, FitToWidth: new(1), FitToHeight: &pagesDown,
	})
}

// wrappedWidths is columnWidths where a heading needs room only for its longest word.
func wrappedWidths(rows [][]string) []int {
	if len(rows) == 0 {
		return nil
	}
	words := make([]string, len(rows[0]))
	for i, heading := range rows[0] {
		words[i] = slices.MaxFunc(append(strings.Fields(heading), ""), func(a, b string) int {
			return utf8.RuneCountInString(a) - utf8.RuneCountInString(b)
		})
	}
	return columnWidths(slices.Concat([][]string{words}, rows[1:]))
}
