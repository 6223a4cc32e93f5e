package grader

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

var writeSteps = flag.Bool("write-steps", false, "rewrite docs/steps.md from the labs")

func stepRow(s *ws.Box, described Step) string {
	written := fmt.Sprintf("%.3g", s.Precision.Place)
	if s.Precision.Significant > 0 {
		written = fmt.Sprintf("%d digits", s.Precision.Significant)
	}
	tolerance := fmt.Sprintf("%.3g", described.Tolerance.Value)
	switch {
	case described.Choice != "":
		tolerance = "free: " + string(described.Choice)
	case described.Tolerance.Percent:
		tolerance += "%"
	case described.Kind == Angle:
		tolerance, written = tolerance+"″", written+"″"
	}
	title := s.Title.EN
	if s.Optional {
		title += " (optional)"
	}
	diagnoses := ws.Mapped(slices.DeleteFunc(plantable(s), func(d Diagnosis) bool { return d == "" }), func(d Diagnosis) string { return string(d) })
	return fmt.Sprintf("| `%s` | %s | %d×%d | %s | %s | %s | %s | %s |\n", s.ID, title, described.Rows, described.Cols,
		described.Unit.EN, written, tolerance, strings.Join(described.Inputs, ", "), strings.Join(diagnoses, ", "))
}

func TestTheStepsPageIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Columns and steps of every lab\n\n" +
		"Written from the labs by `go test ./grader -run TestTheStepsPage -write-steps`. [labs.md](labs.md) describes the data, and [marking.md](marking.md) the rules.\n" +
		"Sizes and units are the worked example's. A table's column in *italics* may be left out. Every step also recognises `sign`, `unit` and `rho`.\n")
	for _, lab := range Labs() {
		names := []string{"variant"}
		for _, column := range lab.declared.Layout.Columns {
			if column.Default != "" || column.Optional {
				column.Name = "*" + column.Name + "*"
			}
			names = append(names, column.Name)
		}
		fmt.Fprintf(&page, "\n## %s\n\nColumns: %s.\n\n", lab.ID, strings.Join(names, ", "))
		page.WriteString("| Step | What | Size | Unit | Written to | Tolerance | From | Known mistakes |\n| --- | --- | --- | --- | --- | --- | --- | --- |\n")
		w := worksheet(t, lab.ID, "example")
		for i, described := range w.Steps() {
			page.WriteString(stepRow(&w.steps[i], described))
		}
	}
	const path = "../docs/steps.md"
	if *writeSteps {
		if err := os.WriteFile(path, []byte(page.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if current, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(current), "\r", "") != page.String() {
		t.Errorf("%s is out of date (%v): run this test with -write-steps", path, err)
	}
}
