// Package labform holds a lab as it is typed in a form, mistakes and all, and turns it to and from a lab file.
// It may import labtoml, reading, tabular and grader, and knows nothing of pages.
package labform

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/labtoml"
)

// An Item is a whole form, or a part of one that there may be many of. It has fields of text, and lists of further items.
type Item struct {
	// Path is empty for the form, and otherwise as in step.2.mistakes.0. Number counts from 1 within the list.
	Path   string
	Number int
	IsLast bool
	// Result is set by a check, on an item with a sound formula.
	Result *grader.StepPreview

	// list names the one that the item is in.
	list   string
	fields map[string]string
	lists  map[string][]*Item
	faults map[string]*Fault
	// filled has each list's items that are not blank, as a file has them.
	filled map[string][]*Item
}

// The lists that a file has under the same keys, and that of a function's arguments.
const (
	requireList  = "require"
	alsoList     = "also"
	mistakesList = "mistakes"
	argumentList = "argument"
)

// openKey is set on an item whose less usual fields are unfolded.
const openKey = "open"

// lists gives, for each list, the one whose items have it and how long it may be.
var lists = map[string]struct {
	within string
	most   int
}{
	labtoml.HiddenPart: {"", labtoml.MaxItems},
	labtoml.DataPart:   {"", labtoml.MaxItems},
	labtoml.StepPart:   {"", labtoml.MaxItems},
	requireList:        {"", labtoml.MaxList},
	argumentList:       {"", labtoml.MaxList},
	alsoList:           {labtoml.StepPart, labtoml.MaxList},
	mistakesList:       {labtoml.StepPart, labtoml.MaxList},
}

func newItem(list string) *Item {
	return &Item{
		list: list, fields: map[string]string{}, faults: map[string]*Fault{},
		lists: map[string][]*Item{}, filled: map[string][]*Item{},
	}
}

// Parse reads a posted form. It passes over names that no form has.
func Parse(values url.Values) *Item {
	form := newItem("")
	for name := range values {
		if item, key := form.find(name, true); item != nil {
			item.fields[key] = strings.ReplaceAll(values.Get(name), "\r\n", "\n")
		}
	}
	form.renumber()
	return form
}

// find follows a name to the item that it is in, and returns the last word. It may lengthen the lists on its way.
func (it *Item) find(name string, lengthen bool) (*Item, string) {
	words := strings.SplitN(name, ".", 3)
	if len(words) < 3 {
		return it, name
	}
	list := words[0]
	index, err := strconv.Atoi(words[1])
	if err != nil || index < 0 || index >= it.Most(list) || !lengthen && index >= len(it.lists[list]) {
		return nil, ""
	}
	for len(it.lists[list]) <= index {
		it.add(list)
	}
	return it.lists[list][index].find(words[2], lengthen)
}

func (it *Item) add(list string) *Item {
	added := newItem(list)
	it.lists[list] = append(it.lists[list], added)
	return added
}

func (it *Item) renumber() {
	for list, items := range it.lists {
		for i, item := range items {
			item.Path, item.Number, item.IsLast = it.Name(list)+"."+strconv.Itoa(i), i+1, i+1 == len(items)
			item.renumber()
		}
	}
}

// Name is that of one of the item's fields or lists, in the whole form.
func (it *Item) Name(key string) string { return strings.TrimPrefix(it.Path+"."+key, ".") }

// Get returns a field without the space around it.
func (it *Item) Get(key string) string { return strings.TrimSpace(it.fields[key]) }

// List returns one of the item's lists.
func (it *Item) List(list string) []*Item { return it.lists[list] }

// Most is how long a list may be, and zero if the item has no such list.
func (it *Item) Most(list string) int {
	if lists[list].within != it.list {
		return 0
	}
	return lists[list].most
}

// Edit does what a button says: "add LIST", or "remove", "up" or "down" and an item's path.
// It returns the item to look at next, which is nil if there is none.
func (it *Item) Edit(action string) (next *Item) {
	defer it.renumber()
	verb, name, _ := strings.Cut(action, " ")
	parent, last := it.find(name, false)
	if parent == nil {
		return nil
	}
	list, number, _ := strings.Cut(last, ".")
	items := parent.lists[list]
	if verb == "add" && len(items) < parent.Most(list) {
		if isFolded := lists[list].within != "" || list == requireList || list == labtoml.HiddenPart; isFolded {
			parent.fields[openKey] = "on"
		}
		return parent.add(list)
	}
	i, err := strconv.Atoi(number)
	if err != nil || i < 0 || i >= len(items) {
		return nil
	}
	if verb == "remove" {
		parent.lists[list] = slices.Delete(items, i, i+1)
		return nil
	}
	j := min(max(i+map[string]int{"up": -1, "down": 1}[verb], 0), len(items)-1)
	items[i], items[j] = items[j], items[i]
	return items[j]
}

// IsBlank says that nothing is typed in the item.
func (it *Item) IsBlank() bool {
	for key := range it.fields {
		if it.Get(key) != "" && key != originKey && key != varyKey && key != openKey {
			return false
		}
	}
	for _, items := range it.lists {
		if slices.ContainsFunc(items, func(item *Item) bool { return !item.IsBlank() }) {
			return false
		}
	}
	return true
}

// A Field is what a page needs to show one.
type Field struct {
	Name, Value string
	Fault       *Fault
}

// Field returns a field as typed. For a list it has only the name and the fault.
func (it *Item) Field(key string) Field { return Field{it.Name(key), it.fields[key], it.faults[key]} }

// Rows is how many lines a box for the field should have.
func (f Field) Rows(least int) int {
	const most = 8
	return min(max(least, 1+strings.Count(f.Value, "\n")), most)
}

// Phrase returns the fields of a text in the page's language, and in the other.
// A text in one language serves for both, so it always stands first.
func (it *Item) Phrase(key, language string) [2]Field {
	first, second := it.Field(key+"_uk"), it.Field(key+"_en")
	if language != "uk" {
		first, second = second, first
	}
	if first.Fault = it.faults[key]; first.Value == "" {
		first.Value, second.Value = second.Value, ""
	}
	return [2]Field{first, second}
}
