package labtoml

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Bytes writes the file so that Read gives it back.
func (f File) Bytes() []byte {
	var w writer
	w.key("format", strconv.Itoa(Format))
	w.string("id", f.ID)
	w.key("title", phrase(f.Title))
	w.key("task", phrase(f.Task))
	w.key("require", list(f.Require, quoted))
	for _, h := range f.Hidden {
		w.begin(HiddenPart, h.ID)
		w.string("simulate", h.Simulate)
	}
	for _, d := range f.Data {
		w.described(DataPart, d.Described)
		w.key("example", d.Example.written())
		w.string("simulate", d.Simulate)
	}
	for _, s := range f.Steps {
		w.step(s)
	}
	if f.Plot != nil {
		w.plot(f.Plot)
	}
	if f.Drawing != nil {
		w.drawing(f.Drawing)
	}
	return w.Bytes()
}

type writer struct{ bytes.Buffer }

// key leaves out a key with no value.
func (w *writer) key(key, value string) {
	if value != "" && value != `""` {
		fmt.Fprintf(w, "%s = %s\n", key, value)
	}
}

func (w *writer) string(key, value string) { w.key(key, quoted(value)) }

func (w *writer) whole(key string, value *int) {
	if value != nil {
		w.key(key, strconv.Itoa(*value))
	}
}

func (w *writer) begin(part, id string) {
	fmt.Fprintf(w, "\n[[%s]]\n", part)
	w.string("id", id)
}

func (w *writer) described(part string, d Described) {
	w.begin(part, d.ID)
	w.key("title", phrase(d.Title))
	w.string("symbol", d.Symbol)
	w.key("unit", phrase(d.UnitText()))
	w.key("labels", list(d.Labels, quoted))
	w.key("columns", list(d.Columns, quoted))
	w.whole("decimals", d.Decimals)
}

func (w *writer) step(s Step) {
	w.described(StepPart, s.Described)
	w.whole("significant", s.Significant)
	w.key("hint", phrase(s.Hint))
	w.key("why", phrase(s.Why))
	w.string("formula", s.Formula)
	w.key("also", list(s.Also, quoted))
	w.key("tolerance", cell(s.Tolerance))
	w.string("choice", s.Choice)
	w.string("applies", s.Applies)
	if s.Optional {
		w.key("optional", "true")
	}
	if s.Unasked {
		w.key("ask", "false")
	}
	w.key("mistakes", list(s.Mistakes, func(m Mistake) string {
		keys := "formula = " + quoted(m.Formula) + ", says = " + phrase(m.Says)
		if m.Diagnosis != "" {
			keys += ", diagnosis = " + quoted(m.Diagnosis)
		}
		return "{ " + keys + " }"
	}))
}

func quoted(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case r == '\n':
			out.WriteString(`\n`)
		case unicode.IsControl(r) || r == '\u00a0':
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

func phrase(t Text) string {
	if t.UK == t.EN || t.UK == "" || t.EN == "" {
		return quoted(cmp.Or(t.UK, t.EN))
	}
	return "{ uk = " + quoted(t.UK) + ", en = " + quoted(t.EN) + " }"
}

func list[T any](items []T, write func(T) string) string {
	if len(items) == 0 {
		return ""
	}
	written := make([]string, len(items))
	for i, item := range items {
		written[i] = write(item)
	}
	return "[" + strings.Join(written, ", ") + "]"
}

var plainNumber = regexp.MustCompile(`^(0|-?[1-9]\d{0,5}|-?(0|[1-9]\d{0,7})\.\d{1,7})$`)

// cell is a number where Read would keep its digits, and text otherwise.
func cell(text string) string {
	if plainNumber.MatchString(text) {
		return text
	}
	return quoted(text)
}

func (v Value) written() string {
	switch {
	case len(v.Rows) == 0 || len(v.Rows[0]) == 0:
		return ""
	case v.Depth == 0:
		return cell(v.Rows[0][0])
	case v.Depth == 1:
		return list(slices.Concat(v.Rows...), cell)
	}
	return list(v.Rows, func(row []string) string { return list(row, cell) })
}
