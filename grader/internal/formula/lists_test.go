package formula

import (
	"fmt"
	"strings"
	"testing"
)

func TestListsAndTables(t *testing.T) {
	for text, want := range map[string]string{
		"sequence(4)": "{4 1 [1 2 3 4]}",
		"histogram([-5, -1, 0, 0.5, 9], [-1, 0])": "{3 1 [2 1 2]}",
		"histogram([0.1 + 0.2], 0.3)":             "{2 1 [1 0]}",
		"histogram([1, 0 / 0], 2)":                "{2 1 [NaN NaN]}",
		"symmetric([1, 2, 3, 4, 5, 6])":           "{3 3 [1 2 3 2 4 5 3 5 6]}",
		"symmetric([1, 2, 3, 4])":                 "takes an upper triangle",
		"sequence(2.5)":                           "a fixed whole number",
	} {
		n, err := Parse(text, func(string) *Node { return nil }, nil)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(n.Eval(nil, nil))
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestACellOfAMatrixMayGoByTheData(t *testing.T) {
	names := map[string]*Node{"Q": NewDatum(Name{Symbol: "Q"}, 0, MatrixOf(2, 3)), "k": NewDatum(Name{Symbol: "k"}, 1, Number)}
	data := []Matrix{{2, 3, []float64{1, 2, 3, 4, 5, 6}}, Vector(2)}
	for text, want := range map[string]string{
		"Q[k, k]": "Q_{k,k} [5]", "Q[1, k + 1]": "[3]", "Q[k, 1]": "[4]", "Q[1, 2 * k]": "[NaN]", "Q[k + 1, 1]": "[NaN]",
		"Q[k]": "a fixed whole number", "Q[k, :]": "a fixed whole number", "Q[k, [1, 2]]": "a single number",
	} {
		n, err := Parse(text, func(name string) *Node { return names[name] }, nil)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%s %v", n.Print(), n.Eval(data, nil).Cells)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}
