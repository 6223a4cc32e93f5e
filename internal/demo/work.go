package demo

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

const oneDay = 24 * time.Hour

// A labPlan is one assignment of the simulated semester.
type labPlan struct {
	lab string
	// opens and due are in days from today.
	opens, due int
	// turnout is the share of students who have handed something in.
	turnout float64
	// story says that the lab also has copying, overrides, questions and a regrade.
	story bool
	// defended says that the points wait for a defence, which nobody has had yet.
	defended bool
}

var labPlans = []labPlan{
	{lab: "mean", opens: -49, due: -35, turnout: 1},
	{lab: "weighted-mean", opens: -40, due: -26, turnout: 0.9},
	{lab: "double", opens: -31, due: -17, turnout: 0.8},
	{lab: "levelling", opens: -16, due: 3, turnout: 0.9, story: true},
	{lab: "triangulation", opens: -8, due: 10, turnout: 0.5, defended: true},
	{lab: "intersection", opens: -1, due: 20},
}

func (d *semester) runLab(ctx context.Context, plan labPlan, seed uint64) error {
	year, month, day := d.Now().In(localtime.Zone(d.course.TimeZone)).Date()
	opens := time.Date(year, month, day+plan.opens, 9, 0, 0, 0, localtime.Zone(d.course.TimeZone))
	due := time.Date(year, month, day+plan.due, 23, 59, 0, 0, localtime.Zone(d.course.TimeZone))
	a := assignments.Default(d.course.ID, plan.lab)
	a.OpensAt, a.Deadline = &opens, &due
	a.LateRule, a.LatePenalty = store.LateDaily, 0.05
	a.RequiresDefence = plan.defended
	if plan.due < 0 {
		a.SolutionRelease = store.ReleaseNow
	}
	a, err := d.Assignments.Assign(ctx, d.teacher, a, d.groupIDs)
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(seed, 6))
	for i, student := range d.students {
		// The student whose sign-in is printed has handed in every lab that others have.
		if i > 0 && random.Float64() >= plan.turnout || plan.turnout == 0 || plan.story && slices.Contains(cast, i) {
			continue
		}
		task, err := d.taskOf(ctx, a, student)
		if err != nil {
			return err
		}
		sheets := simulateAttempts(task.Worksheet, random, i == 0 && plan.due > 0)
		if err := d.handIn(ctx, student, task, sheets, random); err != nil {
			return err
		}
	}
	if plan.story {
		return d.playDesk(ctx, a, random)
	}
	return nil
}

func (d *semester) taskOf(ctx context.Context, a store.Assignment, student access.Actor) (tasks.Task, error) {
	task, err := d.Store.StudentTask(ctx, a.ID, student.ID)
	if err != nil {
		return tasks.Task{}, err
	}
	return d.Tasks.Task(ctx, student, task.ID)
}

// simulateAttempts returns the sheets of a student who mends mistakes one by one, gives up, or repeats one.
func simulateAttempts(worksheet *grader.Worksheet, random *rand.Rand, unfinished bool) []grader.Sheet {
	student := grader.Simulation{Seed: random.Uint64(), ByHand: random.IntN(3) == 0}
	mistakes := worksheet.Mistakes()
	named := slices.DeleteFunc(slices.Clone(mistakes), func(m grader.Mistake) bool { return m.Diagnosis == "" })
	var sheets []grader.Sheet
	attempt := func(mistake grader.Mistake) {
		student.Mistake = mistake
		sheets = append(sheets, worksheet.Simulate(student))
	}
	for range random.IntN(3) + 1 {
		if random.IntN(4) == 0 || len(named) == 0 {
			attempt(mistakes[random.IntN(len(mistakes))])
		} else {
			// A product of two draws makes a few mistakes common, as they are in a class.
			attempt(named[int(float64(len(named))*random.Float64()*random.Float64())])
		}
	}
	switch luck := random.Float64(); {
	case unfinished || luck < 0.15:
	case luck < 0.25:
		attempt(student.Mistake)
	case luck < 0.35:
		sheets = sheets[:1]
		steps := worksheet.Steps()
		for _, step := range steps[len(steps)/2:] {
			delete(sheets[0], step.ID)
		}
	case luck < 0.55:
		sheets = nil
		attempt(grader.Mistake{})
	default:
		attempt(grader.Mistake{})
	}
	return sheets
}

// handIn spreads the sheets over the assignment's time, most of them near its end.
func (d *semester) handIn(ctx context.Context, student access.Actor, task tasks.Task, sheets []grader.Sheet, random *rand.Rand) error {
	opens, end := *task.Assignment.OpensAt, task.Assignment.Deadline.Add(oneDay)
	if end.After(d.Now()) {
		end = d.Now()
	}
	times := make([]time.Time, len(sheets))
	for i := range times {
		times[i] = opens.Add(time.Duration(float64(end.Sub(opens)) * max(random.Float64(), random.Float64())))
	}
	slices.SortFunc(times, time.Time.Compare)
	for i, sheet := range sheets {
		if _, err := d.Tasks.Submit(ctx, student, task.Task.ID, tasks.HandIn{Sheet: sheet, ArrivedAt: times[i]}); err != nil {
			return err
		}
	}
	return nil
}
