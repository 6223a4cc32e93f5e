package grader

import (
	"encoding/json"
	"testing"
	"time"
)

// BenchmarkMarkLevelling marks a full sheet from its JSON text, going through the handout's variants.
func BenchmarkMarkLevelling(b *testing.B) {
	for _, c := range []struct {
		name    string
		student Simulation
	}{
		{"right/spreadsheet", Simulation{}},
		{"right/by-hand", Simulation{ByHand: true}},
		{"right/own-choices", Simulation{Mixed: true, OwnChoices: true}},
		{"carried-from-W", Simulation{ByHand: true, Mistake: Mistake{"W", signFlipped}}},
		{"carried-from-q", Simulation{Mixed: true, OwnChoices: true, Mistake: Mistake{"q", weightsInverted}}},
		{"carried-from-a-slip-in-N", Simulation{Mistake: Mistake{Step: "N"}}},
	} {
		b.Run(c.name, func(b *testing.B) {
			sheets := findLab(b, "levelling").references()
			texts := make([][]byte, len(sheets))
			for i, w := range sheets {
				c.student.Seed = uint64(i)
				texts[i], _ = json.Marshal(map[string]Sheet{"values": w.Simulate(c.student)})
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				sheet, err := ParseSheet(texts[i%len(sheets)])
				if err != nil {
					b.Fatal(err)
				}
				if result := sheets[i%len(sheets)].Mark(sheet, Settings{}, nil); result.FirstMistake != c.student.Mistake.Step {
					b.Fatal(summary(result))
				}
			}
		})
	}
}

// BenchmarkWorstSheet marks the lab's dearest sheet among these: each step wrong for no reason, alone or on a full sheet,
// and all wrong. A lone step is dear because every way to round the blank steps before it is tried.
func BenchmarkWorstSheet(b *testing.B) {
	for _, lab := range Labs() {
		b.Run(lab.ID, func(b *testing.B) {
			w := lab.references()[0]
			sheets := []Sheet{{}}
			for _, planted := range w.Mistakes() {
				if full := w.Simulate(Simulation{ByHand: true, Mistake: planted}); planted.Diagnosis == "" {
					sheets[0][planted.Step] = full[planted.Step]
					sheets = append(sheets, full, Sheet{planted.Step: full[planted.Step]})
				}
			}
			worst, longest := sheets[0], time.Duration(0)
			for _, sheet := range sheets {
				took := time.Hour
				for range 3 {
					start := time.Now()
					w.Mark(sheet, Settings{}, nil)
					took = min(took, time.Since(start))
				}
				if took > longest {
					worst, longest = sheet, took
				}
			}
			for b.Loop() {
				w.Mark(worst, Settings{}, nil)
			}
		})
	}
}

// BenchmarkAllKeys solves every built-in variant and writes its key.
func BenchmarkAllKeys(b *testing.B) {
	for b.Loop() {
		keys := 0
		for _, lab := range Labs() {
			for _, v := range append(lab.Variants(), lab.Example()) {
				if w, err := lab.Worksheet(v); err == nil && len(w.KeyJSON()) > 0 {
					keys++
				}
			}
		}
		b.ReportMetric(float64(keys), "keys")
	}
}
