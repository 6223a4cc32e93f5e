package labs_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/labtoml"
	"github.com/korelat/korelat/internal/reading"
)

var fileLabs = []string{"error-series", "correlation", "transformation", "blunder", "gnss"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// worksheets returns the example, and then generated variants.
func worksheets(id string, count int) []*grader.Worksheet {
	lab := must(grader.Find(id))
	sheets := []*grader.Worksheet{must(lab.Worksheet(lab.Example()))}
	for _, v := range must(lab.Generate("files", count)) {
		sheets = append(sheets, must(lab.Worksheet(v)))
	}
	return sheets
}

// data reads a datum's cells from the variant's table, row by row.
type data func(id string) []float64

// A key has the cells of each step, row by row.
type key map[string][]float64

// wantKeys holds every step to a hundredth of its tolerance.
func wantKeys(t *testing.T, id string, solve func(data) key) {
	t.Helper()
	for _, w := range worksheets(id, 40) {
		v := w.Variant()
		want := solve(func(id string) (cells []float64) {
			for i, column := range v.Columns {
				if name, _, _ := strings.Cut(column, "["); name == id {
					cells = append(cells, must(strconv.ParseFloat(v.Rows[0][i], 64)))
				}
			}
			return cells
		})
		for _, step := range w.Steps() {
			got, limit := keyCells(w, step), step.Tolerance.Value/100
			if step.Tolerance.Percent {
				limit *= max(slices.Max(got), -slices.Min(got)) / 100
			}
			if !slices.EqualFunc(got, want[step.ID], func(a, b float64) bool { return math.Abs(a-b) <= limit+1e-12 }) {
				t.Errorf("variant %s, %s: %v, want %v", v.ID, step.ID, got, want[step.ID])
			}
		}
	}
}

func keyCells(w *grader.Worksheet, step grader.Step) (cells []float64) {
	for _, text := range slices.Concat(w.Key()[step.ID]...) {
		switch step.Kind {
		case grader.YesNo:
			cells = append(cells, yes(text == "true"))
		case grader.Angle:
			cells = append(cells, must(reading.Angle(text)).X)
		default:
			cells = append(cells, must(strconv.ParseFloat(text, 64)))
		}
	}
	return cells
}

func yes(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Teachers keep seeds, so a seed must give the same variants in every release and on every machine.
func TestASeedAlwaysGivesTheSameVariantsOfTheLabFiles(t *testing.T) {
	hash := sha256.New()
	for _, id := range fileLabs {
		lab := must(grader.Find(id))
		fmt.Fprintln(hash, lab.Table(append(must(lab.Generate("2026", 30)), lab.Example())))
	}
	if got, want := fmt.Sprintf("%.8x", hash.Sum(nil)), "91b8617bcd7c65b2"; got != want {
		t.Errorf("the tables hash to %s, want %s", got, want)
	}
}

func TestAGuessDoesNotPay(t *testing.T) {
	const count = 200
	for _, c := range []struct {
		lab, step string
		answers   int
	}{{"error-series", "is_normal", 2}, {"correlation", "significant", 2}, {"blunder", "detected", 2}, {"blunder", "k", 9}} {
		times := map[string]int{}
		for _, w := range worksheets(c.lab, count) {
			times[w.Key()[c.step][0][0]]++
		}
		for answer, n := range times {
			if n > count/c.answers+count/10 || len(times) != c.answers {
				t.Errorf("%s: %s is %s in %d of %d variants", c.lab, c.step, answer, n, count)
			}
		}
	}
}

// A teacher starts from a copy of one of these in the editor.
func TestTheLabFilesAreModelsToCopy(t *testing.T) {
	for _, id := range fileLabs {
		lab := must(grader.Find(id))
		if warnings := lab.Try(); warnings != nil {
			t.Errorf("%s: %v", id, warnings)
		}
		file := must(labtoml.Read(lab.File()))
		if back := must(labtoml.Read(file.Bytes())); !reflect.DeepEqual(back, file) {
			t.Errorf("%s is not written back as it was read", id)
		}
		for _, step := range file.Steps {
			if step.Why.UK == step.Why.EN || step.Title.UK == step.Title.EN {
				t.Errorf("%s: %s lacks a title or a reason in one of the languages", id, step.ID)
			}
		}
	}
}
