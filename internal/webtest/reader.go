package webtest

import (
	"regexp"

	"github.com/chromedp/chromedp"
)

// Shown finds the first visible field, button, link or summary whose label starts with a text, and returns a selector for it.
func (b *Browser) Shown(label string) string {
	b.t.Helper()
	b.Wait(`document.readyState === "complete"`)
	found := Eval[bool](b, `(() => {
		document.querySelector("[data-shown]")?.removeAttribute("data-shown");
		const labelOf = e => e.getAttribute("aria-label") ?? (e.labels?.[0] ?? e).textContent;
		const found = [...document.querySelectorAll("main :is(input, select, textarea, button, a, summary)")].find(e =>
			e.offsetParent && labelOf(e).trim().replace(/\s+/g, " ").startsWith(`+quote(label)+`));
		found?.setAttribute("data-shown", "");
		return !!found })()`)
	if !found {
		b.t.Fatalf("%s shows nothing labelled %q:\n%.1500s", b.Path(), label, b.Text("main"))
	}
	return "[data-shown]"
}

// Print returns the page as a PDF on A4. If KORELAT_SCREENSHOTS names a folder, it saves it there as NAME.pdf.
func (b *Browser) Print(name string) []byte {
	b.t.Helper()
	b.Wait(`document.readyState === "complete"`)
	pdf := run(b, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
	b.Keep(name+".pdf", pdf)
	return pdf
}

var pdfPage = regexp.MustCompile(`/Type\s*/Page\b`)

// PageCount counts the pages of a PDF from Chromium or LibreOffice.
func PageCount(pdf []byte) int { return len(pdfPage.FindAll(pdf, -1)) }

// Picture returns an element as it is drawn, in PNG.
func (b *Browser) Picture(selector string) []byte {
	b.t.Helper()
	return run(b, chromedp.Screenshot(chromedp.CSS(selector)))
}
