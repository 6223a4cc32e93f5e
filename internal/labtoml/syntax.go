package labtoml

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"

	"github.com/BurntSushi/toml"
)

// pieces parts a file into strings and comments, which are quoted, and TOML's own punctuation and bare words between them.
func pieces(text string) iter.Seq2[string, bool] {
	return func(yield func(piece string, quoted bool) bool) {
		for text != "" {
			end := strings.IndexAny(text, `"'#`)
			quoted := end == 0
			if end < 0 {
				end = len(text)
			} else if quoted {
				end = endOfQuoted(text)
			}
			if !yield(text[:end], quoted) {
				return
			}
			text = text[end:]
		}
	}
}

func endOfQuoted(text string) int {
	mark := text[:1]
	isLong := mark != "#" && strings.HasPrefix(text, strings.Repeat(mark, 3))
	if isLong {
		mark = text[:3]
	}
	for at := len(mark); at < len(text); at++ {
		switch {
		case text[at] == '\n' && !isLong:
			return at
		case text[at] == '\\' && mark[0] == '"':
			at++
		case mark == "#" || !strings.HasPrefix(text[at:], mark):
		case isLong: // the text itself may end in quotes
			return len(text) - len(strings.TrimLeft(text[at:], mark[:1]))
		default:
			return at + 1
		}
	}
	return len(text)
}

var endsInZero = regexp.MustCompile(`(^|[\s=,\[])([-+]?\d+\.\d*0)\b`)

// withZerosKept quotes a number such as 12.50, whose last digit says how finely it was measured, and which TOML would read as 12.5.
func withZerosKept(text string) string {
	var kept strings.Builder
	for piece, quoted := range pieces(text) {
		if !quoted && strings.Contains(piece, "0") {
			piece = endsInZero.ReplaceAllString(piece, `$1"$2"`)
		}
		kept.WriteString(piece)
	}
	return kept.String()
}

// checkNesting comes before the parser, whose time and memory go as the square of the depth.
func checkNesting(text string) *Fault {
	const deepest = 8
	var bare strings.Builder
	for piece, quoted := range pieces(text) {
		if quoted {
			piece = strings.Repeat("\n", strings.Count(piece, "\n"))
		}
		bare.WriteString(piece)
	}
	depth, dots, line := 0, 0, 1
	for _, r := range bare.String() {
		switch r {
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(0, depth-1)
		case '.':
			dots++
		case '\n':
			line, dots = line+1, 0
		case ',', '=':
			dots = 0
		}
		if max(depth, dots) > deepest {
			fault := Place{}.Fault("", "забагато вкладених дужок або крапок у ключі", "too many nested brackets, or dots in a key")
			fault.Line = line
			return fault
		}
	}
	return nil
}

func syntaxFault(text string, err error) *Fault {
	fault, detail := &Fault{}, err.Error()
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		fault.Line, detail = syntax.Position.Line, syntax.Message
	}
	fault.Cause = Text{UK: fmt.Sprintf("це не TOML (%.200s)", detail), EN: fmt.Sprintf("this is not TOML (%.200s)", detail)}
	lines := strings.Split(text, "\n")
	switch line := lines[min(max(fault.Line, 1), len(lines))-1]; {
	case strings.Contains(detail, "already been"):
		fault.Cause.UK += "; ключ повторюється, або перед ним бракує [[step]] чи [[data]]"
		fault.Cause.EN += "; a key is repeated, or a [[step]] or [[data]] is missing before it"
	case strings.Contains(line, `\`):
		fault.Cause.UK += `; текст зі знаком \ беруть в одинарні лапки`
		fault.Cause.EN += `; put text that has a \ in single quotes`
	case strings.ContainsAny(line, "“”«»„"):
		fault.Cause.UK += `; лапки мають бути прямі: "…"`
		fault.Cause.EN += `; quotes must be straight: "…"`
	default:
		fault.Cause.UK += "; текст, формули й кути беруть у лапки, а в дробах пишуть крапку"
		fault.Cause.EN += "; text, formulas and angles go in quotes, and decimals are written with a point"
	}
	return fault
}
