package labform

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
)

// functionForm takes arguments as "name|value|unit|error|error's unit".
func functionForm(function, unit, errorUnit string, arguments ...string) *Item {
	typed := []string{"function", function, "unit", unit, "error_unit", errorUnit}
	for i, argument := range arguments {
		for j, text := range strings.Split(argument, "|") {
			typed = append(typed, fmt.Sprintf("argument.%d.%s", i, []string{"id", "example", "unit", "error", "error_unit"}[j]), text)
		}
	}
	return sent(EmptyFunction(), typed...)
}

func TestPropagationAgreesWithTheTextbook(t *testing.T) {
	const rho, degree = 206264.806247, math.Pi / 180
	nu := (4 + 12.5/60) * degree
	for _, c := range []struct {
		form *Item
		step string
		want float64
	}{
		{
			functionForm("h = D * sin(nu)", "м", "мм", "D|243,18|м|0,05", "nu|4 12 30|кут|15"),
			"m_h", 1000 * math.Hypot(math.Sin(nu)*0.05, 243.18*math.Cos(nu)*15/rho),
		},
		{
			functionForm("ν = atan(h / d)", "кут", "", "h|12,40|м|2|см", "d|150,0|м|0,3"),
			"m_ν", rho * math.Hypot(150*0.02, 12.4*0.3) / (150*150 + 12.4*12.4),
		},
		{functionForm("deg(180) - a - b", "кут", "′", "a|50 10|кут|0,5|'", "b|60 20|кут|40"), "m_F", 50.0 / 60},
		{functionForm("P = a * b / 10000", "га", "", "a|120|м|0,1", "b|85,5|м|10|см"), "m_P", math.Hypot(120*0.1, 85.5*0.1) / 1e4},
		{functionForm("S = X2 - X1", "м", "см", "X1|5400100,20|м|3|см", "X2|5400900,75|м|40|мм"), "m_S", 5},
		{functionForm("l = k * F + m_F", "м", "", "k|100", "F|1,234|м|1|мм", "m_F|0,2|м"), "m_l", 0.1},
	} {
		file, ok := c.form.Propagation()
		if !ok {
			t.Errorf("%s: %v", c.step, faultsOf(c.form))
			continue
		}
		lab := succeed(grader.ReadLab("", file))
		got := succeed(strconv.ParseFloat(succeed(lab.Worksheet(lab.Example())).Key()[c.step][0][0], 64))
		if math.Abs(got/c.want-1) > 1e-9 {
			t.Errorf("%s is %v, want %v\n%s", c.step, got, c.want, file)
		}
		if warnings := lab.Try(); len(warnings) > 0 {
			t.Errorf("%s: %v\n%s", c.step, warnings, file)
		}
	}
}

func TestAFaultyFunctionIsExplainedInPlace(t *testing.T) {
	for _, c := range []struct {
		form         *Item
		field, cause string
	}{
		{functionForm("", "", "", "a|1||1"), "function", "needed"},
		{functionForm("a * b", "", "", "a|1||1"), "function", "“b”"},
		{functionForm("a = 2 * a", "", "", "a|1||1"), "function", "already used"},
		{functionForm("[a, a]", "", "", "a|1||1"), "function", "one number"},
		{functionForm("a - a", "", "", "a|1||1"), "function", "zero"},
		{functionForm("sqrt(a)", "", "", "a|-1||1"), "function", "no value"},
		{functionForm("sqrt(a)", "", "", "a|0||1"), "", "no value"},
		{functionForm("a", "", "", "a|1"), "argument", "at least one"},
		{functionForm("a", "", "", "a|1||1", "b|1||1"), "argument.1.id", "no such argument"},
		{functionForm("a", "", "", "a|1||-1"), "argument.0.error", "negative"},
		{functionForm("a", "", "", "a|1|м|1|″"), "argument.0.error_unit", "does not convert"},
		{functionForm("a", "", "", "a|4 12 30||1"), "argument.0.example", "number"},
	} {
		if _, ok := c.form.Propagation(); ok || !strings.Contains(faultsOf(c.form)[c.field].Cause.EN, c.cause) {
			t.Errorf("want %q on %q, got %v", c.cause, c.field, faultsOf(c.form))
		}
	}
}
