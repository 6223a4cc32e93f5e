package labform

import (
	"net/url"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/labtoml"
)

func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func benchmarkFile() []byte { return succeed(os.ReadFile("testdata/benchmark.toml")) }

// sent is the form as a browser posts it, with some fields typed over.
func sent(form *Item, typed ...string) *Item {
	values := url.Values{}
	form.each(func(item *Item) {
		for key, text := range item.fields {
			values.Set(item.Name(key), strings.ReplaceAll(text, "\n", "\r\n"))
		}
	})
	for pair := range slices.Chunk(typed, 2) {
		values.Set(pair[0], pair[1])
	}
	return Parse(values)
}

func faultsOf(form *Item) map[string]Fault {
	faults := map[string]Fault{}
	form.each(func(item *Item) {
		for key, fault := range item.faults {
			faults[item.Name(key)] = *fault
		}
	})
	return faults
}

func soundFile(t *testing.T, form *Item) labtoml.File {
	t.Helper()
	checked := form.Check("uk")
	if !checked.IsSound {
		t.Fatalf("faults: %v", faultsOf(form))
	}
	return succeed(labtoml.Read([]byte(checked.File)))
}

func TestAnEditChangesNothingElse(t *testing.T) {
	files := [][]byte{benchmarkFile()}
	for _, lab := range grader.Labs() {
		if lab.File() != nil {
			files = append(files, lab.File())
		}
	}
	for _, file := range files {
		form, want := succeed(Open(file, "uk")), succeed(labtoml.Read(file))
		if got := sent(form).Check("uk"); got.File != string(file) || !got.IsSound {
			t.Errorf("%s is not the same text after a visit to the form", want.ID)
		}
		want.Title = labtoml.Text{UK: "Інша", EN: "Інша"}
		if got := soundFile(t, sent(form, "title_uk", "Інша", "title_en", "")); !reflect.DeepEqual(got, want) {
			t.Errorf("%s with a new title became\n%s", want.ID, got.Bytes())
		}
	}
}

func TestWhatTheFormDoesNotShowCanBeLetGo(t *testing.T) {
	file := strings.Replace(string(benchmarkFile()), `unit = "km"`, `unit = { uk = "верст", en = "versts" }`, 1)
	opened := succeed(Open([]byte(file+"[[plot.layer]]\nx = \"L\"\ny = \"excess * L\"\n"), "uk"))
	renamed := sent(opened, "step.4.id", "over")
	if checked := renamed.Check("uk"); !checked.HasUnshown || !strings.Contains(faultsOf(renamed)[""].Cause.EN, "plot") {
		t.Errorf("a plot that reads a renamed step gives %v", faultsOf(renamed))
	}
	got := soundFile(t, sent(opened, "step.4.id", "over", dropKey, "on", "data.0.unit", "миль"))
	if got.Plot != nil || got.Data[0].UnitText().EN != "миль" {
		t.Errorf("got\n%s", got.Bytes())
	}
	if sent(succeed(Open(benchmarkFile(), "uk"))).Check("uk").HasUnshown {
		t.Error("a file with no plot is said to have one")
	}
}

func TestFieldsAloneGiveTheFile(t *testing.T) {
	want := succeed(labtoml.Read(benchmarkFile()))
	got := soundFile(t, sent(succeed(Open(benchmarkFile(), "en")), "source", "", "data.0.labels", "A; B; C; D", "data.1.labels", ""))
	// These are what no field can say.
	want.Data[0].Labels[0], want.Data[1].Labels, want.Steps[0].Mistakes[0].Diagnosis = "A", nil, ""
	want.Data[2].Example = labtoml.Value{Rows: [][]string{{"1"}, {"2"}}, Depth: 1}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got.Bytes(), want.Bytes())
	}
}

func TestItemsMoveWithAllThatTheyHave(t *testing.T) {
	form, want := sent(succeed(Open(benchmarkFile(), "uk"))), succeed(labtoml.Read(benchmarkFile()))
	for _, action := range []string{
		"up data.2", "up data.1", "up data.0", "remove step.4", "remove step.1.also.0", "add step", "add step.0.mistakes",
		"remove step.9", "down step.-1", "add also", "add step.7.also", "up", "",
	} {
		form.Edit(action)
	}
	want.Data, want.Steps = []labtoml.Datum{want.Data[2], want.Data[0], want.Data[1]}, want.Steps[:4]
	want.Steps[1].Also = nil
	if got := soundFile(t, sent(form)); !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%s", got.Bytes())
	}
	for range 2 * labtoml.MaxList {
		form.Edit("add require")
	}
	if count := len(form.List("require")); count != labtoml.MaxList || sent(Empty(), "require.4000.formula", "1").List("require") != nil {
		t.Errorf("there are %d conditions", count)
	}
}

