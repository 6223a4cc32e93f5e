package grader

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestParseSheet(t *testing.T) {
	got, err := ParseSheet([]byte("\ufeff" + ` {"about": {"values": [1]}, "values": {"a": 1.50, "b": [true, null, "5,4\"", "\u2212:]"], "c": [[1e-3, "x"], []], "d": [[[1]]], "e": {"f": 1}}}`))
	want := Sheet{"a": {{"1.50"}}, "b": {{"true"}, {""}, {`5,4"`}, {"−:]"}}, "c": {{"1e-3", "x"}, {}}, "d": {{"[1]"}}, "e": {{`{"f": 1}`}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	for text, message := range map[string]string{
		"": "is empty", "{\n\"values\": {\"r\": 3,}}": "line 2, column 19", `[1]`: `no "values"`, `{"r": 3}`: `no "values"`, `{"values": [3]}`: `no "values"`,
		strings.Repeat(" ", MaxSheetBytes+1): "larger than 4 MB",
	} {
		if _, err := ParseSheet([]byte(text)); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("%.30q: %v", text, err)
		}
	}
}

func FuzzSheet(f *testing.F) {
	for _, line := range courseLines(f, "sheets.jsonl")[:2] {
		f.Add(line.raw)
	}
	f.Add([]byte(`{"values":{"A":[[1,1,-1,0,0,0],[],"x"],"q":[1,2,3,4,5,1e99],"N":[0]}}`))
	w := worksheet(f, "levelling", "example")
	f.Fuzz(func(t *testing.T, data []byte) {
		sheet, err := ParseSheet(data)
		if err != nil {
			return
		}
		if _, err := json.Marshal(w.Explain(sheet, Settings{}, nil)); err != nil {
			t.Fatal(err)
		}
	})
}

func TestReadShowsHowACellIsRead(t *testing.T) {
	w := worksheet(t, "triangulation", "1")
	for _, c := range []struct{ step, typed, shown string }{
		{"V", "−2,10″", "-2.10"}, {"b", "1 813 119 мм", "1813.119"}, {"K", "1/4", "0.25"}, {"beta_adj", "64 35 58,8", "64°35′58.8″"},
		{"beta_adj", "64,5", "64°30′00″"}, {"beta_adj", "64,59967", "64°35′58.812″"}, {"beta_adj", "34 43,27", "34°43′16.20″"}, {"V", "5 мм", ""},
	} {
		if got := w.Read(c.step, c.typed); got.Shown != c.shown || (got.Problem == Text{}) != (c.shown != "") {
			t.Errorf("%s %q: %+v", c.step, c.typed, got)
		}
	}
	if !w.Read("V", " \u200b").Blank {
		t.Error("an invisible cell is not blank")
	}
}

func TestArrangedGivesEachStepItsShape(t *testing.T) {
	got := worksheet(t, "levelling-two-loops", "1").Arranged(Sheet{"N": typed("1; 2; 3; 4"), "W": typed("5 6"), "K": typed("1 2 3")})
	if !reflect.DeepEqual([]Value{got["N"], got["W"], got["K"]}, []Value{typed("1 2; 3 4"), typed("5; 6"), typed("_; _")}) {
		t.Errorf("got %q", got)
	}
}

func TestMarkAloneConfirmsNoOtherVariantsKey(t *testing.T) {
	w, other := worksheet(t, "levelling", "7"), worksheet(t, "levelling", "40")
	nobodys := other.Variant()
	nobodys.Rows = [][]string{slices.Clone(nobodys.Rows[0])}
	nobodys.Rows[0][slices.Index(nobodys.Columns, "S1_km")] = "31.7"
	got, want := w.MarkAlone(other.Key(), Settings{}), w.MarkAlone(succeed(w.lab.Worksheet(nobodys)).Key(), Settings{})
	if summary(got) != summary(want) || strings.Contains(summary(got), string(otherVariant)) {
		t.Errorf("a variant's key gets %s, and nobody's %s", summary(got), summary(want))
	}
}

func TestMarkingStopsWithItsContext(t *testing.T) {
	w := worksheet(t, "levelling", "7")
	ctx, cancel := context.WithCancel(t.Context())
	if result, err := w.MarkAloneContext(ctx, w.Key(), Settings{}); err != nil || result.Score != 1 {
		t.Errorf("score %v, error %v", result.Score, err)
	}
	cancel()
	if _, err := w.MarkAloneContext(ctx, w.Key(), Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}
