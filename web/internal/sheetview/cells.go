package sheetview

import (
	"cmp"
	"html/template"
	"net/url"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
)

// A cellWriter writes a worksheet's cells. A template would take seconds over the hundred thousand of a large network.
type cellWriter struct {
	strings.Builder
	language string
	// say returns a message that takes no values.
	say func(key string) string
}

func (w cellWriter) cell(step *Step, cell Cell) template.HTML {
	w.writeCell(step, &cell)
	return template.HTML(w.String())
}

func (w cellWriter) row(step *Step, cells []Cell) template.HTML {
	for i := range cells {
		w.write("<td>")
		if cells[i].Asked {
			w.writeCell(step, &cells[i])
		}
		w.write("</td>")
	}
	return template.HTML(w.String())
}

func (w *cellWriter) write(markup ...string) {
	for _, part := range markup {
		w.WriteString(part)
	}
}

// attribute leaves out one that has no value.
func (w *cellWriter) attribute(name, value string) {
	if value != "" {
		w.write(" ", name, `="`, escaped(value), `"`)
	}
}

func escaped(text string) string { return template.HTMLEscapeString(text) }

func (w *cellWriter) writeCell(step *Step, cell *Cell) {
	class := "cell"
	if !step.Editable {
		if class = "cell value"; cell.Mirror != "" && cell.Reading.Blank {
			class += " mirrored"
		}
	}
	if step.Lesson != nil {
		w.solved(step, cell)
		return
	}
	w.write(`<div class="`, class, `"`)
	w.attribute("data-verdict", string(cell.Verdict))
	w.write(">")
	if step.Editable {
		w.field(cell)
	} else {
		w.value(cell)
	}
	w.write("</div>")
}

func (w *cellWriter) solved(step *Step, cell *Cell) {
	tag, index := "div", strconv.Itoa(cell.Index)
	if step.Lesson.Linked {
		tag = "a"
	}
	w.write("<", tag, ` class="cell value"`)
	w.attribute("id", step.ID+"."+index)
	if step.Lesson.Linked {
		id := url.QueryEscape(step.ID)
		w.attribute("href", "?step="+id+"&cell="+index+"#step-"+id)
		if cell.Index == step.Lesson.Working.Cell.Index {
			w.attribute("aria-current", "true")
		}
	}
	w.write(">")
	w.value(cell)
	w.write("</", tag, ">")
}

func (w *cellWriter) value(cell *Cell) {
	if cell.YesNo && cell.Reading.Shown != "" {
		w.write(escaped(w.say("sheet." + cell.Reading.Shown)))
	} else {
		w.write(escaped(Decimal(cmp.Or(cell.Text, cell.Mirror), w.language)))
	}
	w.mark(cell.Verdict)
}

func (w *cellWriter) field(cell *Cell) {
	reading := ""
	if cell.YesNo {
		w.open("select", cell)
		w.write(`><option value="">—</option>`)
		for _, answer := range []string{"true", "false"} {
			w.write(`<option value="`, answer, `"`)
			if cell.Reading.Shown == answer {
				w.write(" selected")
			}
			w.write(">", escaped(w.say("sheet."+answer)), "</option>")
		}
		w.write("</select>")
	} else {
		reading = Echo(cell.Text, cell.Reading, w.language)
		w.open("input", cell)
		w.write(` value="`, escaped(cell.Text), `"`)
		w.attribute("placeholder", cell.Mirror)
		w.write(">")
	}
	if cell.Reading.Problem.In(w.language) != "" {
		reading = "?"
	}
	w.write(`<small id="about-`, escaped(cell.Name), `">`)
	w.mark(cell.Verdict)
	w.write(`<span class="reading">`, escaped(reading), "</span></small>")
}

// open starts a field's tag, and leaves it open for more attributes.
func (w *cellWriter) open(tag string, cell *Cell) {
	label, name := cell.Label, escaped(cell.Name)
	if label == "" {
		label = w.say("sheet.answer")
	}
	w.write("<", tag, ` name="`, name, `" aria-label="`, escaped(label), `" aria-describedby="about-`, name, `"`)
	if cell.At != 0 {
		w.attribute("data-at", strconv.FormatInt(cell.At, 10))
	}
	if problem := cell.Reading.Problem.In(w.language); problem != "" {
		w.write(` aria-invalid="true"`)
		w.attribute("data-problem", problem)
	}
}

func (w *cellWriter) mark(verdict grader.Verdict) {
	if verdict != "" {
		w.write(`<span class="cell-mark `, escaped(string(verdict)), `" role="img"`)
		w.attribute("aria-label", w.say("verdict."+string(verdict)))
		w.write("></span>")
	}
}
