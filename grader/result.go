package grader

// Version rises whenever a change to the marker can change a verdict. Store it with every mark.
const Version = 3

// A Verdict is the judgement on a cell or a step.
type Verdict string

// The verdicts.
const (
	Correct    Verdict = "correct"
	Carried    Verdict = "carried" // worked properly from an earlier wrong value
	Wrong      Verdict = "wrong"
	Missing    Verdict = "missing"
	Unreadable Verdict = "unreadable"
)

// A Result is a marked sheet. It holds no expected value, so a student may see all of it.
type Result struct {
	// Score runs from 0 to 1: the steps' Points × Credit over their Points.
	Score float64 `json:"score"`
	// FirstMistake is the id of the first wrong step, if there is one.
	FirstMistake string `json:"first_mistake,omitempty"`
	// Steps are in the worksheet's order. An optional step left blank is not listed.
	Steps []StepResult `json:"steps"`
	// FailedControls are the handout's own checks that the student's numbers fail.
	FailedControls []Control `json:"failed_controls,omitempty"`
}

// A StepResult is the judgement on one step.
type StepResult struct {
	ID      string  `json:"id"`
	Verdict Verdict `json:"verdict"`
	// Diagnosis names the kind of mistake; Advice gives its sentence.
	Diagnosis Diagnosis `json:"diagnosis,omitempty"`
	// Details say where: which row is no condition, why a cell cannot be read.
	Details []Text `json:"details,omitempty"`
	// From lists the wrong steps that a carried step was worked from.
	From []string `json:"from,omitempty"`
	// Cells has a verdict for each cell, row by row. It is nil when they all have the step's verdict.
	Cells []Verdict `json:"cells,omitempty"`
	// Points is what the step is worth and Credit the share earned, from 0 to 1.
	Points float64 `json:"points"`
	Credit float64 `json:"credit"`
}

// Cell returns the verdict on cell i, counted row by row.
func (r StepResult) Cell(i int) Verdict {
	if i < 0 || i >= len(r.Cells) {
		return r.Verdict
	}
	return r.Cells[i]
}

// A Control is a check that a student can make without the key, such as A·V + W = 0.
type Control struct {
	// Formula is in the notation of Step.Formula.
	Formula string `json:"formula"`
	// Steps are the ids of the steps that it ties together.
	Steps []string `json:"steps"`
}

// An Explanation is a Result with the values behind it. It gives the key away: show it to teachers only.
type Explanation struct {
	Result Result `json:"result"`
	// Cells holds each step's cells, row by row, under the step's id.
	Cells map[string][]CellExplanation `json:"cells"`
	// CopiedFrom is the id of the variant whose answers the sheet holds, if any.
	CopiedFrom string `json:"copied_from,omitempty"`
}

// A CellExplanation sets a typed cell beside the values it was compared with.
type CellExplanation struct {
	Typed string `json:"typed"`
	// Expected is the exact value under the student's free choices.
	Expected string `json:"expected"`
	// Followed is what the student's own earlier values give.
	Followed string  `json:"followed"`
	Verdict  Verdict `json:"verdict"`
	Reason   Text    `json:"reason"`
}
