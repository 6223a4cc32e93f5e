package student_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/webtest"
)

// shownLabels finds, for each field, the headings that the eye finds: above it and at the start of its row.
const shownLabels = `Object.fromEntries([...document.querySelectorAll(".step .cell [name]")].map(field => {
	const td = field.closest("td"), text = element => element.textContent.trim();
	if (td) return [field.name, text(td.parentNode.cells[0]) + "|" + text(td.closest("table").rows[0].cells[td.cellIndex])];
	const label = field.closest(".cell").previousElementSibling;
	return [field.name, field.closest(".scalar") ? "" : text(label)];
}))`

func TestEveryCellIsShownUnderItsOwnLabel(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	var labs []string
	for _, lab := range grader.Labs() {
		labs = append(labs, lab.ID)
	}
	for _, method := range []grader.Method{grader.ByCorrelates, grader.ByParameters} {
		one, other := grader.Quantity{Point: "1"}, grader.Quantity{Observation: 2}
		// Two lines in a row have one condition and one unknown.
		labs = append(labs, app.OwnLab(class, method, 2, one), app.OwnLab(class, method, 14, one), app.OwnLab(class, method, 14, one, other))
	}
	b, shapes := app.Browser(class.Students[0]), map[[2]bool]bool{}
	for _, lab := range labs {
		task := app.Task(class.Students[0], app.Assign(class, lab))
		b.Go(fmt.Sprint("/tasks/", task.Task.ID))
		shown, steps := webtest.Eval[map[string]string](b, shownLabels), task.Worksheet.Steps()
		for name, got := range shown {
			step, _ := tasks.StepOf(steps, name)
			var row, col int
			_, err := fmt.Sscanf(strings.TrimPrefix(name, step.ID), ".%d.%d", &row, &col)
			app.Check(err)
			var want []string
			if step.Rows > 1 {
				want = append(want, step.RowLabels[row])
			}
			if step.Cols > 1 {
				want = append(want, step.ColLabels[col])
			}
			if shapes[[2]bool{step.Rows > 1, step.Cols > 1}] = true; got != strings.Join(want, "|") {
				t.Errorf("%s: %s is shown at %q, want %q", lab, name, got, want)
			}
		}
	}
	if len(shapes) != 4 {
		t.Errorf("only the shapes %v were seen", shapes)
	}
}

func TestAPrintedKeyHasAHeadingForEachCell(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	class := app.Class(1)
	a := app.Assign(class, app.OwnLab(class, grader.ByCorrelates, 14, grader.Quantity{Point: "1"}))
	b := app.Browser(class.Teacher)
	b.Go(fmt.Sprintf("/assignments/%d/papers/print?keys=1", a.ID))
	const headed = `[...document.querySelectorAll("table")].filter(table => table.tHead)`
	b.Wait(headed + `.length > 5`)
	askew := webtest.Eval[[]string](b, headed+`.map(table => table.rows)
		.filter(rows => rows[0].cells.length !== rows[1].cells.length || rows[0].textContent.includes("H(1)") && rows[0].cells.length > 1)
		.map(rows => rows[0].innerText)`)
	if len(askew) > 0 {
		t.Errorf("these headings do not fit their cells: %q", askew)
	}
}
