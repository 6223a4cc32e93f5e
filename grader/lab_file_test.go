package grader

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

func fileText(name string) string { return string(succeed(os.ReadFile("testdata/files/" + name))) }

func fileLab(text string) *Lab { return succeed(ReadLab("", []byte(text))) }

func TestLabFilesGiveTheirKeys(t *testing.T) {
	for line := range strings.Lines(fileText("expected.jsonl")) {
		var want struct {
			File   string
			Values Sheet
		}
		if err := json.Unmarshal([]byte(line), &want); err != nil {
			t.Fatal(err)
		}
		w := exampleOf(fileLab(fileText(want.File)))
		if got := w.StepIDs(); len(got) != len(want.Values) {
			t.Errorf("%s has the steps %v", want.File, got)
		}
		for id, value := range want.Values {
			cells := ws.Mapped(slices.Concat(value...), func(text string) float64 { return succeed(w.steps[w.index(id)].Unit.Read(text)).X })
			wantCells(t, id, w.cellsOf(id), cells, 1e-9*formula.Largest(cells))
		}
	}
}

// weighed has the options that the two sample files lack.
const weighed = `
id = "weighed"
title = "Weighed angles"
[[hidden]]
id = "truth"
simulate = "uniform(deg(-9), deg(9))"
[[data]]
id = "k"
example = [2, 4, 3, 8]
simulate = "integer(2, 12, 4)"
[[data]]
id = "кут"
unit = "angle"
example = ["-4 12 30", "-4 12 38", "-4 12 21", "-4 12 33"]
simulate = "normal(truth, 15 / sqrt(k))"
[[step]]
id = "p"
formula = "k"
choice = "scale"
[[step]]
id = "mean"
unit = "angle"
formula = "sum(p * кут) / sum(p)"
decimals = 1
[[step]]
id = "pvv"
formula = "sum(p * (кут - mean)^2)"
decimals = 1
[[step]]
id = "low"
unit = "yes-no"
formula = "mean < 0"
[[step]]
id = "depth"
formula = "sqrt(-mean)"
applies = "low"
[[step]]
id = "direction"
unit = "angle"
formula = "azimuth(1000, mean / 3600)"
decimals = 0
optional = true
`

func TestALabFileGetsWhatABuiltInLabHas(t *testing.T) {
	for _, text := range []string{fileText("line-fit.toml"), fileText("trig-height.toml"), weighed} {
		lab := fileLab(text)
		list := succeed(lab.Generate("seed", 200))
		if back, err := lab.ReadTable(lab.Table(list)); err != nil || !reflect.DeepEqual(back, list) {
			t.Errorf("%s: the table does not read back: %v", lab.ID, err)
		}
		if warnings := lab.Try(); warnings != nil {
			t.Errorf("%s: %v", lab.ID, warnings)
		}
		for n, v := range list[:30] {
			w := succeed(lab.Worksheet(v))
			if result := w.Mark(w.Simulate(styleOf(n)), Settings{}, nil); result.Score != 1 {
				t.Errorf("%s %s: %s", lab.ID, v.ID, summary(result))
			}
			for _, planted := range w.Mistakes() {
				student := Simulation{Seed: uint64(n), Mistake: planted}
				if result := w.Mark(w.Simulate(student), Settings{}, nil); w.shows(student) && plantedFault(w, student, result) != "" {
					t.Errorf("%s %s, %v: %s", lab.ID, v.ID, planted, summary(result))
				}
			}
		}
	}
}

func TestALabFilesOptions(t *testing.T) {
	w := exampleOf(fileLab(fileText("trig-height.toml")))
	if got := stepOf(w.Mark(Sheet{"m_h": typed("21,3")}, Settings{}, nil), "m_h"); got.Diagnosis != knownMistake || got.Details[0].EN != "Independent errors add as squares." {
		t.Errorf("a known mistake gets %+v", got)
	}
	if got := w.Steps()[2].Formula; got != `m_{h} = 1000·\sqrt{[terms^2]}, terms = f·m` {
		t.Errorf("the unasked working is printed %s", got)
	}
	if n := exampleOf(fileLab(fileText("line-fit.toml"))).Steps()[0]; !n.Symmetric {
		t.Errorf("%s is not symmetric", n.ID)
	}
	w = exampleOf(fileLab(weighed))
	for _, c := range []struct {
		sheet   Sheet
		step    string
		verdict Verdict
	}{
		{Sheet{"p": typed("1 2 1.5 4"), "pvv": typed("260.8")}, "pvv", Correct},
		{Sheet{"p": typed("2e-6 4e-6 3e-6 8e-6"), "pvv": typed("0.0")}, "pvv", Wrong},
		{Sheet{"direction": {{"-0 14 28"}}}, "direction", Correct},
	} {
		if got := stepOf(w.Mark(c.sheet, Settings{}, nil), c.step); got.Verdict != c.verdict {
			t.Errorf("%v: %+v", c.sheet, got)
		}
	}
	signed := exampleOf(fileLab(strings.Replace(weighed, `formula = "k"`, `formula = "k * [1, -1, 0, 1]"`, 1)))
	for value, want := range map[string]Verdict{"1 -2 0 4": Correct, "-1 2 0 -4": Wrong, "1 -2 1 4": Wrong} {
		if got := stepOf(signed.Mark(Sheet{"p": typed(value)}, Settings{}, nil), "p").Verdict; got != want {
			t.Errorf("p = %s is %s", value, got)
		}
	}
}

