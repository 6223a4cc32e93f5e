package reading

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Number reads a number in the given unit. A lone comma is always a decimal
// comma, as it is in Ukraine: 1,234 is a little over one.
func Number(text string, unit Unit) (Value, error) {
	if value, ok := plainNumber(text); ok {
		return value, nil
	}
	tidied, err := tidy(text)
	if err != nil {
		return Value{}, err
	}
	body, sign := cutSign(strings.ToLower(tidied))
	body, typedUnit, hasUnit := cutUnit(body)
	if unit.dimension == angular && strings.ContainsAny(body, `°'"`) {
		value, err := Angle(text)
		return value.times(1 / unit.size), err
	}
	value, err := unsigned(body)
	if err != nil {
		return Value{}, err
	}
	if hasUnit {
		if typedUnit.dimension != unit.dimension {
			return Value{}, errUnit
		}
		value = value.times(typedUnit.size / unit.size)
	}
	return signed(value, sign), nil
}

// plainNumber is the quick way for nearly every cell: a sign, up to 15 digits and one separator.
func plainNumber(text string) (Value, bool) {
	sign := 1.0
	if rest, found := strings.CutPrefix(text, "-"); found {
		text, sign = rest, -1
	} else if rest, found := strings.CutPrefix(text, "−"); found {
		text, sign = rest, -1
	} else {
		text = strings.TrimPrefix(text, "±")
	}
	var mantissa int64
	digits, decimals := 0, -1
	for i := range len(text) {
		switch c := text[i]; {
		case c >= '0' && c <= '9' && digits < 15:
			mantissa = mantissa*10 + int64(c-'0')
			digits++
			if decimals >= 0 {
				decimals++
			}
		case (c == '.' || c == ',') && decimals < 0:
			decimals = 0
		default:
			return Value{}, false
		}
	}
	decimals = max(decimals, 0)
	// Both operands are exact, so the quotient is correctly rounded.
	return signed(withPlace(float64(mantissa)/math.Pow10(decimals), decimals, 0), sign), digits > 0
}

func withPlace(x float64, decimals, exponent int) Value {
	value := Value{X: x, Place: math.Pow10(exponent - decimals)}
	value.Padded = value.Place
	// One decimal is allowed for, since JSON writers put ".0" after whole numbers.
	if exponent == 0 && decimals <= 1 && x >= 10 && x < 1e15 {
		for place := 10.0; math.Mod(x, place) == 0; place *= 10 {
			value.Padded = place
		}
	}
	return value
}

var (
	exponentForm = regexp.MustCompile(`^(.*[\d.,])(?:[eе]([+-]?\d{1,4})| ?[*·⋅∙×xх] ?10 ?\^ ?(?:([+-]?\d{1,4})|\(([+-]?\d{1,4})\)))$`)
	superscripts = regexp.MustCompile(`10[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+$`)
	toBaseline   = strings.NewReplacer("⁺", "+", "⁻", "-", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4",
		"⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")
	// Each form captures the whole part and the decimals. Groups are of three digits, so "12 30 15" is no number.
	decimalForms = []*regexp.Regexp{
		regexp.MustCompile(`^(\d*|[1-9]\d{0,2}(?: \d{3})+)(?:[.,](\d*|(?:\d{3} )+\d{1,3}))?$`),
		regexp.MustCompile(`^([1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d*))?$`),
		regexp.MustCompile(`^([1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?$`),
	}
	dropSeparators = strings.NewReplacer(" ", "", ",", "", ".", "")
)

func unsigned(text string) (Value, error) {
	above, below, isFraction := strings.Cut(text, "/")
	if !isFraction {
		return decimal(text)
	}
	numerator, err := decimal(strings.TrimSpace(above))
	if err != nil {
		return Value{}, err
	}
	denominator, err := decimal(strings.TrimSpace(below))
	switch {
	case err != nil:
		return Value{}, err
	case denominator.X == 0:
		return Value{}, errZeroDivisor
	}
	return Value{X: numerator.X / denominator.X}, nil
}

func decimal(text string) (Value, error) {
	text = superscripts.ReplaceAllStringFunc(text, func(power string) string { return "10^" + toBaseline.Replace(power[2:]) })
	exponent := 0
	if parts := exponentForm.FindStringSubmatch(text); parts != nil {
		text = parts[1]
		exponent, _ = strconv.Atoi(parts[2] + parts[3] + parts[4]) // the pattern admits only digits
	}
	for _, form := range decimalForms {
		parts := form.FindStringSubmatch(text)
		if parts == nil || parts[1]+parts[2] == "" {
			continue
		}
		whole, decimals := dropSeparators.Replace(parts[1]), dropSeparators.Replace(parts[2])
		x, err := strconv.ParseFloat("0"+whole+"."+decimals+"0e"+strconv.Itoa(exponent), 64)
		if err != nil || x > 1e100 || exponent < -100 || exponent > 100 {
			return Value{}, errOutOfRange
		}
		return withPlace(x, len(decimals), exponent), nil
	}
	switch hasDigit := strings.ContainsFunc(text, unicode.IsDigit); {
	case hasDigit && strings.ContainsFunc(text, unicode.IsLetter):
		return Value{}, errLetters
	case hasDigit && strings.Trim(text, "0123456789., ") == "":
		return Value{}, errSeparators
	}
	return Value{}, errNotANumber
}

// Format writes a number to so many decimals. What rounds to zero has no sign.
func Format(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if rest, negative := strings.CutPrefix(text, "-"); negative && strings.Trim(rest, "0.") == "" {
		return rest
	}
	return text
}
