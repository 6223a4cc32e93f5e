package grader

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// A pen makes one kind of slip in a step's value, as people do, and reports whether the step has room for it.
type pen func(s *ws.Box, value formula.Matrix, random *rand.Rand) bool

// rewriting makes a slip in the text of one cell, at a digit that has another after it.
func rewriting(slip func(text []rune, at, next int) string) pen {
	return func(s *ws.Box, value formula.Matrix, random *rand.Rand) bool {
		c := random.IntN(len(value.Cells))
		text, ok := slipIn(s.Unit.Format(value.Cells[c], simulatedPlace(s, value.Cells[c])), slip, random)
		slipped, err := s.Unit.Read(text)
		value.Cells[c] = slipped.X
		return ok && err == nil && !s.Precision.Whole
	}
}

func slipIn(number string, slip func(text []rune, at, next int) string, random *rand.Rand) (string, bool) {
	text := []rune(number)
	var places []int
	for at, r := range text {
		if strings.ContainsRune("123456789", r) || r == '0' && places != nil {
			places = append(places, at)
		}
	}
	if len(places) < 3 {
		return "", false
	}
	k := random.IntN(len(places) - 1)
	return slip(text, places[k], places[k+1]), true
}

func exchangeDigits(text []rune, at, next int) string {
	text[at], text[next] = text[next], text[at]
	return string(text)
}

// changeDigit takes a digit for one that looks like it.
func changeDigit(text []rune, _, at int) string {
	text[at] = rune("6778965134"[text[at]-'0'])
	return string(text)
}

var pens = map[Diagnosis][]pen{
	wrongDigits: {rewriting(exchangeDigits)},
	swapped: {
		func(_ *ws.Box, value formula.Matrix, random *rand.Rand) bool {
			c := random.IntN(len(value.Cells))
			next := (c + 1) % len(value.Cells)
			value.Cells[c], value.Cells[next] = value.Cells[next], value.Cells[c]
			return true
		},
		func(_ *ws.Box, value formula.Matrix, _ *rand.Rand) bool {
			first, last := slices.Clone(value.Row(0)), value.Row(value.Rows-1)
			copy(value.Row(0), last)
			copy(last, first)
			return true
		},
	},
	quadrant: {func(s *ws.Box, value formula.Matrix, random *rand.Rand) bool {
		c := random.IntN(len(value.Cells))
		value.Cells[c] = math.Mod(value.Cells[c]+180*3600, 360*3600)
		return s.Unit.Kind == ws.Angle
	}},
}

// A naming counts planted slips, and those that were named.
type naming struct {
	planted, named int
	missed         []string
}

func (n *naming) add(ok bool, about ...string) {
	if n.planted++; ok {
		n.named++
	} else {
		n.missed = append(n.missed, strings.Join(about, " "))
	}
}

// withSlip marks a sheet on which step i is changed and the rest is worked from it. It gives nil unless that is the first mistake.
func withSlip(w *Worksheet, i int, slip pen, seed int) *StepResult {
	s, made := &w.steps[i], false
	if s.IsFree() || s.Optional || s.Unit.Kind == ws.YesNo || !w.applies(i, w.key) {
		return nil
	}
	work := w.simulateWith(Simulation{Seed: uint64(seed), ByHand: seed%2 == 0}, func(k int, value formula.Matrix) formula.Matrix {
		if slipped := value.Clone(); k == i && slip(s, slipped, rand.New(rand.NewPCG(uint64(seed), uint64(i)))) {
			made = w.plainlyDiffers(i, slipped, value)
			return slipped
		}
		return value
	})
	if !made {
		return nil
	}
	if result := w.Mark(w.handedIn(work), Settings{}, nil); result.FirstMistake == s.ID {
		return &result.Steps[i]
	}
	return nil
}

func TestNineInTenSlipsOfThePenAreNamed(t *testing.T) {
	t.Parallel()
	for want, kinds := range pens {
		var count naming
		for _, lab := range Labs() {
			for n, w := range everyWorksheet(t, lab)[:4] {
				for i := range w.steps {
					if marked := withSlip(w, i, kinds[n%len(kinds)], n); marked != nil {
						count.add(marked.Diagnosis == want, lab.ID, w.Variant().ID, marked.ID, string(marked.Diagnosis))
					}
				}
			}
		}
		if t.Logf("%s: %d of %d", want, count.named, count.planted); count.planted < 20 || 10*count.named < 9*count.planted {
			t.Errorf("%s is not named in %s", want, strings.Join(count.missed, "; "))
		}
	}
}

func TestAMiscopiedDatumIsNamedAndCostsOnce(t *testing.T) {
	t.Parallel()
	var once, named naming
	random := rand.New(rand.NewPCG(1, 2))
	for _, lab := range Labs() {
		for n, w := range everyWorksheet(t, lab)[:32] {
			misread := w.Variant()
			misread.Rows = ws.Mapped(misread.Rows, slices.Clone)
			row := misread.Rows[random.IntN(len(misread.Rows))]
			column := random.IntN(len(row))
			text, ok := slipIn(row[column], []func([]rune, int, int) string{exchangeDigits, changeDigit}[n%4/2], random)
			if row[column] = text; !ok {
				continue
			}
			// A student who copies a number that makes the task absurd notices.
			other, err := lab.Worksheet(misread)
			if err != nil {
				continue
			}
			if result := w.Mark(other.Simulate(Simulation{ByHand: n%2 == 0}), Settings{}, nil); result.FirstMistake != "" {
				wrong := slices.DeleteFunc(slices.Clone(result.Steps), func(s StepResult) bool { return s.Verdict != Wrong })
				about := []string{"\n", lab.ID, misread.ID, misread.Columns[column], row[column], summary(result)}
				once.add(len(wrong) == 1, about...)
				// One short number that is wrong could be anything, so only two make a case.
				if cells := wrong[0].Cells; len(wrong) > 1 || wrong[0].Diagnosis != "" || slices.Contains(cells[slices.Index(cells, Wrong)+1:], Wrong) {
					named.add(wrong[0].Diagnosis == miscopied || wrong[0].Diagnosis == wrongDigits, about...)
				}
			}
		}
	}
	t.Logf("of %d, %d cost once and %d are named", once.planted, once.named, named.named)
	for _, count := range []naming{once, named} {
		if count.planted < 100 || 10*count.named < 9*count.planted {
			t.Error(count.missed)
		}
	}
}

func TestArbitraryWrongNumbersAreSeldomDiagnosed(t *testing.T) {
	t.Parallel()
	// One cell is out by anything from its last digits to its whole size.
	arbitrary := func(s *ws.Box, value formula.Matrix, random *rand.Rand) bool {
		c := random.IntN(len(value.Cells))
		place := simulatedPlace(s, value.Cells[c])
		value.Cells[c] += float64(1-2*random.IntN(2)) * 5 * place * math.Pow(max(4, math.Abs(value.Cells[c])/place/3), random.Float64())
		return true
	}
	var count naming
	for _, lab := range Labs() {
		for n, w := range everyWorksheet(t, lab)[:10] {
			for i := range w.steps {
				if marked := withSlip(w, i, arbitrary, n); marked != nil {
					count.add(marked.Diagnosis == "" || marked.Diagnosis == trivial, lab.ID, marked.ID, string(marked.Diagnosis))
				}
			}
		}
	}
	if t.Logf("%d of %d get a diagnosis", len(count.missed), count.planted); count.planted < 500 || 20*len(count.missed) >= count.planted {
		t.Error(count.missed)
	}
}
