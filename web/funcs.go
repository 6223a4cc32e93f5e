package web

import (
	"errors"
	"html/template"
	"math"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/localtime"
)

func (s *server) templateFuncs(language string) template.FuncMap {
	return template.FuncMap{
		"t":       func(key string, args ...any) (string, error) { return s.translator.translate(language, key, args...) },
		"text":    func(text grader.Text) string { return text.In(language) },
		"lang":    func() string { return language },
		"static":  staticURL,
		"percent": percent,
		"number":  func(value float64) string { return formatNumber(value, language) },
		"time":    localtime.Format,
		"dict":    dict,
		"add":     func(a, b int) int { return a + b },
	}
}

// percent writes a score in whole per cent. Only full marks read 100%.
func percent(score float64) string {
	whole := int(math.Round(score * 100))
	if whole == 100 && score < 1-1e-9 {
		whole = 99
	}
	return strconv.Itoa(whole) + "%"
}

// formatNumber writes a number without binary noise, and with a decimal comma in Ukrainian.
func formatNumber(value float64, language string) string {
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
