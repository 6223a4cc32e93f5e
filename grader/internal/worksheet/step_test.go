package worksheet

import "testing"

func TestASolutionKeepsTheDecimalsOfALargeNumber(t *testing.T) {
	step := Step{Precision: Decimals(4, 0.0006)}
	for x, want := range map[float64]string{1803014.99863: "1803014.99863", 1803015.0000000002: "1803015"} {
		if got := step.FormatSolution(x); got != want {
			t.Errorf("%v is written %s", x, got)
		}
	}
}
