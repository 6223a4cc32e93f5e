package grader

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/variants"
)

func TestGeneratedVariantsAreSoundAndSurviveATable(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		list, err := lab.Generate("sound", 150)
		if err != nil {
			t.Fatal(err)
		}
		if findings := lab.Audit(list); len(findings) > 0 {
			t.Errorf("the audit finds %v", findings)
		}
		if back, err := lab.ReadTable(lab.Table(list)); err != nil || !reflect.DeepEqual(back, list) {
			t.Errorf("the table does not read back: %v", err)
		}
		shorter, _ := lab.Generate("sound", 5)
		other, _ := lab.Generate("other", 5)
		if !reflect.DeepEqual(shorter, list[:5]) || reflect.DeepEqual(other[0], list[0]) {
			t.Error("the variants do not go by the seed alone")
		}
	})
}

// Teachers keep seeds, so a seed must give the same variants in every release and on every machine.
func TestASeedAlwaysGivesTheSameVariants(t *testing.T) {
	hash := sha256.New()
	for _, lab := range Labs()[:15] {
		list, err := lab.Generate("2026", 30)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintln(hash, lab.Table(append(list, lab.Example())))
	}
	if got, want := fmt.Sprintf("%.8x", hash.Sum(nil)), "fe42c46d2a6e9230"; got != want {
		t.Errorf("the tables hash to %s, want %s", got, want)
	}
}

func TestBothOutcomesOfTheSystematicTestAreGenerated(t *testing.T) {
	for _, id := range []string{"double", "double-weighted"} {
		lab, yes := findLab(t, id), 0
		list, _ := lab.Generate("outcomes", 100)
		for _, v := range list {
			if w, _ := lab.Worksheet(v); w.Key()["systematic"][0][0] == "true" {
				yes++
			}
		}
		if yes < 35 || yes > 65 {
			t.Errorf("%s: %d of 100 variants have a systematic error, so a guess would pay", id, yes)
		}
	}
}

func TestAuditOfTheHandouts(t *testing.T) {
	found := map[string][]string{}
	for _, lab := range Labs() {
		for _, finding := range lab.Audit(lab.Variants()) {
			key := lab.ID + " " + finding.Code
			found[key] = append(found[key], finding.Variant)
			if finding.Broken != (finding.Code == "unsolvable") {
				t.Errorf("%+v", finding)
			}
		}
	}
	want := map[string][]string{"intersection unsolvable": {"1", "4"}, "levelling-two-loops misclosure": ws.Numbered("%d", 18), "triangulation duplicate": {"44"}}
	if !maps.EqualFunc(found, want, slices.Equal) {
		t.Errorf("found %v", found)
	}
}

func TestAuditNamesWhatIsBroken(t *testing.T) {
	for _, c := range []struct{ lab, variant, column, cell, message string }{
		{"intersection", "2", "X_m", "1000", "from point 1"},
		{"triangulation", "1", "beta1", "46 36 02.0", "blunder"},
		{"triangulation", "1", "XA_m", "0", "O and A coincide"},
		{"central-figure", "1", "beta3", "0 00 00", "angle 3"},
		{"levelling", "1", "S2_km", "0", "column S2_km"},
		{"mean", "1-1", "x_m", "25.302", "differ by more"},
		{"weighted-mean", "1-1", "m", "", "exactly one of the columns"},
		{"propagation", "example", "p9_T", "500", "problem 9"},
	} {
		lab := findLab(t, c.lab)
		v, _ := lab.Variant(c.variant)
		v.Rows = ws.Mapped(v.Rows, slices.Clone)
		v.Rows[0][slices.Index(v.Columns, c.column)] = c.cell
		findings := lab.Audit([]variants.Variant{v})
		if len(findings) != 1 || !findings[0].Broken || !strings.Contains(findings[0].Message.EN, c.message) || findings[0].Message.UK == findings[0].Message.EN {
			t.Errorf("%s with %s = %q: %+v", c.lab, c.column, c.cell, findings)
		}
	}
}

func TestEveryLabIsFullyWorded(t *testing.T) {
	forEachLab(t, func(t *testing.T, lab *Lab) {
		w := worksheet(t, lab.ID, "example")
		texts := []Text{lab.Title, lab.Task}
		for _, table := range w.Data() {
			texts = append(append(texts, table.Title), table.Columns...)
		}
		for _, s := range w.Steps() {
			if texts = append(texts, s.Title); s.Hint != (Text{}) {
				texts = append(texts, s.Hint)
			}
			if max(len(s.RowLabels), 1) != s.Rows || max(len(s.ColLabels), 1) != s.Cols {
				t.Errorf("%s is %d×%d with labels %v and %v", s.ID, s.Rows, s.Cols, s.RowLabels, s.ColLabels)
			}
		}
		for _, text := range texts {
			if text.UK == "" || text.EN == "" || strings.Contains(text.UK+text.EN, "%") {
				t.Errorf("badly worded: %q", text)
			}
		}
		if w.Figure().HasAnswers() {
			t.Error("the task's figure holds answers")
		}
		if lab.ID != "propagation" && !w.Solved().HasAnswers() {
			t.Error("the solved figure shows nothing")
		}
	})
}
