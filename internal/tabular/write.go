package tabular

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// The media types of what this package writes.
const (
	CSVType  = "text/csv; charset=utf-8"
	XLSXType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
)

var (
	// decimal has no leading zeros: 007 is an identifier, not a number.
	decimal  = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?$`)
	exponent = regexp.MustCompile(`^-?\d(\.\d+)?[eE][-+]\d{1,2}$`)
	// signedFigures, such as the angle -0 12 30 or a lone dash, cannot call anything.
	signedFigures = regexp.MustCompile(`^[-+][\d.°′″ ]*$`)
	// figures is text that Excel would turn into a number, a date or a time.
	figures = regexp.MustCompile(`^[-+]?\d[-\d./:°′″ eE]*$`)
)

// isNumber says whether a spreadsheet can hold the cell as a number. A long run of digits is an identifier.
func isNumber(cell string) bool {
	return decimal.MatchString(cell) && (len(cell) <= 11 || strings.Contains(cell, ".") && len(cell) < 40) || exponent.MatchString(cell)
}

func startsFormula(cell string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(cell, " \n"))
	return strings.ContainsRune("=+-@\t\r＝＋－＠", first)
}

// WriteCSV writes plain UTF-8 with commas and decimal points, for programs such as Moodle.
// Text that a spreadsheet would run gets an apostrophe in front, which Read takes off.
func WriteCSV(w io.Writer, rows [][]string) error {
	return writeCSV(csv.NewWriter(w), rows, func(cell string) string {
		if startsFormula(cell) && !isNumber(cell) && !signedFigures.MatchString(cell) {
			return "'" + cell
		}
		return cell
	})
}

// WriteExcelCSV writes what Excel with Ukrainian settings opens by a double click: a byte-order
// mark, semicolons and decimal commas. Text such as 007 or 3-12 is kept from becoming a number or a date.
func WriteExcelCSV(w io.Writer, rows [][]string) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	writer := csv.NewWriter(w)
	writer.Comma, writer.UseCRLF = ';', true
	return writeCSV(writer, rows, func(cell string) string {
		switch {
		case isNumber(cell):
			return strings.Replace(cell, ".", ",", 1)
		case figures.MatchString(cell):
			return `="` + cell + `"`
		case startsFormula(cell):
			return "'" + cell
		}
		return cell
	})
}

func writeCSV(writer *csv.Writer, rows [][]string, guard func(string) string) error {
	for _, row := range rows {
		guarded := make([]string, len(row))
		for i, cell := range row {
			guarded[i] = guard(cell)
		}
		if err := writer.Write(guarded); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}

// WriteXLSX writes a workbook. A cell such as -1.50 becomes a number shown with the same decimals,
// and all else text. Each sheet's first row is bold and stays in view. Names are made valid and distinct.
func WriteXLSX(w io.Writer, sheets ...Sheet) error {
	return writeBook(w, sheets, func(sheet Sheet) string { return sheet.Name }, writeSheet)
}

func writeBook[T any](w io.Writer, sheets []T, nameOf func(T) string, write func(styleSet, string, T) error) error {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	styles, taken := styleSet{book: book, ids: map[cellStyle]int{}}, map[string]bool{}
	for i, sheet := range sheets {
		name := sheetName(nameOf(sheet), taken)
		var err error
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), name)
		} else {
			_, err = book.NewSheet(name)
		}
		if err == nil {
			err = write(styles, name, sheet)
		}
		if err != nil {
			return fmt.Errorf("writing sheet %q: %w", name, err)
		}
	}
	return book.Write(w)
}

func sheetName(wanted string, taken map[string]bool) string {
	letters := []rune(strings.Map(func(r rune) rune {
		if r < ' ' || r > 0xffff || strings.ContainsRune(`:\/?*[]'`, r) {
			return ' '
		}
		return r
	}, wanted))
	base := strings.TrimSpace(string(letters[:min(len(letters), 25)]))
	name := base
	for n := 1; name == "" || taken[strings.ToLower(name)]; n++ {
		name = strings.TrimSpace(fmt.Sprintf("%s (%d)", base, n))
	}
	taken[strings.ToLower(name)] = true
	return name
}

func writeSheet(styles styleSet, name string, sheet Sheet) error {
	widths := columnWidths(sheet.Rows)
	if sheet.FitWidth {
		widths = wrappedWidths(sheet.Rows)
		if err := fitPage(styles.book, name, "landscape", 0); err != nil {
			return err
		}
		head := excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: "'" + name + "'!$1:$1", Scope: name}
		if err := styles.book.SetDefinedName(&head); err != nil {
			return err
		}
	}
	stream, err := styles.book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	for i, width := range widths {
		if err := stream.SetColWidth(i+1, i+1, float64(width)); err != nil {
			return err
		}
	}
	if err := stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	for i, row := range sheet.Rows {
		cells := make([]any, len(row))
		for j, text := range row {
			if cells[j], err = styles.cell(text, cellStyle{bold: i == 0, wrapped: i == 0 && sheet.FitWidth}); err != nil {
				return err
			}
		}
		if err := stream.SetRow("A"+strconv.Itoa(i+1), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

func columnWidths(rows [][]string) []int {
	var widths []int
	for _, row := range rows {
		for j, cell := range row {
			if j == len(widths) {
				widths = append(widths, 6)
			}
			// A title alone in its row may run over its neighbours.
			if len(row) > 1 {
				widths[j] = max(widths[j], min(utf8.RuneCountInString(cell)+3, 45))
			}
		}
	}
	return widths
}

type cellStyle struct {
	format               string
	bold, wrapped, ruled bool
}

type styleSet struct {
	book *excelize.File
	ids  map[cellStyle]int
}

// maxShownDecimals is the most that Excel allows in a number format.
const maxShownDecimals = 30

func (s styleSet) cell(text string, style cellStyle) (excelize.Cell, error) {
	cell := excelize.Cell{Value: text}
	style.format = "General"
	switch {
	case text == "" && !style.ruled:
		return excelize.Cell{}, nil
	case isNumber(text):
		cell.Value, _ = strconv.ParseFloat(text, 64)
		if _, decimals, found := strings.Cut(text, "."); found && len(decimals) <= maxShownDecimals && decimal.MatchString(text) {
			style.format = "0." + strings.Repeat("0", len(decimals))
		}
	case startsFormula(text) || figures.MatchString(text):
		// The text format keeps it text even after the cell is edited.
		style.format = "@"
	}
	id, known := s.ids[style]
	if !known {
		var err error
		look := excelize.Style{CustomNumFmt: &style.format, Font: &excelize.Font{Bold: style.bold, Family: "Calibri", Size: 11}}
		if style.wrapped {
			look.Alignment = &excelize.Alignment{WrapText: true}
		}
		if style.ruled {
			for _, side := range []string{"left", "right", "top", "bottom"} {
				look.Border = append(look.Border, excelize.Border{Type: side, Color: "000000", Style: 1})
			}
		}
		if id, err = s.book.NewStyle(&look); err != nil {
			return cell, err
		}
		s.ids[style] = id
	}
	cell.StyleID = id
	return cell, nil
}
