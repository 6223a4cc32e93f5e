package review

import (
	"context"
	"slices"
	"time"

	"github.com/korelat/korelat/internal/access"
)

// An Agenda is what needs the teacher in a course now.
type Agenda struct {
	Waiting, Stuck int
	// Defences are the labs in which some scores await the defence.
	Defences []ProgressColumn
	// Due are the deadlines of the coming week, the nearest first.
	Due []DueLab
}

// A DueLab is a group's deadline, with how many of its students have yet to hand in.
type DueLab struct {
	*Subject
	Group    string
	Deadline time.Time
	Missing  int
}

const lookAhead = 7 * 24 * time.Hour

// Empty reports whether nothing needs the teacher.
func (a Agenda) Empty() bool { return a.Waiting+a.Stuck+len(a.Defences)+len(a.Due) == 0 }

// Agenda returns what needs the actor in a course that they teach.
func (s *Service) Agenda(ctx context.Context, actor access.Actor, courseID int64) (Agenda, error) {
	p, err := s.Progress(ctx, actor, courseID, 0)
	if err != nil {
		return Agenda{}, err
	}
	agenda, now := Agenda{Waiting: p.Waiting, Stuck: len(p.Stuck)}, s.now()
	agenda.Defences = slices.DeleteFunc(p.Columns, func(column ProgressColumn) bool { return column.Withheld == 0 })
	for _, row := range p.Rows {
		for _, cell := range row.Cells {
			if cell == nil || cell.AttemptsUsed > 0 || cell.Given || cell.Excused {
				continue
			}
			if due := cell.assigned().Assignment.Deadline; due != nil && due.After(now) && due.Sub(now) <= lookAhead {
				agenda.noteMissing(DueLab{Subject: cell.Subject, Group: row.Student.GroupName, Deadline: *due})
			}
		}
	}
	slices.SortStableFunc(agenda.Due, func(a, b DueLab) int { return a.Deadline.Compare(b.Deadline) })
	return agenda, nil
}

func (a *Agenda) noteMissing(lab DueLab) {
	at := slices.IndexFunc(a.Due, func(d DueLab) bool {
		return d.Subject == lab.Subject && d.Group == lab.Group && d.Deadline.Equal(lab.Deadline)
	})
	if at < 0 {
		at, a.Due = len(a.Due), append(a.Due, lab)
	}
	a.Due[at].Missing++
}
