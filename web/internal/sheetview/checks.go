package sheetview

import (
	"slices"
	"strings"

	"github.com/korelat/korelat/grader"
)

// A Check is a control run on the typed numbers alone.
type Check struct {
	// Number is its place among the lab's, from 0.
	Number         int `json:"-"`
	grader.Control `json:"-"`
	// State is "waiting", "holds" or "fails".
	State string `json:"state"`
}

// NewChecks numbers a worksheet's self-checks.
func NewChecks(checks []grader.Check) []Check {
	views := make([]Check, len(checks))
	for i, check := range checks {
		views[i] = Check{i, check.Control, "fails"}
		if !check.Ready {
			views[i].State = "waiting"
		} else if check.Holds {
			views[i].State = "holds"
		}
	}
	return views
}

// Reads lists the ids of its steps, for the page's script.
func (c Check) Reads() string { return strings.Join(c.Steps, " ") }

// ShowChecks puts each check under the last step that it reads.
func (v Sheet) ShowChecks(checks []grader.Check) {
	for _, check := range NewChecks(checks) {
		if steps := v.find(check.Steps...); steps != nil {
			last := steps[len(steps)-1]
			last.Checks = append(last.Checks, check)
		}
	}
}

// AreMisclosures says that a step goes with freely chosen conditions, so that its printed formula may be for others.
func (v Sheet) AreMisclosures(step *Step) bool {
	return step.ID == "W" && slices.ContainsFunc(v, func(other *Step) bool { return other.Choice == grader.Basis })
}

// Equations writes a step of conditions out from the sheet's own cells. Any other step, or one that cannot be read, has none.
func (v Sheet) Equations(step *Step) (equations []string) {
	misclosures := v.find("W")
	if step.Choice != grader.Basis || step.ColLabels == nil || misclosures == nil || step.Unreadable() != nil || misclosures[0].Unreadable() != nil {
		return nil
	}
	for i, free := range misclosures[0].Cells()[:min(step.Rows, len(misclosures[0].Cells()))] {
		var terms []string
		for j, cell := range step.Grid[i] {
			if sign, size := signed(cell); strings.ContainsAny(size, "123456789") {
				terms = append(terms, sign, strings.TrimPrefix(size+"·", "1·")+"v_{"+step.ColLabels[j]+"}")
			}
		}
		if sign, size := signed(free); terms != nil && size != "" {
			equations = append(equations, strings.TrimPrefix(strings.Join(slices.Concat(terms, []string{sign, size, "= 0"}), " "), "+ "))
		}
	}
	return equations
}

func signed(cell Cell) (sign, size string) {
	if size, negative := strings.CutPrefix(cell.Reading.Shown, "-"); negative {
		return "−", size
	}
	return "+", cell.Reading.Shown
}
