package gradebook

import (
	"math"
	"time"

	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A Total is a student's points in a course. Pages, exports and the API all get theirs from Add.
type Total struct {
	Points float64
	// OutOfSoFar is the worth of the labs that have a mark or are past the student's deadline, and OutOf of all set to them.
	OutOfSoFar, OutOf float64
	// Debts counts the labs so far that are not passed.
	Debts int
}

// A Line is what one lab brings to a total.
type Line struct {
	Debt   bool
	scored bool
	points float64
}

// Points returns nil while the lab has no score that counts.
func (l Line) Points() *float64 {
	if !l.scored {
		return nil
	}
	return new(l.points)
}

// Add counts a task in. An excused one is neither earned nor owed.
func (t *Total) Add(task *store.Assigned, now time.Time) Line {
	if task.Task.Excused {
		return Line{}
	}
	var line Line
	worth, score := task.Assignment.Points, task.Task.Credited()
	t.OutOf = hundredths(t.OutOf + worth)
	switch {
	case score != nil:
		// Points are rounded lab by lab, so that a printed row adds up.
		line = Line{Debt: *score < task.Assignment.PassMark-tasks.ScoreNoise, scored: true, points: hundredths(*score * worth)}
		t.Points = hundredths(t.Points + line.points)
	case tasks.Lateness(*task, now) > 0:
		line.Debt = true
	default:
		return line
	}
	if t.OutOfSoFar = hundredths(t.OutOfSoFar + worth); line.Debt {
		t.Debts++
	}
	return line
}

func hundredths(points float64) float64 { return math.Round(100*points+tasks.ScoreNoise) / 100 }

// Percent returns the share of the whole course's points, to the nearest whole per cent, with a half rounded up.
func (t Total) Percent() int {
	if t.OutOf == 0 {
		return 0
	}
	return min(100, int(math.Round(100*t.Points/t.OutOf+tasks.ScoreNoise)))
}

// Complete reports whether every lab that is worth points has a mark or is past its deadline.
func (t Total) Complete() bool { return t.OutOf > 0 && t.OutOfSoFar == t.OutOf }
