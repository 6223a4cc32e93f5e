package web

import (
	"regexp"
	"strings"

	"github.com/korelat/korelat/grader"
)

var decimalPoint = regexp.MustCompile(`^[-−+±]?[\d°′ ]*\d\.\d+(?:[′″]|e[-+]?\d+)?$`)

// withDecimalMark gives a number or an angle the decimal comma that a Ukrainian spreadsheet expects.
func withDecimalMark(text, language string) string {
	if language != "uk" || !strings.Contains(text, ".") || !decimalPoint.MatchString(text) {
		return text
	}
	return strings.Replace(text, ".", ",", 1)
}

var pointInFormula = regexp.MustCompile(`(\d)\.(\d)`)

// formulaIn gives a formula's constants the language's decimal mark.
func formulaIn(language, notation string) string {
	if language != "uk" {
		return notation
	}
	return pointInFormula.ReplaceAllString(notation, "$1,$2")
}

// tolerance says in words how exact a step must be, or what the student may choose in it.
func (s *server) tolerance(step grader.Step, language string) (string, error) {
	value := formatNumber(step.Tolerance.Value, language)
	say := func(key string, args ...any) (string, error) { return s.translator.translate(language, key, args...) }
	switch unit := step.Unit.In(language); {
	case step.Choice != "":
		return say("sheet.choice_" + string(step.Choice))
	case step.Tolerance.Value == 0 || step.Kind == grader.YesNo:
		return say("sheet.exact")
	case step.Tolerance.Percent && step.Rows*step.Cols > 1:
		return say("sheet.tolerance_of_largest", "Value", value)
	case step.Tolerance.Percent:
		value += "%"
	case step.Kind == grader.Angle:
		value += "″"
	case unit == "″" || unit == "′":
		value += unit
	case unit != "":
		value += "\u00a0" + unit
	}
	return say("sheet.tolerance", "Value", value)
}
