package site

import (
	"html/template"
	"io"

	"errors"
	"net/http"
)

// ParseAllPages parses every template in both languages.
func ParseAllPages(handler http.Handler) error {
	var all error
	for _, load := range handler.(*Site).pages {
		page, err := load()
		if err == nil {
			// A partial that is missing shows when a page is first run, before its data is looked at.
			if escaping, failed := errors.AsType[*template.Error](page.Execute(io.Discard, nil)); failed {
				err = escaping
			}
		}
		all = errors.Join(all, err)
	}
	return all
}
