package grader

import (
	"crypto/sha256"
	"fmt"
	"math"
	"strconv"

	"github.com/korelat/korelat/variants"
)

// A Finding is something that a teacher should know about a variant.
type Finding struct {
	Variant string `json:"variant"`
	// Broken variants must not be handed out.
	Broken bool `json:"broken"`
	// Code is "unsolvable", "misclosure" or "duplicate".
	Code    string `json:"code"`
	Message Text   `json:"message"`
}

// A misclosure is a discrepancy in the data, with the most that the stated precision of measurement allows.
type misclosure struct {
	of           Text
	value, limit float64
	unit         unit
}

// Audit checks that each variant can be solved, that its misclosures are plausible, and that it repeats no other.
func (l *Lab) Audit(list []variants.Variant) []Finding {
	var findings []Finding
	firstWithKey := map[string]string{}
	if example, err := l.solve(l.Example()); err == nil {
		firstWithKey[example.keyDigest()] = variants.ExampleID
	}
	for _, v := range list {
		w, err := l.solve(v)
		if err != nil {
			message := Text{"Не розв’язується: %s.", "Cannot be solved: %s."}.with(errorText(err))
			findings = append(findings, Finding{Variant: v.ID, Broken: true, Code: "unsolvable", Message: message})
			continue
		}
		if over := w.implausible(); len(over) > 0 {
			findings = append(findings, Finding{Variant: v.ID, Code: "misclosure", Message: over[0].describe()})
		}
		digest := w.keyDigest()
		if first, seen := firstWithKey[digest]; !seen {
			firstWithKey[digest] = v.ID
		} else if first != v.ID {
			message := Text{"Має ті самі відповіді, що й варіант %s.", "Has the same answers as variant %s."}.with(plain(first))
			findings = append(findings, Finding{Variant: v.ID, Code: "duplicate", Message: message})
		}
	}
	return findings
}

// implausible returns the misclosures over their limits, the worst first.
func (w *Worksheet) implausible() []misclosure {
	var over []misclosure
	for _, m := range w.misclosures {
		if m.excess() > 1 {
			over = append(over, m)
			if m.excess() > over[0].excess() {
				over[0], over[len(over)-1] = m, over[0]
			}
		}
	}
	return over
}

// tooQuiet says that the data closes so well that mistakes in the corrections would hide within the tolerances.
func (w *Worksheet) tooQuiet() bool {
	for _, m := range w.misclosures {
		if m.excess() > 0.25 {
			return false
		}
	}
	return len(w.misclosures) > 0
}

func (m misclosure) excess() float64 { return math.Abs(m.value) / m.limit }

func (m misclosure) describe() Text {
	amount := func(x float64) Text { return withUnit(m.unit.format(x, digitPlace(m.limit, 2)), m.unit) }
	return Text{
		"%s дорівнює %s за допустимих %s. Розв’язати можна, але дані грубіші за заявлену точність.",
		"%s is %s, against %s allowed. It can be solved, but the data is less precise than stated.",
	}.with(m.of, amount(m.value), amount(m.limit))
}

func (w *Worksheet) keyDigest() string {
	var text []byte
	for _, value := range w.key {
		for _, x := range withoutNoise(value).cells {
			text = append(strconv.AppendFloat(text, x, 'g', 9, 64), ' ')
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(text))
}
