package store

import (
	"encoding/json"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/korelat/korelat/grader"
)

// sheetJSON decodes as json.Marshal's text does. Reflection over a sheet's lists took half as long as marking it.
func sheetJSON(sheet grader.Sheet) []byte {
	text := append(make([]byte, 0, 2<<10), '{')
	for n, id := range slices.Sorted(maps.Keys(sheet)) {
		text = append(appendQuoted(appendComma(text, n), id), ':', '[')
		for i, row := range sheet[id] {
			text = append(appendComma(text, i), '[')
			for j, cell := range row {
				text = appendQuoted(appendComma(text, j), cell)
			}
			text = append(text, ']')
		}
		text = append(text, ']')
	}
	return append(text, '}')
}

func appendComma(text []byte, index int) []byte {
	if index == 0 {
		return text
	}
	return append(text, ',')
}

func appendQuoted(text []byte, s string) []byte {
	for _, r := range s {
		if r < ' ' || r == '"' || r == '\\' || r == utf8.RuneError {
			quoted, _ := json.Marshal(s) // text always encodes
			return append(text, quoted...)
		}
	}
	return append(append(append(text, '"'), s...), '"')
}
