package labfile

import (
	"fmt"
	"strings"
	"testing"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/variants"
)

const sample = `
id = "sample"
title = "Sample"
[[data]]
id = "t"
title = "Series"
example = [1.000, +2.0, 4.0]
[[data]]
id = "s_0"
title = "Series"
unit = { uk = "мм/рік", en = "mm/yr" }
example = [2, 0, 6]
[[data]]
id = "k"
title = "Other"
example = [1, 2, 3]
[[step]]
id = "n"
formula = "count(t)"
ask = false
[[step]]
id = "signs"
formula = "[1, -1, 1]"
[[step]]
id = "v"
unit = "mm"
formula = "s_0 - sum(s_0) / n"
decimals = 1
[[step]]
id = "large"
unit = "yes-no"
formula = "max(v) > 3"
[plot]
[[plot.layer]]
x = "t"
y = "12 / s_0"
[[plot.layer]]
kind = "line"
y = "v"
[[plot.layer]]
y = "n"
[drawing]
points = ["A", "B", "C"]
fixed = ["A"]
at = "columns(t, k)"
lines = [["A", "B"], ["B", "C"], ["C", "A"]]
corrections = "v"
`

func solved(t *testing.T, text string) *ws.Solution {
	t.Helper()
	lab, faults := Read("", []byte(text))
	if faults != nil {
		t.Fatal(faults)
	}
	s, err := lab.Solve(lab.Layout.New(variants.ExampleID, lab.Example))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestWhatReadsAStepIsOnlyInTheSolvedFigure(t *testing.T) {
	s := solved(t, sample)
	task, solution := s.Figure(false), s.Figure(true)
	if got := fmt.Sprint(task.Plot.Layers); task.HasAnswers() || len(task.Points) != 3 || got != "[{points { } [1 4] [6 2] false}]" {
		t.Errorf("the task shows %+v with %s", task, got)
	}
	if !solution.HasAnswers() || len(solution.Plot.Layers) != 3 || fmt.Sprint(solution.Plot.Layers[1].X) != "[1 2 3]" {
		t.Errorf("the solution shows %+v", solution.Plot)
	}
	if got := fmt.Sprint(solution.Corrections); got != "[{−0,7 мм −0.7 mm} {−2,7 мм −2.7 mm} {+3,3 мм +3.3 mm}]" {
		t.Errorf("the corrections are %s", got)
	}
	s = solved(t, strings.Replace(sample, "columns(t, k)", "columns(t, v)", 1))
	if task := s.Figure(false); task.Points != nil || task.Lines != nil || !s.Figure(true).PointsAreAnswers {
		t.Errorf("positions that are answers are in the task: %+v", task)
	}
}

func TestThePagePrintsNoAnswerAndNoNoise(t *testing.T) {
	printed := ws.Mapped(solved(t, sample).Boxes, func(box ws.Box) string { return box.Printed })
	if got := strings.Join(printed, " | "); got != ` | v = s_{0} − \frac{[s_{0}]}{n}, n = 3 | max(v) > 3` {
		t.Errorf("the formulas are %s", got)
	}
}

func TestDataWithOneTitleShareATable(t *testing.T) {
	const want = "[{{Series Series} [{№ No.} {t t} {s₀, мм/рік s₀, mm/yr}] [[1 1.000 2] [2 2.000 0] [3 4.000 6]]} " +
		"{{Other Other} [{№ No.} {k k}] [[1 1] [2 2] [3 3]]}]"
	if got := fmt.Sprint(solved(t, sample).Tables()); got != want {
		t.Errorf("the tables are %s", got)
	}
}

func TestFaultsSayWhatToWrite(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"max(v)", "MAX(v)", "there is no function “MAX”; the functions are: abs, acos"},
		{"max(v)", "sin v", "goes in brackets: sin(…)"},
		{"max(v)", "π", "is written pi"},
		{"max(v)", "2 k (1)", "an operator, such as *, is missing"},
		{`kind = "line"`, `kind = "pie"`, "plot.layer[2].kind: the kinds are"},
		{`y = "v"`, `y = "w"`, "plot.layer[2].y, character 1"},
		{`y = "v"`, `y = "sequence(501)"`, "up to 500 points"},
		{`x = "t"`, `x = "[1, 2]"`, "x has 2 numbers, and y has 3"},
		{`"A", "B", "C"]`, `"A", "B", "B"]`, "drawing.points: this takes the points' names, each of them once"},
		{`["C", "A"]`, `["C", "D"]`, "drawing.lines: “D” is not among the points"},
		{`["C", "A"]`, `["C", "C"]`, "two different points"},
		{"columns(t, k)", "t", "drawing.at, character 1 (▸t): the formula gives 3×1, where 3×2 is needed"},
		{`corrections = "v"`, `corrections = "large"`, "drawing.corrections: this takes the id of a step"},
	} {
		_, faults := Read("", []byte(strings.Replace(sample, c.old, c.new, 1)))
		if len(faults) != 1 || !strings.Contains(faults[0].Error(), c.want) || faults[0].Cause.UK == faults[0].Cause.EN {
			t.Errorf("%s: %v, want %s", c.new, faults, c.want)
		}
	}
}
