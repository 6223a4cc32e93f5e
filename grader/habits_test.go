package grader

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/variants"
)

// A habit is a line of the course's habits.jsonl.
type habit struct {
	Lab, Variant, About, Want, Table, Step string
	Diagnosis                              []Diagnosis
	Values                                 Sheet
}

func (h habit) worksheet(t testing.TB) *Worksheet {
	lab := findLab(t, h.Lab)
	return succeed(lab.Worksheet(succeed(variants.Find(succeed(lab.ReadTable(succeed(csv.NewReader(strings.NewReader(h.Table)).ReadAll()))), h.Variant))))
}

// fault says how a result falls short of what the habit must get, or "".
func (h habit) fault(result Result) string {
	typed := slices.DeleteFunc(slices.Clone(result.Steps), func(s StepResult) bool { return h.Values[s.ID] == nil })
	faulty := slices.DeleteFunc(typed, func(s StepResult) bool { return s.Verdict == Correct })
	switch {
	case len(faulty) == 0 && strings.HasPrefix(h.Want, "right"):
		return ""
	case len(faulty) == 0 || h.Want == "right":
		return "the wrong verdicts"
	case h.Step != "" && (faulty[0].ID != h.Step || faulty[0].Verdict != Wrong):
		return "the wrong step"
	case h.Want == "unnamed" && faulty[0].Diagnosis != "", h.Diagnosis != nil && !slices.Contains(h.Diagnosis, faulty[0].Diagnosis):
		return "the wrong diagnosis"
	case slices.Contains(h.Diagnosis, miscopied) && slices.ContainsFunc(faulty[1:], func(s StepResult) bool { return s.Verdict == Wrong }):
		return "charged twice"
	}
	return ""
}

func TestTheCoursesHabitsAndSlips(t *testing.T) {
	for line := range strings.Lines(string(succeed(os.ReadFile("testdata/habits.jsonl")))) {
		var h habit
		if err := json.Unmarshal([]byte(line), &h); err != nil {
			t.Fatal(err)
		}
		if result := h.worksheet(t).Mark(h.Values, Settings{}, nil); h.fault(result) != "" {
			t.Errorf("%s %s, %s: %s: %s", h.Lab, h.Variant, h.About, h.fault(result), summary(result))
		}
	}
}

func TestNoHabitIsMarkedDown(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		for n, w := range everyWorksheet(t, lab)[:36] {
			for k := range 4 {
				student := styleOf(5*n + k)
				student.Tables, student.Closes, student.OtherSigns = k%3 == 0, k%2 == 1, k >= 2
				if result := w.Mark(w.Simulate(student), Settings{}, nil); result.Score != 1 || result.FailedControls != nil {
					t.Errorf("%s, %+v: %s %v", w.Variant().ID, student, summary(result), result.FailedControls)
				}
			}
		}
	})
}

// misclosuresByHand works W as the textbooks lay it out, from the page's data alone. Angles are in arc-seconds.
var misclosuresByHand = map[string]func(variants.Data) []float64{
	"quadrilateral": func(data variants.Data) []float64 {
		beta, sum := data.Values(ws.Numbered("beta%d", 8)...), 0.0
		for k, angle := range beta {
			lgSin := math.Round(1e6 * math.Log10(math.Sin(angle/adjust.Rho)))
			sum += lgSin * float64(1-k%2*2)
		}
		figure := func(from int) float64 { return floats.Sum(beta[from:from+4]) - 180*3600 }
		return []float64{figure(0), figure(2), figure(4), sum * 1e-6 * adjust.Rho / 0.4343}
	},
	"traverse": func(data variants.Data) []float64 {
		at := func(name string) xy { return xy{data.Value("X" + name + "_m"), data.Value("Y" + name + "_m")} }
		beta, sides := data.Values(ws.Numbered("beta%d", 5)...), data.Values(ws.Numbered("S%d_m", 4)...)
		azimuth, end := math.Round(10*at("A").azimuthTo(at("B")))/10, at("B")
		for k, side := range sides {
			azimuth += beta[k] - 180*3600
			sin, cos := math.Sincos(azimuth / adjust.Rho)
			end.x += math.Round(side*math.Round(cos*1e6)/1e3) / 1000
			end.y += math.Round(side*math.Round(sin*1e6)/1e3) / 1000
		}
		turn := math.Remainder(azimuth+beta[4]-180*3600-math.Round(10*at("C").azimuthTo(at("D")))/10, 360*3600)
		return []float64{turn, 1000 * (end.x - at("C").x), 1000 * (end.y - at("C").y)}
	},
}

func TestMisclosuresFromTablesPassTypedOrBlank(t *testing.T) {
	for id, byHand := range misclosuresByHand {
		lab := findLab(t, id)
		for n, w := range everyWorksheet(t, lab) {
			data := succeed(lab.declared.Layout.Open(w.Variant()))
			sheet := w.handedIn(w.simulateWith(Simulation{ByHand: true, Closes: n%3 == 0}, func(i int, value formula.Matrix) formula.Matrix {
				if w.steps[i].ID == "W" {
					return formula.Vector(byHand(data)...)
				}
				return value
			}))
			if n%2 == 0 {
				delete(sheet, "W")
			}
			if result := w.Mark(sheet, Settings{}, nil); result.FirstMistake != "" {
				t.Errorf("%s %s: %s", id, w.Variant().ID, summary(result))
			}
		}
	}
}

func TestAReversedSignThatIsCarriedOnIsAMistake(t *testing.T) {
	for _, planted := range []struct{ lab, step string }{{"levelling", "W"}, {"levelling", "K"}, {"traverse", "W"}, {"intersection", "L"}} {
		w := worksheet(t, planted.lab, "example")
		result := w.Mark(w.Simulate(Simulation{Mistake: Mistake{planted.step, signFlipped}}), Settings{}, nil)
		if result.FirstMistake != planted.step || stepOf(result, planted.step).Diagnosis != signFlipped {
			t.Errorf("%v: %s", planted, summary(result))
		}
	}
}
