package review

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// Progress is a table of students by assignments, with what a teacher would ask of it.
type Progress struct {
	Course store.Course
	Groups []store.Group
	// GroupID is the one group shown, or 0 for all.
	GroupID int64
	Columns []ProgressColumn
	Rows    []ProgressRow
	Total   Tally
	// Stuck lists the tasks that need help, the most recently tried first.
	Stuck []*ProgressCell
	// Diagnoses are the mistakes made, the commonest first.
	Diagnoses []CommonMistake
	Timeline  Timeline
	// Bands counts the scores in each tenth of the scale.
	Bands   [10]int
	Waiting int
}

// A ProgressColumn is an assignment with its totals.
type ProgressColumn struct {
	Subject
	Tally
}

// A ProgressRow has a student's task in each column, or nil where it was not set to them.
type ProgressRow struct {
	Student store.Student
	Cells   []*ProgressCell
	Total   gradebook.Total
}

// A ProgressCell is one task.
type ProgressCell struct {
	*store.TaskProgress
	Student *store.Student
	Subject *Subject
	// Stuck says that the student is not getting past FirstMistake, and Spent that they have no attempts left.
	Stuck, Spent bool
	// Missed says that nothing was handed in by the deadline.
	Missed bool
}

// A Tally sums up some tasks.
type Tally struct {
	Tasks, Started, Scored, Stuck, Missed, Withheld int
	sum                                             float64
}

// Mean returns the mean of the scores that there are.
func (t Tally) Mean() float64 { return t.sum / float64(max(1, t.Scored)) }

func (t *Tally) add(cell *ProgressCell) {
	t.Tasks++
	t.sum += orZero(cell.Score)
	if cell.AttemptsUsed > 0 {
		t.Started++
	}
	if cell.Score != nil {
		t.Scored++
	}
	if cell.Stuck {
		t.Stuck++
	}
	if cell.Withheld {
		t.Withheld++
	}
	if cell.Missed {
		t.Missed++
	}
}

// A CommonMistake is one diagnosis at one step of an assignment.
type CommonMistake struct {
	Subject   *Subject
	Step      grader.Step
	Diagnosis grader.Diagnosis
	// Current counts the students whose last attempt has it. Ever counts those who made it in any attempt, in one assignment's progress only.
	Current, Ever int
}

// Progress returns the progress of a course that the actor teaches, in one group or, for 0, in all.
func (s *Service) Progress(ctx context.Context, actor access.Actor, courseID, groupID int64) (*Progress, error) {
	course, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead)
	if err != nil {
		return nil, err
	}
	subjects, err := s.subjects(ctx, course)
	if err != nil {
		return nil, err
	}
	return s.progress(ctx, course, subjects, store.Scope{CourseID: courseID, GroupID: groupID})
}

// AssignmentProgress is Progress with one column, and only the students that the assignment was set to.
func (s *Service) AssignmentProgress(ctx context.Context, actor access.Actor, assignmentID, groupID int64) (*Progress, error) {
	subject, err := s.subject(ctx, s.store.Queries, actor, assignmentID, access.ToRead)
	if err != nil {
		return nil, err
	}
	p, err := s.progress(ctx, subject.Course, []Subject{subject}, store.Scope{
		CourseID: subject.Course.ID, AssignmentID: assignmentID, GroupID: groupID,
	})
	if err != nil {
		return nil, err
	}
	p.Rows = slices.DeleteFunc(p.Rows, func(row ProgressRow) bool { return row.Cells[0] == nil })
	return p, nil
}

func (s *Service) progress(ctx context.Context, course store.Course, subjects []Subject, scope store.Scope) (*Progress, error) {
	p := &Progress{Course: course, GroupID: scope.GroupID}
	var (
		students []store.Student
		tasks    []*store.TaskProgress
		arrivals []int64
		ever     []store.DiagnosisCount
	)
	reads, ctx := errgroup.WithContext(ctx)
	reads.Go(func() (err error) { tasks, err = s.store.TaskProgress(ctx, scope); return err })
	reads.Go(func() (err error) { arrivals, err = s.arrivalTimes(ctx, scope); return err })
	reads.Go(func() (err error) {
		if p.Groups, err = s.store.Groups(ctx, course.ID); err != nil {
			return err
		}
		if students, err = s.store.StudentsByName(ctx, course.ID); err != nil {
			return err
		}
		if p.Waiting, err = s.store.QueueLength(ctx, scope); err != nil || scope.AssignmentID == 0 {
			return err
		}
		ever, err = s.store.DiagnosisCounts(ctx, scope)
		return err
	})
	if err := reads.Wait(); err != nil {
		return nil, err
	}
	if scope.GroupID != 0 {
		if !slices.ContainsFunc(p.Groups, func(g store.Group) bool { return g.ID == scope.GroupID }) {
			return nil, fault.ErrNotFound
		}
		students = slices.DeleteFunc(students, func(student store.Student) bool { return student.GroupID != scope.GroupID })
	}
	cells := p.arrange(subjects, students, tasks, s.now())
	p.Diagnoses = commonMistakes(cells, ever)
	p.Timeline = newTimeline(arrivals, localtime.Zone(course.TimeZone))
	return p, nil
}

