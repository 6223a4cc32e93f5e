package labform

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/labtoml"
	"github.com/korelat/korelat/internal/tabular"
)

// The form carries the file that it was opened from, and each item its index there. What the form does not show comes from those.
const (
	sourceKey = "source"
	originKey = "origin"
	// dropKey is ticked to leave out the parts of the file that the form does not show.
	dropKey = "drop_unshown"
)

// Empty returns a form with room for one datum and one step.
func Empty() *Item {
	form := newItem("")
	form.fields["id"] = "lab"
	form.add(labtoml.DataPart)
	form.add(labtoml.StepPart)
	form.renumber()
	return form
}

// Open fills a form from a lab file, whose formulas may have faults. The error is a *labtoml.Fault.
func Open(data []byte, language string) (*Item, error) {
	file, err := labtoml.Read(data)
	if err != nil {
		return nil, err
	}
	text, err := tabular.Decode(data)
	if err != nil {
		return nil, err
	}
	// It is the UTF-8 that is kept, so that must be within the limit too.
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	if file, err = labtoml.Read([]byte(text)); err != nil {
		return nil, err
	}
	form := newItem("")
	form.fields[sourceKey] = text
	binder{Item: form, language: language, filling: true}.file(&file)
	form.renumber()
	return form, nil
}

// A Checked form is a lab file, unless it has faults.
type Checked struct {
	// File is the very text that the form was opened from, comments and all, until something is changed.
	File    string
	IsSound bool
	// HasUnshown says that the form was opened from a file with parts that it has no fields for.
	HasUnshown bool
}

// Check makes a lab file of the form, and puts each fault and each step's result on its item.
func (it *Item) Check(language string) Checked {
	source, _ := labtoml.Read([]byte(it.fields[sourceKey])) // Open has read it; with none, nothing is kept
	file := labtoml.File{
		ID: source.ID, Title: source.Title, Task: source.Task,
		Require: source.Require, Hidden: source.Hidden, Data: source.Data, Steps: source.Steps,
	}
	unchanged := source.Bytes()
	checked := Checked{HasUnshown: !bytes.Equal(file.Bytes(), unchanged)}
	if it.Get(dropKey) == "" {
		file = source
	}
	binder{Item: it, language: language}.file(&file)
	if checked.File = string(file.Bytes()); checked.File == string(unchanged) {
		checked.File = cmp.Or(it.fields[sourceKey], checked.File)
	}
	preview := grader.PreviewLab([]byte(checked.File))
	for _, wrong := range preview.Faults {
		it.place(wrong)
	}
	for _, step := range it.filled[labtoml.StepPart] {
		if result, ok := preview.Steps[step.Get("id")]; ok && step.faults["id"] == nil && step.faults["formula"] == nil {
			step.Result = &result
		}
	}
	checked.IsSound = !it.HasFault()
	return checked
}

func (b binder) file(f *labtoml.File) {
	b.line("id", &f.ID)
	b.phrase("title", &f.Title, oneLine)
	b.phrase("task", &f.Task, strings.TrimSpace)
	bindList(b, requireList, &f.Require, binder.formula)
	bindList(b, labtoml.HiddenPart, &f.Hidden, func(b binder, h *labtoml.Hidden) {
		b.line("id", &h.ID)
		b.text("simulate", &h.Simulate)
	})
	bindList(b, labtoml.DataPart, &f.Data, binder.datum)
	bindList(b, labtoml.StepPart, &f.Steps, binder.step)
}

func (b binder) formula(text *string) { b.text("formula", text) }

func (b binder) described(d *labtoml.Described) {
	b.line("id", &d.ID)
	b.phrase("title", &d.Title, oneLine)
	b.line("symbol", &d.Symbol)
	b.bind(texts{"unit": unitShown(d.Unit, b.language)}, func() { d.Unit = unitInFile(b.Get("unit")) })
	b.labels("labels", &d.Labels)
	b.labels("columns", &d.Columns)
	b.whole("decimals", &d.Decimals)
}

func (b binder) datum(d *labtoml.Datum) {
	// How a datum varies is said in terms of its example and unit, so a change to either says it anew.
	shown := variationShown(*d)
	if b.language == "uk" {
		for _, key := range []string{"from", "to", "spread"} {
			shown[key] = strings.Replace(shown[key], ".", ",", 1)
		}
	}
	shown["example"], shown["unit"] = valueShown(d.Example), unitShown(d.Unit, b.language)
	b.described(&d.Described)
	b.bind(texts{"example": shown["example"]}, func() { d.Example = b.Example() })
	b.bind(shown, func() { d.Simulate = b.variation(*d) })
}

func (b binder) step(s *labtoml.Step) {
	b.described(&s.Described)
	b.phrase("hint", &s.Hint, oneLine)
	b.phrase("why", &s.Why, oneLine)
	b.formula(&s.Formula)
	b.whole("significant", &s.Significant)
	b.line("tolerance", &s.Tolerance)
	b.text("applies", &s.Applies)
	b.line("choice", &s.Choice)
	b.flag("optional", &s.Optional)
	b.flag("unasked", &s.Unasked)
	bindList(b, alsoList, &s.Also, binder.formula)
	bindList(b, mistakesList, &s.Mistakes, func(b binder, m *labtoml.Mistake) {
		b.formula(&m.Formula)
		b.phrase("says", &m.Says, oneLine)
	})
	if s.Decimals != nil && s.Significant != nil && !b.filling {
		b.fail("significant", "задайте або знаки після коми, або значущі цифри", "give either decimals or significant digits")
	}
}
