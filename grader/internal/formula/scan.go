package formula

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

type tokenKind uint8

const (
	end tokenKind = iota
	numeral
	name
	mark
)

type token struct {
	kind     tokenKind
	text     string
	value    float64
	from, to int
}

// spellings are the marks that word processors and textbooks use in place of the keyboard's.
var spellings = map[string]string{
	"−": "-", "–": "-", "—": "-", "·": "*", "⋅": "*", "×": "*", "**": "^", "≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=", ";": ",",
}

var longMarks = []string{"<=", ">=", "==", "!=", "<>", "**"}

// angleMarks are those of degrees, minutes and seconds.
var angleMarks = [...]string{"°", "′'", "″\""}

// IsNameChar reports whether a name may have the character in it.
func IsNameChar(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || unicode.Is(unicode.Mn, r)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

type scanner struct {
	text []rune
	at   int
	// knows tells a name that begins with a digit from a number.
	knows func(name string) bool
}

func (s *scanner) peek(ahead int) rune {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

func (s *scanner) skip(wanted func(rune) bool) {
	for s.at < len(s.text) && wanted(s.text[s.at]) {
		s.at++
	}
}

func (s *scanner) next() token {
	s.skip(func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	t := token{from: s.at}
	s.skip(IsNameChar)
	word := string(s.text[t.from:s.at])
	switch s.at = t.from; {
	case s.at == len(s.text):
	case isDigit(s.peek(0)) && (strings.Trim(word, "0123456789") == "" || !s.knows(word)), s.peek(0) == '.' && isDigit(s.peek(1)):
		t.kind, t.value = numeral, s.numberOrAngle()
	case word != "":
		t.kind = name
		s.skip(IsNameChar)
	case slices.Contains(longMarks, string([]rune{s.peek(0), s.peek(1)})):
		t.kind, s.at = mark, s.at+2
	default:
		t.kind, s.at = mark, s.at+1
	}
	if t.to, t.text = s.at, string(s.text[t.from:s.at]); spellings[t.text] != "" {
		t.text = spellings[t.text]
	}
	return t
}

func (s *scanner) number() float64 {
	from := s.at
	if s.skip(isDigit); s.peek(0) == '.' {
		s.at++
		s.skip(isDigit)
	}
	if signed := s.peek(1) == '-' || s.peek(1) == '+'; unicode.ToLower(s.peek(0)) == 'e' && (isDigit(s.peek(1)) || signed && isDigit(s.peek(2))) {
		s.at += 2
		s.skip(isDigit)
	}
	value, err := strconv.ParseFloat(string(s.text[from:s.at]), 64)
	if err != nil {
		return math.Inf(1)
	}
	return value
}

// numberOrAngle reads 58.8, or 64°35′58.8″ with any of its parts left out.
func (s *scanner) numberOrAngle() float64 {
	part, seconds, isAngle := s.number(), 0.0, false
	for i, marks := range angleMarks {
		if !strings.ContainsRune(marks, s.peek(0)) {
			continue
		}
		seconds, part, isAngle = seconds+part*[...]float64{3600, 60, 1}[i], 0, true
		if s.at++; !isDigit(s.peek(0)) {
			break
		}
		part = s.number()
	}
	if isAngle && part != 0 {
		return math.NaN()
	}
	return seconds + part
}
