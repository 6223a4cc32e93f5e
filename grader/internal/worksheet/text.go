package worksheet

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader/display"
	"github.com/korelat/korelat/grader/internal/formula"
	"github.com/korelat/korelat/internal/reading"
	"github.com/korelat/korelat/variants"
)

// Text is a phrase in both languages.
type Text = display.Text

// Say makes a phrase, with the parts in the place of its %s verbs.
func Say(uk, en string, parts ...Text) Text {
	if len(parts) == 0 {
		return Text{UK: uk, EN: en}
	}
	inUK, inEN := make([]any, len(parts)), make([]any, len(parts))
	for i, part := range parts {
		inUK[i], inEN[i] = part.UK, part.EN
	}
	return Text{UK: fmt.Sprintf(uk, inUK...), EN: fmt.Sprintf(en, inEN...)}
}

// Plain is a name or a number, which reads the same in both languages.
func Plain[T string | int](value T) Text { return Say(fmt.Sprint(value), fmt.Sprint(value)) }

// A Refusal is an error in both languages.
type Refusal struct{ Text }

func (e *Refusal) Error() string { return e.EN }

// Refuse says why data cannot be solved, or a lab not be made.
func Refuse(uk, en string, parts ...Text) error { return &Refusal{Say(uk, en, parts...)} }

// ErrorText gives an error in both languages where it has them.
func ErrorText(err error) Text {
	if problem, ok := errors.AsType[reading.Problem](err); ok {
		return Text(problem)
	}
	if table, ok := errors.AsType[*variants.TableError](err); ok {
		return Say(table.UK, table.EN)
	}
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		return Say(fault.UK, fault.EN)
	}
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Text
	}
	return Plain(err.Error())
}

// Numbered returns the pattern with 1 to count in the place of its %d.
func Numbered(pattern string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = strings.Replace(pattern, "%d", strconv.Itoa(i+1), 1)
	}
	return names
}

// List splits "a, b, c".
func List(items string) []string { return strings.Split(items, ", ") }

// Mapped returns f of every item.
func Mapped[From, To any](items []From, f func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

// Literal writes a number for a formula, losing nothing.
func Literal(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Cell writes the cell of a vector with the given index, from 0, for a formula.
func Cell(vector string, i int) string { return vector + "[" + strconv.Itoa(i+1) + "]" }

// ListOf writes a list for a formula.
func ListOf(cells ...string) string { return "[" + strings.Join(cells, ", ") + "]" }

// Sum writes a sum for a formula. A term that begins with a minus is subtracted.
func Sum(terms ...string) string {
	if len(terms) == 0 {
		return "0"
	}
	return strings.ReplaceAll(strings.Join(terms, " + "), " + -", " - ")
}

// Times writes a term with its coefficient, for Sum.
func Times(coefficient float64, term string) string {
	switch coefficient {
	case 1:
		return term
	case -1:
		return "-" + term
	}
	return Literal(coefficient) + " * " + term
}
