package review

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/korelat/korelat/grader"
)

const (
	// minShared wrong numbers, each of minDigits significant digits, do not coincide by chance.
	minShared = 3
	minDigits = 3
	// maxHolders bounds the earlier sheets that one number is traced to.
	maxHolders = 20
)

// A Match is two students' sheets with the same wrong numbers.
type Match struct {
	Earlier, Later Sighting
	SameVariant    bool
	// Count is how many different numbers they share, and Evidence the first of them.
	Count    int
	Evidence []Evidence
	// unexplained says that a known mistake does not account for the numbers.
	unexplained bool
}

// A numberKey is a value in a cell, however it was typed.
type numberKey struct {
	stepID string
	cell   int
	value  string
}

// A wrongNumber is a cell that is wrong, or carried from a wrong one.
type wrongNumber struct {
	numberKey
	step            *grader.Step
	typed, expected string
	// unexplained says that it is wrong with no diagnosis: a slip, which two people do not make alike.
	unexplained bool
}

func wrongNumbers(worksheet *grader.Worksheet, explained grader.Explanation) []wrongNumber {
	var numbers []wrongNumber
	steps := worksheet.Steps()
	for _, result := range explained.Result.Steps {
		step := &steps[slices.IndexFunc(steps, func(s grader.Step) bool { return s.ID == result.ID })]
		for i, cell := range explained.Cells[result.ID] {
			if cell.Verdict != grader.Wrong && cell.Verdict != grader.Carried {
				continue
			}
			if value := plainValue(worksheet.Read(result.ID, cell.Typed).Shown); significantDigits(value) >= minDigits {
				unexplained := cell.Verdict == grader.Wrong && result.Diagnosis == ""
				numbers = append(numbers, wrongNumber{numberKey{result.ID, i, value}, step, cell.Typed, cell.Expected, unexplained})
			}
		}
	}
	return numbers
}

// plainValue drops the zeros that end a decimal fraction.
func plainValue(shown string) string {
	shown = strings.TrimRight(shown, "″")
	if strings.Contains(shown, ".") {
		return strings.TrimSuffix(strings.TrimRight(shown, "0"), ".")
	}
	return shown
}

func significantDigits(value string) int {
	digits := strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, value)
	return len(strings.Trim(digits, "0"))
}

// matchSuspects pairs each sheet with the earlier one that it shares most with, so that a sheet passed round
// ten students gives nine matches and not forty-five. The suspects are in the order of their arrival.
func matchSuspects(suspects []*suspect) (matches, lookalikes []Match) {
	holders := map[numberKey][]int{}
	best := map[[2]int64]Match{}
	for i, later := range suspects {
		shared := map[int]int{}
		for _, number := range later.numbers {
			for _, holder := range holders[number.numberKey] {
				shared[holder]++
			}
			if len(holders[number.numberKey]) < maxHolders {
				holders[number.numberKey] = append(holders[number.numberKey], i)
			}
		}
		if match, found := closestMatch(later, suspects, shared); found {
			pair := [2]int64{min(match.Earlier.TaskID, later.TaskID), max(match.Earlier.TaskID, later.TaskID)}
			if strength(match, best[pair]) > 0 {
				best[pair] = match
			}
		}
	}
	for _, match := range slices.SortedFunc(maps.Values(best), func(a, b Match) int {
		return cmp.Or(strength(b, a), cmp.Compare(a.Later.SubmissionID, b.Later.SubmissionID))
	}) {
		if match.unexplained {
			matches = append(matches, match)
		} else {
			lookalikes = append(lookalikes, match)
		}
	}
	return matches, lookalikes
}

func closestMatch(later *suspect, suspects []*suspect, shared map[int]int) (closest Match, found bool) {
	for _, i := range slices.Sorted(maps.Keys(shared)) {
		if shared[i] < minShared || suspects[i].TaskID == later.TaskID {
			continue
		}
		// Different variants can share data, and then a known mistake gives the same numbers in both.
		match := compareSheets(suspects[i], later)
		if match.Count >= minShared && (match.unexplained || match.SameVariant) && strength(match, closest) > 0 {
			closest, found = match, true
		}
	}
	return closest, found
}

// strength orders matches as evidence.
func strength(a, b Match) int {
	switch {
	case a.unexplained == b.unexplained:
		return a.Count - b.Count
	case a.unexplained:
		return 1
	}
	return -1
}

func compareSheets(earlier, later *suspect) Match {
	match := Match{Earlier: earlier.Sighting, Later: later.Sighting, SameVariant: earlier.digest == later.digest}
	theirs := make(map[numberKey]wrongNumber, len(earlier.numbers))
	for _, number := range earlier.numbers {
		theirs[number.numberKey] = number
	}
	counted := map[string]bool{} // a symmetric matrix holds each number twice
	for _, number := range later.numbers {
		other, same := theirs[number.numberKey]
		if !same || counted[number.value] {
			continue
		}
		counted[number.value] = true
		match.unexplained = match.unexplained || number.unexplained || other.unexplained
		if match.Count++; match.Count <= maxEvidence {
			match.Evidence = append(match.Evidence, Evidence{*number.step, number.cell, number.typed, number.expected, other.typed})
		}
	}
	return match
}
