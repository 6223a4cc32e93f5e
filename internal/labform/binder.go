package labform

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/korelat/korelat/internal/labtoml"
)

// A binder pairs an item's fields with a part of a file, so that one description serves both ways.
// It either fills the fields, or changes the file where they differ from what it would have filled in.
// So a value that a field cannot hold exactly is kept until somebody types over it.
type binder struct {
	*Item
	language string
	filling  bool
}

// texts are fields by their keys.
type texts map[string]string

func (b binder) bind(shown texts, change func()) {
	if b.filling {
		maps.Copy(b.fields, shown)
		return
	}
	isChanged := false
	for key, text := range shown {
		isChanged = isChanged || b.Get(key) != text
		if _, sent := b.fields[key]; !sent {
			b.fields[key] = "" // a fault can then be placed on it
		}
	}
	if isChanged {
		change()
	}
}

func bindList[T any](b binder, list string, values *[]T, bind func(binder, *T)) {
	if b.filling {
		for i := range *values {
			item := b.add(list)
			item.fields[originKey] = strconv.Itoa(i)
			bind(binder{item, b.language, true}, &(*values)[i])
		}
		return
	}
	origins := *values
	*values, b.filled[list] = nil, slices.DeleteFunc(slices.Clone(b.lists[list]), (*Item).IsBlank)
	for _, item := range b.filled[list] {
		var value T
		if i, err := strconv.Atoi(item.Get(originKey)); err == nil && i >= 0 && i < len(origins) {
			value = origins[i]
		}
		bind(binder{Item: item, language: b.language}, &value)
		*values = append(*values, value)
	}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func (b binder) line(key string, value *string) {
	b.bind(texts{key: oneLine(*value)}, func() { *value = b.Get(key) })
}

func (b binder) text(key string, value *string) {
	b.bind(texts{key: *value}, func() { *value = b.Get(key) })
}

func (b binder) phrase(key string, value *labtoml.Text, fit func(string) string) {
	uk, en := key+"_uk", key+"_en"
	shown := texts{uk: fit(value.UK), en: fit(value.EN)}
	if value.UK == value.EN {
		shown[en] = ""
	}
	b.bind(shown, func() { *value = b.phraseTyped(key) })
}

func (it *Item) phraseTyped(key string) labtoml.Text {
	uk, en := it.Get(key+"_uk"), it.Get(key+"_en")
	return labtoml.Text{UK: cmp.Or(uk, en), EN: cmp.Or(en, uk)}
}

func (b binder) flag(key string, value *bool) {
	b.bind(texts{key: map[bool]string{true: "on"}[*value]}, func() { *value = b.Get(key) != "" })
}

func (b binder) whole(key string, value **int) {
	shown := texts{key: ""}
	if *value != nil {
		shown[key] = strconv.Itoa(**value)
	}
	b.bind(shown, func() {
		number, err := strconv.Atoi(strings.Replace(b.Get(key), "−", "-", 1))
		if *value = nil; err == nil {
			*value = &number
		} else if b.Get(key) != "" {
			b.fail(key, "тут має бути ціле число", "this must be a whole number")
		}
	})
}

func (b binder) labels(key string, value *[]string) {
	b.bind(texts{key: oneLine(strings.Join(*value, "; "))}, func() { *value = cellsOf(b.Get(key)) })
}
