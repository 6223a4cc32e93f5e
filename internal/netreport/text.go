package netreport

import (
	"bufio"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/korelat/korelat/internal/netfile"
)

// Text writes the report for a terminal. The language is "uk" or "en".
func Text(w io.Writer, report *netfile.Report, language string) error {
	d, out := document{report, language == "uk"}, page{bufio.NewWriter(w)}
	if d.Description != "" {
		for line := range strings.SplitSeq(d.Description, "\n") {
			out.write(printable(line), "\n")
		}
		out.write("\n")
	}
	for _, line := range d.summary() {
		out.write(printable(line), "\n")
	}
	for _, t := range d.tables() {
		if len(t.rows) > 0 {
			out.textTable(t, d.say("  підозра", "  suspect"))
		}
	}
	return out.Flush()
}

// A page keeps the first error in writing until it is flushed.
type page struct{ *bufio.Writer }

func (p page) write(parts ...string) {
	for _, part := range parts {
		_, _ = p.WriteString(part)
	}
}

// printable keeps a file's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func (p page) textTable(t table, suspectMark string) {
	// One long name must not widen every row.
	const widest = 60
	rows := append([]row{{cells: t.header}}, t.rows...)
	widths := make([]int, len(t.header))
	for _, r := range rows {
		for i, cell := range r.cells {
			widths[i] = min(max(widths[i], utf8.RuneCountInString(cell)), widest)
		}
	}
	spaces := strings.Repeat(" ", widest)
	p.write("\n")
	for _, r := range rows {
		for i, cell := range r.cells {
			padding := spaces[:max(widths[i]-utf8.RuneCountInString(cell), 0)]
			if t.prose && i == len(r.cells)-1 {
				padding = ""
			}
			p.write("  ", padding, printable(cell))
		}
		if r.suspect {
			p.write(suspectMark)
		}
		p.write("\n")
	}
}
