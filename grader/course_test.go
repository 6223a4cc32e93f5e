package grader

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// A courseLine is a line of the course's keys or sheets.
type courseLine struct {
	Lab, Variant, About string
	Values              Sheet
	Expect              map[string][]Verdict
	Diagnosis           map[string]Diagnosis
	raw                 []byte
}

func courseLines(t testing.TB, name string) []courseLine {
	t.Helper()
	file, err := os.Open("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	var lines []courseLine
	for scanner := bufio.NewScanner(file); scanner.Scan(); {
		line := courseLine{raw: slices.Clone(scanner.Bytes())}
		if err := json.Unmarshal(line.raw, &line); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	return lines
}

func findLab(t testing.TB, id string) *Lab {
	t.Helper()
	lab, err := Find(id)
	if err != nil {
		t.Fatal(err)
	}
	return lab
}

func worksheet(t testing.TB, labID, variant string) *Worksheet {
	t.Helper()
	lab := findLab(t, labID)
	v, err := lab.Variant(variant)
	if err != nil {
		t.Fatal(err)
	}
	w, err := lab.Worksheet(v)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func stepOf(result Result, id string) StepResult {
	for _, s := range result.Steps {
		if s.ID == id {
			return s
		}
	}
	return StepResult{}
}

func summary(result Result) string {
	var parts []string
	for _, s := range result.Steps {
		if s.Verdict != Correct {
			parts = append(parts, fmt.Sprintf("%s:%s(%s)", s.ID, s.Verdict, s.Diagnosis))
		}
	}
	return strings.Join(parts, " ")
}

func TestKeysMatchTheCourse(t *testing.T) {
	for _, line := range courseLines(t, "keys.jsonl") {
		w := worksheet(t, line.Lab, line.Variant)
		ours, err := ParseSheet(w.KeyJSON())
		if err != nil {
			t.Fatal(err)
		}
		for id, want := range line.Values {
			got, u := ours[id], w.steps[w.index(id)].Unit
			if len(got) != len(want) || len(got[0]) != len(want[0]) {
				t.Fatalf("%s %s %s: shape of %v, want that of %v", line.Lab, line.Variant, id, got, want)
			}
			for i, text := range slices.Concat(want...) {
				mine := slices.Concat(got...)[i]
				a, _ := u.Read(mine)
				b, _ := u.Read(text)
				// The course's program leaves noise of 1e-9 in what should be zero, and prints angles to 1e-5″.
				limit := max(1e-6*math.Abs(b.X), 1e-9)
				if u.Kind == ws.Angle {
					limit = 2e-5
				}
				if (mine == "") != (text == "") || math.Abs(a.X-b.X) > limit {
					t.Errorf("%s %s %s[%d] = %s, want %s", line.Lab, line.Variant, id, i, mine, text)
				}
			}
		}
		if result := w.Mark(line.Values, Settings{}, nil); result.Score != 1 {
			t.Errorf("%s %s: the course's key scores %v: %s", line.Lab, line.Variant, result.Score, summary(result))
		}
	}
}

func TestSheetsGetTheCoursesVerdicts(t *testing.T) {
	for n, line := range courseLines(t, "sheets.jsonl") {
		result := worksheet(t, line.Lab, line.Variant).Mark(line.Values, Settings{}, nil)
		for id, want := range line.Expect {
			if got := stepOf(result, id).Verdict; !slices.Contains(want, got) {
				t.Errorf("line %d, %s %s (%s): %s is %s, want %v", n+1, line.Lab, line.Variant, line.About, id, got, want)
			}
		}
		for id, want := range line.Diagnosis {
			if got := stepOf(result, id).Diagnosis; got != want {
				t.Errorf("line %d, %s %s (%s): %s is diagnosed %q, want %q", n+1, line.Lab, line.Variant, line.About, id, got, want)
			}
		}
	}
}

func TestStepsAreTheCourses(t *testing.T) {
	data, err := os.ReadFile("testdata/steps.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	listed := map[string][]string{}
	for _, row := range rows[1:] {
		lab, id, written, tolerance, choice := findLab(t, row[0]), row[1], row[3], row[4], row[5]
		listed[lab.ID] = append(listed[lab.ID], id)
		w := worksheet(t, lab.ID, "example")
		if list := lab.Variants(); len(list) > 1 {
			w = worksheet(t, lab.ID, list[1].ID)
		}
		s, described := w.steps[w.index(id)], w.Steps()[w.index(id)]
		if shape := fmt.Sprintf("%dx%d", described.Rows, described.Cols); row[2] != shape && row[2] != fmt.Sprint(described.Rows*described.Cols) {
			t.Errorf("%s %s: shape %s, want %s", lab.ID, id, shape, row[2])
		}
		if string(described.Choice) != choice {
			t.Errorf("%s %s: choice %q, want %q", lab.ID, id, described.Choice, choice)
		}
		// The series' means are listed in units of the table's last place.
		scale := 1.0
		if (id == "mean" || id == "ci") && s.Unit.Kind != ws.Angle {
			scale = 1000
		}
		got := fmt.Sprintf("%d decimals", ws.DecimalsOf(s.Precision.Place*scale))
		if s.Precision.Significant > 0 {
			got = fmt.Sprintf("%d significant", s.Precision.Significant)
		}
		if got != written && written != "yes/no" {
			t.Errorf("%s %s: written to %s, want %s", lab.ID, id, got, written)
		}
		got = fmt.Sprintf("%.4g", described.Tolerance.Value*scale) + map[bool]string{true: "%"}[described.Tolerance.Percent]
		if want := strings.TrimSuffix(strings.Replace(tolerance, "exact", "0", 1), " of the row"); got != want && choice == "" && id != "alpha" {
			t.Errorf("%s %s: tolerance %s, want %s", lab.ID, id, got, want)
		}
		for _, diagnosis := range strings.Fields(row[7]) {
			if !slices.Contains(plantable(&s), Diagnosis(diagnosis)) {
				t.Errorf("%s %s does not know the mistake %s", lab.ID, id, diagnosis)
			}
		}
	}
	for id, want := range listed {
		var required []string
		for _, s := range findLab(t, id).Steps() {
			if !s.Optional {
				required = append(required, s.ID)
			}
		}
		if !slices.Equal(required, want) {
			t.Errorf("%s requires %v, want %v", id, required, want)
		}
	}
}
