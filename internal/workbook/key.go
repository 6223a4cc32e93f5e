package workbook

import (
	"github.com/xuri/excelize/v2"

	"github.com/korelat/korelat/grader"
)

// WriteKey returns a worksheet's LiveKey as a workbook. It holds the answers: give it to teachers only.
func WriteKey(rows [][]grader.LiveCell, language string) ([]byte, error) {
	return write(Options{Language: language}, func(w *writer) {
		w.sheet = w.say("Розв’язок", "Solution")
		w.check(w.book.SetSheetName(w.book.GetSheetName(0), w.sheet))
		w.check(w.book.SetSheetProps(w.sheet, &excelize.SheetPropsOptions{DefaultColWidth: new(15.0)}))
		w.check(w.book.SetColWidth(w.sheet, "A", "A", 48))
		w.check(w.book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
		for i, row := range rows {
			for j, cell := range row {
				w.liveCell(j+1, i+1, cell)
			}
		}
	})
}

// liveCell saves the value beside its formula, for viewers that calculate nothing.
func (w *writer) liveCell(column, row int, cell grader.LiveCell) {
	l := look{role: remark}
	switch {
	case cell.IsData:
		l = look{answer, cell.Decimals}
	case cell.IsNumber:
		l = look{datum, cell.Decimals}
	case cell.IsHeading && column > 1:
		l.role = columnLabel
	case cell.IsHeading:
		l.role = stepTitle
	case column == 1 && cell.Label.In(w.Language) != "" && len(cell.Label.EN) <= longestRowLabel:
		l.role = rowLabel
	}
	address := w.styled(column, row, l)
	if cell.IsNumber {
		w.check(w.book.SetCellFloat(w.sheet, address, cell.Number, -1, 64))
	} else if text := cell.Label.In(w.Language); text != "" && cell.Formula == "" {
		w.check(w.book.SetCellStr(w.sheet, address, text))
	}
	if cell.Formula != "" {
		w.check(w.book.SetCellFormula(w.sheet, address, cell.Formula))
	}
}

// longestRowLabel, in bytes, tells a row's label from a sentence, which is set to the left and runs on.
const longestRowLabel = 40
