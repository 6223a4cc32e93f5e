package site

import (
	"errors"
	"html/template"
	"math"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/localtime"
)

func (s *Site) templateFuncs(words Words) template.FuncMap {
	language := words.Language
	return template.FuncMap{
		"t":            words.Say,
		"text":         func(text grader.Text) string { return text.In(language) },
		"lang":         func() string { return language },
		"static":       s.staticURL,
		"typedOr":      typedOr,
		"percent":      Percent,
		"number":       func(value float64) string { return FormatNumber(value, language) },
		"time":         localtime.Format,
		"past":         func(moment *time.Time) bool { return moment != nil && s.Now().After(*moment) },
		"outOfHundred": func(share float64) string { return FormatNumber(100*share, language) },
		"dict":         dict,
		"add":          func(a, b int) int { return a + b },
	}
}

// Percent writes a score in whole per cent. Only full marks read 100%.
func Percent(score float64) string {
	whole := int(math.Round(score * 100))
	if whole == 100 && score < 1-1e-9 {
		whole = 99
	}
	return strconv.Itoa(whole) + "%"
}

// FormatNumber writes a number without binary noise, and with a decimal comma in Ukrainian.
func FormatNumber(value float64, language string) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64) // it reads what it wrote
	text := strconv.FormatFloat(rounded, 'f', -1, 64)
	if language == "uk" {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

// dict makes a map of name, value, name, value.
func dict(pairs ...any) (map[string]any, error) {
	named := make(map[string]any, len(pairs)/2)
	for i := 0; i < len(pairs); i += 2 {
		name, ok := pairs[i].(string)
		if !ok || i+1 == len(pairs) {
			return nil, errors.New("want name, value, name, value")
		}
		named[name] = pairs[i+1]
	}
	return named, nil
}

// typedOr is a field's value: what was just typed in it, or else what is stored.
func typedOr(form url.Values, name, stored string) string {
	if form.Has(name) {
		return form.Get(name)
	}
	return stored
}
