package netreport

import (
	"bufio"
	_ "embed"
	"html"
	"io"
	"strings"

	"github.com/korelat/korelat/internal/netfile"
)

//go:embed report.css
var style string

// HTML writes the report as one page with no script, which loads nothing. The source names the network's files.
func HTML(w io.Writer, report *netfile.Report, source, language string) error {
	d, out := document{report, language == "uk"}, page{bufio.NewWriter(w)}
	title := d.say("Зрівноважування мережі", "Network adjustment")
	out.write(`<!DOCTYPE html>`, "\n", `<html lang="`, d.say("uk", "en"), `"><head><meta charset="utf-8">`,
		`<meta name="viewport" content="width=device-width, initial-scale=1">`,
		`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`)
	out.element("title", "", title+": "+source)
	out.write("<style>\n", style, "</style></head>\n<body><main>\n")
	out.element("h1", "", title)
	out.element("p", ` class="source"`, source)
	if d.Description != "" {
		out.element("p", ` class="description"`, d.Description)
	}
	out.write(`<ul class="summary">`)
	for _, line := range d.summary() {
		out.element("li", "", line)
	}
	out.write("</ul>\n")
	out.htmlTable(d.suspectTable(), "")
	figure, legend := d.figure()
	caption := strings.Join(legend, " ")
	out.write("<figure>", figure.SVG(language, d.say("Схема мережі", "The network")))
	out.element("figcaption", "", caption)
	out.write("</figure>\n")
	for _, t := range d.tables() {
		out.htmlTable(t, d.say("підозра", "suspect"))
	}
	out.write("</main></body></html>\n")
	return out.Flush()
}

// element is the one way that text gets on the page.
func (p page) element(name, attributes, text string) {
	p.write("<", name, attributes, ">", html.EscapeString(text), "</", name, ">")
}

func (p page) htmlTable(t table, suspectMark string) {
	if len(t.rows) == 0 {
		return
	}
	p.element("h2", "", t.title)
	class := "numbers"
	if t.prose {
		class = "prose"
	}
	// A keyboard can scroll a wide table only if its frame takes the focus.
	p.write(`<div class="frame" tabindex="0" role="region" aria-label="`, t.title, `"><table class="`, class, `"><thead><tr>`)
	for _, heading := range t.header {
		p.element("th", ` scope="col"`, heading)
	}
	p.write("</tr></thead><tbody>\n")
	for _, r := range t.rows {
		if r.suspect {
			p.write(`<tr class="suspect">`)
			p.element("th", ` scope="row" title="`+suspectMark+`"`, "! "+r.cells[0])
		} else {
			p.write("<tr>")
			p.element("th", ` scope="row"`, r.cells[0])
		}
		for _, cell := range r.cells[1:] {
			p.element("td", "", cell)
		}
		p.write("</tr>\n")
	}
	p.write("</tbody></table></div>\n")
}
