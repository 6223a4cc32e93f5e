package netfile

import (
	"encoding/xml"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/korelat/korelat/internal/tabular"
)

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)["']`)
	sexagesimal      = regexp.MustCompile(`^([+-]?)(\d+)-(\d+)-(\d+\.?\d*)$`)
)

// decodeXML returns a file's text. Editors re-save files without changing the
// declaration, so it is believed only about bytes that are not Unicode.
func decodeXML(data []byte) (string, error) {
	if len(data) > MaxBytes {
		return "", tabular.Errorf("файл більший за %d МБ", "the file is larger than %d MB", MaxBytes>>20)
	}
	if utf8.Valid(data) && !slices.Contains(data, 0) {
		return strings.TrimPrefix(string(data), "\ufeff"), nil
	}
	if match := declaredEncoding.FindSubmatch(data); match != nil {
		name := strings.Replace(strings.ToLower(string(match[1])), "cp-", "cp", 1)
		if encoding, err := htmlindex.Get(name); err == nil && !strings.HasPrefix(name, "utf") {
			return encoding.NewDecoder().String(string(data))
		}
	}
	return tabular.Decode(data)
}

// element reads a start tag's attributes, and keeps the first thing wrong with them.
type element struct {
	xml.StartElement
	err error
}

func (e *element) fail(uk, en string, values ...any) {
	if e.err == nil {
		e.err = within("<"+e.Name.Local+">", "<"+e.Name.Local+">", tabular.Errorf(uk, en, values...))
	}
}

func (e *element) badValue(name, uk, en string) {
	e.fail("%s=%.40q: має бути "+uk, "%s=%.40q: expected "+en, name, e.text(name))
}

// allow refuses any attribute but the named ones and XML's own.
func (e *element) allow(names []string) {
	for i, a := range e.Attr {
		if a.Name.Space == "" && a.Name.Local != "xmlns" && !slices.Contains(names, a.Name.Local) {
			e.fail("атрибут %.40s не підтримується", "the attribute %.40s is not supported", a.Name.Local)
		}
		if i <= len(names) && slices.ContainsFunc(e.Attr[:i], func(b xml.Attr) bool { return b.Name == a.Name }) {
			e.fail("атрибут %.40s задано двічі", "the attribute %.40s is given twice", a.Name.Local)
		}
	}
}

func (e *element) text(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (e *element) has(name string) bool { return e.text(name) != "" }

func (e *element) required(name string) string {
	if !e.has(name) {
		e.fail("бракує атрибута %s", "the attribute %s is missing", name)
	}
	return e.text(name)
}

func parseNumber(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) && !strings.ContainsAny(text, "xX_")
}

func (e *element) number(name string) float64 {
	x, ok := parseNumber(e.required(name))
	if !ok {
		e.badValue(name, "число з десятковою крапкою", "a number with a decimal point")
	}
	return x
}

func (e *element) numberOr(name string, standard float64) float64 {
	if !e.has(name) {
		return standard
	}
	return e.number(name)
}

func (e *element) positive(name string) float64 {
	x := e.number(name)
	if x <= 0 {
		e.badValue(name, "додатне число", "a positive number")
	}
	return x
}

func (e *element) count(name string) int {
	n, err := strconv.Atoi(e.required(name))
	if err != nil || n < 0 {
		e.badValue(name, "ціле невід’ємне число", "a whole number, not negative")
	}
	return n
}

// is reports whether an attribute with two possible values has the one that is not its default.
func (e *element) is(name, other, standard string) bool {
	if text := e.text(name); text != "" && text != other && text != standard {
		e.badValue(name, standard+" або "+other, standard+" or "+other)
	}
	return e.text(name) == other
}

// angle reads D-M-S as degrees and a plain number as gon, and returns radians.
func (e *element) angle(name string) (radians float64, inGon bool) {
	text := e.required(name)
	if x, ok := parseNumber(text); ok {
		return x * gon, true
	}
	if match := sexagesimal.FindStringSubmatch(text); match != nil {
		degrees, _ := parseNumber(match[2])
		minutes, _ := parseNumber(match[3])
		seconds, _ := parseNumber(match[4])
		// Programs that round seconds do write 60.00.
		if minutes < 60 && seconds <= 60 {
			radians = (degrees*3600 + minutes*60 + seconds) * arcSecond
			if match[1] == "-" {
				radians = -radians
			}
			return radians, false
		}
	}
	e.badValue(name, "кут у гонах, як 52.0596, або в градусах, як 46-51-13.1", "an angle in gon, like 52.0596, or in degrees, like 46-51-13.1")
	return 0, false
}
