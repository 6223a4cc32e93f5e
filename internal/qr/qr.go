// Package qr draws QR codes as inline SVG. It imports nothing of ours.
package qr

import (
	"fmt"
	"html"
	"html/template"
	"strings"

	goqr "github.com/piglig/go-qr"
)

// quietZone is the white border that the standard asks for, in modules.
const quietZone = 4

// SVG draws the code of a text of up to about 2,300 bytes. The label is read out in its place.
func SVG(text, label string) (template.HTML, error) {
	code, err := goqr.EncodeText(text, goqr.Medium)
	if err != nil {
		return "", err
	}
	var dark strings.Builder
	for y := range code.Size() {
		for x := 0; x < code.Size(); x++ {
			from := x
			for x < code.Size() && code.Module(x, y) {
				x++
			}
			if x > from {
				fmt.Fprintf(&dark, "M%d %dh%dv1h-%[3]dz", from+quietZone, y+quietZone, x-from)
			}
		}
	}
	const svg = `<svg class="qr" viewBox="0 0 %d %[1]d" shape-rendering="crispEdges" role="img" aria-label="%s">` +
		`<rect width="100%%" height="100%%" fill="#fff"/><path d="%s"/></svg>`
	return template.HTML(fmt.Sprintf(svg, code.Size()+2*quietZone, html.EscapeString(label), dark.String())), nil
}
