package labform

import (
	"maps"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/labtoml"
)

// A Fault is a mistake in a field.
type Fault struct {
	Cause grader.Text
	// For one in a formula, Marked has the faulty characters, and Before and After some of those around them.
	Before, Marked, After string
}

// fail keeps a field's first fault. The empty key stands for the item as a whole.
func (it *Item) fail(key, uk, en string) { it.note(key, &Fault{Cause: grader.Text{UK: uk, EN: en}}) }

func (it *Item) note(key string, fault *Fault) {
	if it.faults[key] == nil {
		it.faults[key] = fault
	}
}

func faultOf(wrong *grader.LabFileError) *Fault {
	const around = 40
	fault, text := &Fault{Cause: wrong.Cause}, []rune(wrong.Formula)
	if len(text) == 0 {
		return fault
	}
	from, to := min(wrong.From, len(text)), min(max(wrong.From, wrong.To), len(text))
	fault.Before, fault.Marked = string(text[max(0, from-around):from]), string(text[from:to])
	fault.After = string(text[to:min(len(text), to+around)])
	if from == to {
		fault.Marked = "…"
	}
	return fault
}

// place puts a fault of the form's file on the field that it came from. One in what the form does not show names its own place.
func (it *Item) place(wrong *grader.LabFileError) {
	item := it
	if items := it.filled[wrong.Part]; wrong.Index < len(items) {
		item = items[wrong.Index]
	} else if wrong.Part != "" {
		it.fail("", wrong.UK, wrong.EN)
		return
	}
	for _, entry := range item.filled[wrong.Key] {
		if entry.list != labtoml.StepPart && entry.list != labtoml.DataPart && oneLine(entry.Get("formula")) == oneLine(wrong.Formula) {
			entry.note("formula", faultOf(wrong))
			return
		}
	}
	if wrong.Key == "simulate" && item.list == labtoml.DataPart && item.Get(varyKey) != byFormula {
		item.note(varyKey, &Fault{Cause: wrong.Cause}) // the form wrote that formula, and does not show it
		return
	}
	_, isField := item.fields[wrong.Key]
	if _, isPhrase := item.fields[wrong.Key+"_uk"]; isField || isPhrase || item.Most(wrong.Key) > 0 {
		item.note(wrong.Key, faultOf(wrong))
	} else {
		item.fail("", wrong.UK, wrong.EN)
	}
}

// each visits the item and all within it.
func (it *Item) each(visit func(*Item)) {
	visit(it)
	for _, list := range slices.Sorted(maps.Keys(it.lists)) {
		for _, item := range it.lists[list] {
			item.each(visit)
		}
	}
}

// HasFault looks in the item and all within it, but for the given fields.
func (it *Item) HasFault(except ...string) (found bool) {
	it.each(func(item *Item) {
		for key := range item.faults {
			found = found || item != it || !slices.Contains(except, key)
		}
	})
	return found
}

// HasFaultIn looks in the given lists.
func (it *Item) HasFaultIn(lists ...string) bool {
	return slices.ContainsFunc(lists, func(list string) bool {
		return it.faults[list] != nil || slices.ContainsFunc(it.lists[list], func(item *Item) bool { return item.HasFault() })
	})
}

// SpareUnfinished drops the faults of what has merely not been typed yet. An item that has its formula or its value is held to all.
func (it *Item) SpareUnfinished() {
	it.each(func(item *Item) {
		maps.DeleteFunc(item.faults, func(key string, _ *Fault) bool {
			typed := item.Get(key) + item.Get(key+"_uk") + item.Get(key+"_en") + item.Get("formula") + item.Get("example")
			return key != "" && typed == "" && len(item.filled[key]) == 0
		})
	})
}
