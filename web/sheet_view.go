package web

import (
	"slices"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A sheetView is a worksheet's steps with text in their cells. Templates get it in
// place of the worksheet, so that they cannot reach the key.
type sheetView []*stepView

type stepView struct {
	grader.Step
	Number int
	Points float64
	Grid   [][]cellView
	// Result is nil for a step that was not marked.
	Result *grader.StepResult
	// Remark is the teacher's override of Result, or nil.
	Remark *tasks.Remark
	// From are the wrong steps that this one was worked from, and Uses those that its formula reads.
	From, Uses []*stepView
	Editable   bool
	// Edited says that the cells have changed since Result.
	Edited bool
}

type cellView struct {
	Name, Label string
	store.Edit
	// Mirror is the text across the diagonal of a symmetric matrix, which stands for a blank cell.
	Mirror  string
	Reading grader.Reading
	Verdict grader.Verdict
	// Asked is false below the diagonal of a triangular scheme.
	Asked bool
	YesNo bool
}

func newSheetView(worksheet *grader.Worksheet, settings grader.Settings, cells store.Draft) sheetView {
	var sheet sheetView
	for n, step := range worksheet.Steps() {
		view := &stepView{Number: n + 1, Grid: make([][]cellView, step.Rows), Uses: sheet.find(step.Inputs...)}
		view.Step, view.Points = settings.Apply(step)
		symbol, rows, cols := mathml.Plain(step.Symbol), plainLabels(step.RowLabels, step.Rows), plainLabels(step.ColLabels, step.Cols)
		for i := range view.Grid {
			view.Grid[i] = make([]cellView, step.Cols)
			for j := range view.Grid[i] {
				name := tasks.CellName(step.ID, i, j)
				cell := cellView{Name: name, Label: symbol + rows[i] + cols[j], Edit: cells[name], Asked: !step.Upper || j >= i}
				cell.Reading, cell.YesNo = worksheet.Read(step.ID, cell.Text), step.Kind == grader.YesNo
				if step.Symmetric && i != j {
					cell.Mirror = cells[tasks.CellName(step.ID, j, i)].Text
				}
				view.Grid[i][j] = cell
			}
		}
		sheet = append(sheet, view)
	}
	return sheet
}

// plainLabels returns what each row or column adds to a cell's name.
func plainLabels(labels []string, count int) []string {
	plain := make([]string, count)
	for i, label := range labels {
		plain[i] = ", " + mathml.Plain(label)
	}
	return plain
}

func (v sheetView) find(ids ...string) []*stepView {
	var found []*stepView
	for _, step := range v {
		if slices.Contains(ids, step.ID) {
			found = append(found, step)
		}
	}
	return found
}

// showVerdicts puts a result on the cells that still hold the text that was marked.
func (v sheetView) showVerdicts(marked grader.Sheet, result grader.Result) {
	texts := tasks.Edits(marked)
	for _, stepResult := range result.Steps {
		for _, step := range v.find(stepResult.ID) {
			step.Result, step.From = &stepResult, v.find(stepResult.From...)
			for i, row := range step.Grid {
				for j, cell := range row {
					mirrorChanged := cell.Text == "" && step.Symmetric && i != j && cell.Mirror != texts[tasks.CellName(step.ID, j, i)].Text
					if cell.Text != texts[cell.Name].Text || mirrorChanged {
						step.Edited = true
					} else if !step.Editable || !cell.Reading.Blank || cell.Mirror != "" {
						row[j].Verdict = stepResult.Cell(i*step.Cols + j)
					}
				}
			}
		}
	}
}

func markedSheet(worksheet *grader.Worksheet, settings grader.Settings, sheet grader.Sheet, result grader.Result) sheetView {
	sheet = worksheet.Arranged(sheet)
	view := newSheetView(worksheet, settings, tasks.Edits(sheet))
	view.showVerdicts(sheet, result)
	return view
}

// Cells lists the cells row by row.
func (v *stepView) Cells() []cellView { return slices.Concat(v.Grid...) }

// IsMatrix says whether the step is shown as a table.
func (v *stepView) IsMatrix() bool { return v.Rows > 1 && v.Cols > 1 }

// CellLabel returns the label of a vector's cell.
func (v *stepView) CellLabel(i int) string { return vectorLabels(v.Step)[i] }

// vectorLabels are those along a step of one row or one column. The row or column itself may have a label too.
func vectorLabels(step grader.Step) []string {
	if step.Cols > 1 {
		return step.ColLabels
	}
	return step.RowLabels
}

// IsBlank says that no cell has any text.
func (v *stepView) IsBlank() bool {
	return !slices.ContainsFunc(v.Grid, func(row []cellView) bool {
		return slices.ContainsFunc(row, func(c cellView) bool { return !c.Reading.Blank })
	})
}

// Unreadable lists the cells that the marker cannot read.
func (v *stepView) Unreadable() (cells []cellView) {
	for _, row := range v.Grid {
		for i := range row {
			if row[i].Reading.Problem != (grader.Text{}) {
				cells = append(cells, row[i])
			}
		}
	}
	return cells
}

// A solutionView is a solved worksheet.
type solutionView struct {
	Figure grader.Figure
	Sheet  sheetView
	// Conditions name the rows of A, in a lab made from a teacher's own network.
	Conditions []grader.Text
}

func newSolution(worksheet *grader.Worksheet, settings grader.Settings) solutionView {
	return solutionView{worksheet.Solved(), newSheetView(worksheet, settings, tasks.Edits(worksheet.Solution())), worksheet.Conditions()}
}

// A statementView is the task as it is set.
type statementView struct {
	Paragraphs []string
	Figure     grader.Figure
	Tables     []grader.DataTable
}

func newStatement(lab *grader.Lab, worksheet *grader.Worksheet, language string) statementView {
	paragraphs := strings.FieldsFunc(lab.Task.In(language), func(r rune) bool { return r == '\n' })
	return statementView{paragraphs, worksheet.Figure(), worksheet.Data()}
}