func TestAFaultIsPutOnItsField(t *testing.T) {
	for _, c := range []struct{ field, typed, marked, cause string }{
		{"step.2.formula", " 1000 * (Н0 - H)", "Н0", "keyboard"},
		{"step.2.formula", "1000 *", "…", "ends"},
		{"step.1.also.0.formula", "sum(H / L", "(", "not closed"},
		{"step.0.mistakes.0.formula", "sum(L)", "sum(L)", "1×1"},
		{"require.0.formula", "mu > 1,5", ",", "comma"},
		{"hidden.0.simulate", "rand()", "rand", "no function"},
		{"step.4.id", "mu", "", "already used"},
		{"step.1.decimals", "два", "", "whole number"},
		{"step.1.decimals", "40", "", "from -6 to 12"},
		{"step.1.significant", "3", "", "either"},
		{"data.2.example", "1; 2\n3", "", "one length"},
		{"data.0.to", "0,5", "", "above the lower"},
		{"data.0.from", "", "", "needed"},
	} {
		form := sent(succeed(Open(benchmarkFile(), "uk")), c.field, c.typed)
		isSound := form.Check("uk").IsSound
		faults := faultsOf(form)
		if got := faults[c.field]; isSound || len(faults) != 1 || got.Marked != c.marked || !strings.Contains(got.Cause.EN, c.cause) {
			t.Errorf("%s = %q: %v", c.field, c.typed, faults)
		}
	}
}

func TestAFaultInAFormulaThatTheFormWroteIsInView(t *testing.T) {
	form := sent(Empty(), "data.0.id", "x", "data.0.example", strings.Repeat("123456;", 600), "data.0.vary", "near", "data.0.spread", "1")
	if form.Check("uk"); !strings.Contains(faultsOf(form)["data.0.vary"].Cause.EN, "4000") {
		t.Errorf("faults: %v", faultsOf(form))
	}
}

func TestBlankItemsAreSkippedAndNotBlamedTooSoon(t *testing.T) {
	form := sent(Empty(), "data.1.id", "x", "data.1.example", "2", "step.1.id", "y", "step.2.id", "z", "step.2.formula", "x^3")
	if form.Check("uk"); len(faultsOf(form)) != 2 || form.List("step")[1].faults["formula"] == nil {
		t.Errorf("want faults for the title and the formula of y, got %v", faultsOf(form))
	}
	if form.SpareUnfinished(); form.HasFault() || form.List("step")[2].Result.Value[0][0] != "8" {
		t.Errorf("faults %v, result %v", faultsOf(form), form.List("step")[2].Result)
	}
}

func TestVariationInPlainWords(t *testing.T) {
	for _, c := range []struct{ unit, example, vary, from, to, spread, want string }{
		{"м", "243,18", "range", "120", "400,5", "", "uniform(120, 400.5)"},
		{"кут", "4 12 30", "range", "-0 30", "9", "", "uniform(-0°30′00″, 9°00′00″)"},
		{"", "1\n2\n3", "range", "-1", "1", "", "uniform(-1, 1, 3)"},
		{"", "1\t2\n3\t4\n5\t6", "range", "0", "9", "", "columns(uniform(0, 9, 3), uniform(0, 9, 3))"},
		{"мм", "1,5; -2", "near", "", "", "0,3", "normal([1.5, -2], 0.3)"},
		{"", "1, 2\n3, 4", "near", "", "", "1", "normal([[1, 2], [3, 4]], 1)"},
		{"°", "64 35 58,8", "near", "", "", "5", "normal(64°35′58.8″, 5)"},
	} {
		form := sent(Empty(), "title_uk", "T", "step.0.id", "y", "step.0.formula", "sum(x)", "data.0.id", "x", "data.0.unit", c.unit,
			"data.0.example", c.example, "data.0.vary", c.vary, "data.0.from", c.from, "data.0.to", c.to, "data.0.spread", c.spread)
		file := soundFile(t, form)
		again := succeed(Open(file.Bytes(), "uk"))
		if got := file.Data[0].Simulate; got != c.want || again.List("data")[0].Get("vary") != c.vary {
			t.Errorf("got %s, shown as %v; want %s", got, again.List("data")[0].fields, c.want)
		}
		if got := soundFile(t, sent(again, "source", "")).Data[0].Simulate; got != c.want {
			t.Errorf("%s came back as %s", c.want, got)
		}
	}
	longer := sent(succeed(Open(benchmarkFile(), "uk")), "data.0.example", "1; 2", "data.0.labels", "")
	if file := longer.Check("uk").File; !strings.Contains(file, "uniform(1, 9, 2)") {
		t.Errorf("the range did not follow the example's length:\n%s", file)
	}
}
