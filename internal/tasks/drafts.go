package tasks

import (
	"context"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

const (
	// maxCellLength, in characters, is above the marker's limit, so a cell that is cut short stays unreadable.
	maxCellLength = 200
	// maxEditTime keeps times exact in JavaScript.
	maxEditTime = 1 << 52
)

// CellName names a cell in forms and drafts. Rows and columns count from 0.
func CellName(step string, row, col int) string {
	return string(appendCellName(make([]byte, 0, 32), step, row, col))
}

func appendCellName(name []byte, step string, row, col int) []byte {
	name = strconv.AppendInt(append(append(name, step...), '.'), int64(row), 10)
	return strconv.AppendInt(append(name, '.'), int64(col), 10)
}

// Edits turns a sheet in its steps' shapes into edits with no time.
func Edits(sheet grader.Sheet) store.Draft {
	edits := store.Draft{}
	for id, rows := range sheet {
		for i, row := range rows {
			for j, text := range row {
				edits[CellName(id, i, j)] = store.Edit{Text: text}
			}
		}
	}
	return edits
}

// SheetOf lays cells out in the shapes of a worksheet's steps.
func SheetOf(worksheet *grader.Worksheet, cell func(name string) string) grader.Sheet {
	// The names share an allocation, as every submission makes hundreds.
	var names strings.Builder
	names.Grow(1 << 10)
	sheet := worksheet.Arranged(nil)
	for id, rows := range sheet {
		for i, row := range rows {
			for j := range row {
				start := names.Len()
				names.Write(appendCellName(make([]byte, 0, 32), id, i, j))
				row[j] = cell(names.String()[start:])
			}
		}
	}
	return sheet
}

// Work is where a student stands with a sheet.
type Work struct {
	// Cells are the last attempt's, under whatever has been typed since.
	Cells store.Draft
	// Last is the last attempt, with as much of its mark as the actor may see, or nil.
	Last *store.Marked
}

// Work returns what the next attempt starts from. A draft is its student's alone: a teacher gets the last attempt.
// The task must be one that Task returned to this actor.
func (s *Service) Work(ctx context.Context, actor access.Actor, task Task) (Work, error) {
	work, err := s.lastAttempt(ctx, task)
	if err != nil || actor.ID != task.Task.StudentID {
		return work, err
	}
	draft, err := s.store.Draft(ctx, task.Task.ID)
	keepLater(work.Cells, draft)
	return work, err
}

func (s *Service) lastAttempt(ctx context.Context, task Task) (Work, error) {
	work := Work{Cells: store.Draft{}}
	if task.Task.LastSubmissionID == nil {
		return work, nil
	}
	last, err := s.store.Submission(ctx, *task.Task.LastSubmissionID)
	if err != nil {
		return work, err
	}
	last.Mark, last.Sheet = visibleMark(last.Mark, task.Feedback), task.Worksheet.Arranged(last.Sheet)
	work.Last = &last
	for name, edit := range Edits(last.Sheet) {
		if edit.Text != "" {
			work.Cells[name] = store.Edit{Text: edit.Text, At: last.ArrivedAt.UnixMilli()}
		}
	}
	return work, nil
}

// SaveDraft merges edits into the draft and returns the work as it then stands. For each cell the later edit
// wins, in whatever order tabs and devices deliver them. An edit with no time is later than any other.
// The task must be one that Task returned to this actor.
func (s *Service) SaveDraft(ctx context.Context, actor access.Actor, task Task, edits store.Draft) (Work, error) {
	if err := actor.Require(actor.ID == task.Task.StudentID); err != nil {
		return Work{}, err
	}
	if edits = TidyEdits(task.Worksheet, edits); len(edits) == 0 {
		return s.Work(ctx, actor, task)
	}
	if task.Course.Archived {
		return Work{}, fault.ErrArchived
	}
	work, err := s.lastAttempt(ctx, task)
	if err != nil {
		return work, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		draft, err := tx.LockDraft(ctx, task.Task.ID)
		if err != nil {
			return err
		}
		for name, edit := range edits {
			if edit.At == 0 {
				edits[name] = store.Edit{Text: edit.Text, At: max(s.now().UnixMilli(), draft[name].At+1, work.Cells[name].At+1)}
			}
		}
		keepLater(draft, edits)
		keepLater(work.Cells, draft)
		return tx.SetDraft(ctx, task.Task.ID, draft)
	})
	return work, err
}

func keepLater(cells, edits store.Draft) {
	for name, edit := range edits {
		if edit.At >= cells[name].At {
			cells[name] = edit
		}
	}
}

// StepOf finds the step that has a cell of this name.
func StepOf(steps []grader.Step, name string) (step *grader.Step, found bool) {
	for i := range steps {
		step = &steps[i]
		if place, here := strings.CutPrefix(name, step.ID+"."); here {
			first, second, _ := strings.Cut(place, ".")
			row, _ := strconv.Atoi(first) // what is no number does not give the name back
			col, _ := strconv.Atoi(second)
			if row >= 0 && row < step.Rows && col >= 0 && col < step.Cols && name == CellName(step.ID, row, col) {
				return step, true
			}
		}
	}
	return nil, false
}

// TidyEdits keeps the edits to cells that the worksheet has, and bounds each.
func TidyEdits(worksheet *grader.Worksheet, edits store.Draft) store.Draft {
	steps, tidy := worksheet.Steps(), make(store.Draft, len(edits))
	for name, edit := range edits {
		if _, known := StepOf(steps, name); known {
			text := []rune(edit.Text)
			tidy[name] = store.Edit{Text: string(text[:min(len(text), maxCellLength)]), At: min(max(edit.At, 0), maxEditTime)}
		}
	}
	return tidy
}
