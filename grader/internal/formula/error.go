package formula

import "fmt"

// An Error says what is wrong with a formula, and where.
type Error struct {
	UK, EN string
	// From and To bound the faulty part, in characters from 0.
	From, To int
}

func (e *Error) Error() string { return fmt.Sprintf("at character %d: %s", e.From+1, e.EN) }

// A phrase is a part of a message in both languages.
type phrase struct{ uk, en string }

func word[T string | int](value T) phrase { return phrase{fmt.Sprint(value), fmt.Sprint(value)} }

func fault(uk, en string, parts ...phrase) *Error {
	inUK, inEN := make([]any, len(parts)), make([]any, len(parts))
	for i, part := range parts {
		inUK[i], inEN[i] = part.uk, part.en
	}
	return &Error{UK: fmt.Sprintf(uk, inUK...), EN: fmt.Sprintf(en, inEN...)}
}

func (e *Error) at(from, to int) *Error {
	e.From, e.To = from, to
	return e
}
