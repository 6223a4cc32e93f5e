package cli

import (
	"errors"

	"github.com/korelat/korelat/internal/tabular"
)

// Language is the value of a --lang flag: "en" or "uk".
type Language string

func (l *Language) String() string { return string(*l) }

// Type names the value in the help.
func (l *Language) Type() string { return "language" }

// Set refuses any other language.
func (l *Language) Set(value string) error {
	if value != "en" && value != "uk" {
		return errors.New("the languages are en and uk")
	}
	*l = Language(value)
	return nil
}

// words returns an error's text in the language, if it has one.
func (l *Language) words(err error) string {
	if both, ok := errors.AsType[*tabular.Error](err); ok && *l == "uk" {
		return both.UK
	}
	return err.Error()
}