// arrange puts the tasks in the table, adds them up, and returns them as cells.
func (p *Progress) arrange(subjects []Subject, students []store.Student, list []*store.TaskProgress, now time.Time) []*ProgressCell {
	columnOf, rowOf := map[int64]int{}, make(map[int64]int, len(students))
	for i, subject := range subjects {
		columnOf[subject.Assignment.ID] = i
		p.Columns = append(p.Columns, ProgressColumn{Subject: subject})
	}
	for i, student := range students {
		rowOf[student.ID] = i
		p.Rows = append(p.Rows, ProgressRow{Student: student, Cells: make([]*ProgressCell, len(subjects))})
	}
	cells, storage := make([]*ProgressCell, 0, len(list)), make([]ProgressCell, len(list))
	for i, task := range list {
		column, assigned := columnOf[task.AssignmentID]
		row, enrolled := rowOf[task.StudentID]
		if !assigned || !enrolled {
			continue // added between the queries
		}
		cell := &storage[i]
		*cell = ProgressCell{TaskProgress: task, Student: &students[row], Subject: &subjects[column]}
		assignedTask := cell.assigned()
		cell.judge(&assignedTask, now)
		cells, p.Rows[row].Cells[column] = append(cells, cell), cell
		p.Rows[row].Total.Add(&assignedTask, now)
		p.Columns[column].add(cell)
		p.Total.add(cell)
		if cell.Stuck {
			p.Stuck = append(p.Stuck, cell)
		}
		if cell.Score != nil {
			p.Bands[min(len(p.Bands)-1, int((*cell.Score+tasks.ScoreNoise)*float64(len(p.Bands))))]++
		}
	}
	slices.SortFunc(p.Stuck, func(a, b *ProgressCell) int {
		return cmp.Or(b.LastSubmittedAt.Compare(*a.LastSubmittedAt), cmp.Compare(a.ID, b.ID))
	})
	return cells
}

// assigned has what the rules of deadlines, attempts and points read of the task.
func (c *ProgressCell) assigned() store.Assigned {
	return store.Assigned{
		Assignment: c.Subject.Assignment.Under(store.Dates{GroupDeadline: c.GroupDeadline}),
		Task: store.Task{
			ExtendedDeadline: c.ExtendedDeadline, ExtraAttempts: c.ExtraAttempts, Standing: c.Standing,
			TeacherMark: store.TeacherMark{Excused: c.Excused},
		},
	}
}

// stillTrying is how long after an attempt a student counts as at work on a lab that takes late sheets.
const stillTrying = 7 * 24 * time.Hour

// judge calls a student stuck if their last attempt has a mistake that the one before had too, or that they have no attempt
// left to mend. Full marks, a teacher's mark or override, or the lab's closing, settle the matter.
func (c *ProgressCell) judge(task *store.Assigned, now time.Time) {
	if c.Given || c.Excused || c.AttemptsUsed > 0 && c.FirstMistake == "" {
		return
	}
	overdue := tasks.Lateness(*task, now) > 0
	if c.AttemptsUsed == 0 {
		c.Missed = overdue
		return
	}
	c.Spent = tasks.AttemptsLeft(*task) == 0
	closed := c.Subject.Course.Archived ||
		overdue && (task.Assignment.LateRule == store.LateRefused || now.Sub(*c.LastSubmittedAt) > stillTrying)
	settled := orZero(c.Score) > 1-tasks.ScoreNoise || slices.Contains(c.Overridden, "") || slices.Contains(c.Overridden, c.FirstMistake)
	c.Stuck = !closed && !settled && (c.Repeated || c.Spent)
}

func commonMistakes(cells []*ProgressCell, ever []store.DiagnosisCount) []CommonMistake {
	type key struct {
		subject *Subject
		named   string
	}
	current, made := map[key]int{}, map[key]int{}
	for _, cell := range cells {
		for _, named := range cell.Diagnoses {
			current[key{cell.Subject, named}]++
			made[key{cell.Subject, named}] = 0
		}
	}
	if len(cells) > 0 {
		for _, count := range ever {
			made[key{cells[0].Subject, count.Diagnosis}] = count.Students
		}
	}
	var list []CommonMistake
	for k, students := range made {
		step, diagnosis, _ := strings.Cut(k.named, ":")
		// Work on another variant's data is nothing to explain again, and has its own page.
		if grader.Diagnosis(diagnosis) != otherVariant {
			list = append(list, CommonMistake{k.subject, k.subject.Step(step), grader.Diagnosis(diagnosis), current[k], students})
		}
	}
	slices.SortFunc(list, func(a, b CommonMistake) int {
		return cmp.Or(b.Ever-a.Ever, b.Current-a.Current, cmp.Compare(b.Subject.Assignment.ID, a.Subject.Assignment.ID),
			cmp.Compare(a.Step.ID, b.Step.ID), cmp.Compare(a.Diagnosis, b.Diagnosis))
	})
	return list
}