func TestAFaultyFileIsRefusedWithItsPlace(t *testing.T) {
	text := fileText("line-fit.toml")
	for _, c := range []struct{ old, new, want string }{
		{"A @ x - s", "A @ x - s[9]", "step v, formula, character 9 (A @ x - ▸s[9]): there is no such cell"},
		{"A @ x - s", "A @ x - m", "only the steps above it"},
		{"A @ x - s", "A @ х - s", "the keyboard's language"},
		{"A @ x - s", "A @ x - rate", "only simulate reads it"},
		{"A @ x - s", "normal(0, 1)", "for simulate only"},
		{"A @ x - s", "s / t", "step v, formula: there is no value on the example"},
		{`id = "Q"`, `id = "N"`, "step N, id: this id is already used"},
		{`["a", "b"]` + "\nformula = \"Q", `["a"]` + "\nformula = \"Q", "step x, labels: there are 1 labels for 2"},
		{`["inverse(N) @ transpose(A) @ s"]`, `["s"]`, "step x, also"},
		{"normal(rate * t, 0.6)", "normal(rate, 0.6)", "datum s, simulate: the formula gives 1×1"},
		{"0.3, 1.1", `"0.3.1", 1.1`, "datum s, example: “0.3.1”"},
		{"- t_95) >", "- t95) >", "require, character 24"},
		{"inverse(N)\"", "inverse(N) + sum(inverse(identity(100) * t[2]))\"", "over a million operations"},
		{"inverse(N)\"", "identity(60) * t[2]\"", "up to 3,000 cells"},
		{`id = "line-fit"`, `id = "a b"`, "id: the lab needs an id"},
	} {
		_, err := ReadLab("", []byte(strings.Replace(text, c.old, c.new, 1)))
		if fault, ok := errors.AsType[*LabFileError](err); !ok || !strings.Contains(fault.EN, c.want) || fault.UK == fault.EN {
			t.Errorf("%s: %v, want %s", c.new, err, c.want)
		}
	}
}

func TestAPreviewGoesOnPastAFault(t *testing.T) {
	preview := PreviewLab([]byte(strings.Replace(fileText("line-fit.toml"), "A @ x - s", "A @ x - ", 1)))
	if len(preview.Faults) != 1 || preview.Faults[0].Index != 4 || preview.Faults[0].From != 7 {
		t.Errorf("faults %v", preview.Faults)
	}
	if got := slices.Sorted(maps.Keys(preview.Steps)); fmt.Sprint(got) != "[A N Q t_95 x]" || preview.Steps["t_95"].Value[0][0] != "2.776" {
		t.Errorf("steps %v", preview.Steps)
	}
}

func TestATrialWarnsTheAuthor(t *testing.T) {
	text := fileText("line-fit.toml")
	for _, c := range []struct{ old, new, want string }{
		{"(count(s) - 2))", "(s[1] + 0.1))", "cannot be solved: step m"},
		{"> 0.2", "< 0", "No variants can be generated"},
		{`simulate = "normal(rate * t, 0.6)"`, "", "the example's answers"},
		{"inverse(N) @ transpose(A) @ s", "N @ transpose(A) @ s", "Step x: one of the other formulas"},
		{"m * sqrt(diag(Q))", "m * sqrt(diag(Q)) / 1e4", "Step M is smaller than its tolerance"},
		{"formula = \"inverse(N)\"", "formula = \"inverse(N)\"\nmistakes = [{ formula = \"transpose(inverse(N))\" }]", "Step Q: a known mistake"},
		{"formula = \"A @ x - s\"\ndecimals = 2", "formula = \"A @ x - s\"\ndecimals = 2\n[[step]]\nid = \"check\"\nformula = \"sum(v)\"", "Step check is zero"},
		{"formula = \"A @ x - s\"\ndecimals = 2", "formula = \"A @ x - s\"\ndecimals = 0\n[[step]]\nid = \"w\"\nformula = \"1 / v\"", "Step w: right work could be marked down"},
	} {
		if warnings := fileLab(strings.Replace(text, c.old, c.new, 1)).Try(); !strings.Contains(fmt.Sprint(warnings), c.want) {
			t.Errorf("%s: %v, want %s", c.new, warnings, c.want)
		}
	}
}

func FuzzLabFile(f *testing.F) {
	for _, text := range []string{fileText("line-fit.toml"), fileText("trig-height.toml"), weighed} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		PreviewLab(file)
		lab, err := ReadLab("", file)
		if err != nil {
			return
		}
		w := exampleOf(lab)
		w.Data()
		for _, step := range w.Mark(succeed(ParseSheet(w.KeyJSON())), Settings{}, nil).Steps {
			if step.Verdict == Missing {
				t.Errorf("the key's %s is %s", step.ID, step.Verdict)
			}
		}
		w.Mark(w.Simulate(Simulation{ByHand: true, OwnChoices: true}), Settings{}, nil)
	})
}
