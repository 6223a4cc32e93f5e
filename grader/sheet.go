package grader

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// MaxSheetBytes is the largest JSON sheet that ParseSheet reads.
const MaxSheetBytes = 4 << 20

// A Sheet is a student's answers, by step id. A step that is absent is blank.
type Sheet map[string]Value

// A Value is one step's cells as typed, a list of rows. The empty string is a
// blank cell. A vector may be one row or one column.
//
// In JSON it is a cell, a list of cells or a list of rows, and a cell is text,
// a number, a boolean or null. A number keeps the digits it was written with.
type Value [][]string

// ParseSheet reads {"values": {STEP: VALUE}}. Other top-level keys are ignored.
func ParseSheet(data []byte) (Sheet, error) {
	if len(data) > MaxSheetBytes {
		return nil, fmt.Errorf("the sheet is larger than %d MB", MaxSheetBytes>>20)
	}
	const form = `a sheet is JSON of the form {"values": {"STEP": VALUE}}`
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, errors.New("the file is empty; " + form)
	}
	var syntax *json.SyntaxError
	if !json.Valid(data) && errors.As(json.Unmarshal(data, new(struct{})), &syntax) {
		before := data[:min(int(syntax.Offset), len(data))]
		line, column := bytes.Count(before, []byte("\n"))+1, len(before)-bytes.LastIndexByte(before, '\n')-1
		return nil, fmt.Errorf("line %d, column %d: %w; %s", line, column, syntax, form)
	}
	text := newJSONText(data)
	for isObject := text.take('{'); isObject && text.more('}'); text.raw() {
		if cellText(text.raw()) == "values" && text.take('{') {
			sheet := make(Sheet, 24)
			for text.more('}') {
				id := cellText(text.raw())
				sheet[id] = text.value()
			}
			return sheet, nil
		}
	}
	return nil, errors.New(`there is no "values" object; ` + form)
}

// UnmarshalJSON reads a cell, a list of cells or a list of rows. Anything nested
// deeper is kept as text, which the marker then reports as unreadable.
func (v *Value) UnmarshalJSON(data []byte) error {
	if !json.Valid(data) {
		return errors.New("a step's value is not valid JSON")
	}
	*v = newJSONText(data).value()
	return nil
}

// CheckSteps reports the sheet's steps that the worksheet does not have. Mark passes over them, so a misspelt id would be a blank step.
func (w *Worksheet) CheckSteps(sheet Sheet) error {
	unknown := slices.DeleteFunc(slices.Sorted(maps.Keys(sheet)), func(id string) bool { return w.index(id) >= 0 })
	if len(unknown) == 0 {
		return nil
	}
	return fmt.Errorf("%s has no step %.200q; its steps are %s", w.lab.ID, unknown[:min(len(unknown), maxDetails)], strings.Join(w.StepIDs(), ", "))
}
