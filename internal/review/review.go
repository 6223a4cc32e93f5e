// Package review is the teacher's desk: progress, overrides, regrades, copying, written answers and the defence.
// Of the rules it imports gradebook and those below it.
package review

import (
	"context"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/riverqueue/river"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/jobs"
	"github.com/korelat/korelat/internal/solved"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

const cachedArrivalLists = 256

// A Service applies the rules of the desk.
type Service struct {
	store       *store.Store
	now         func() time.Time
	jobs        *jobs.Queue
	catalogue   *catalogue.Service
	solved      *solved.Cache
	tasks       *tasks.Service
	assignments *assignments.Service
	arrivals    *lru.Cache[store.Scope, knownArrivals]
}

// New returns a service whose regrades are worked by queue.
func New(
	db *store.Store, now func() time.Time, queue *jobs.Queue,
	labs *catalogue.Service, worksheets *solved.Cache, work *tasks.Service, assigned *assignments.Service,
) *Service {
	arrivals, _ := lru.New[store.Scope, knownArrivals](cachedArrivalLists) // the size is valid
	s := &Service{db, now, queue, labs, worksheets, work, assigned, arrivals}
	river.AddWorker(queue.Workers, river.WorkFunc(s.workRegrade))
	return s
}

// The kinds of change that marking by hand and regrades write to the log of marks.
const (
	changeOverride        = "override"
	changeOverrideRemoved = "override-removed"
	changeRegrade         = "regrade"
	changeWritten         = "written"
	changeWrittenShare    = "written-share"
)

// A Subject is the assignment that a teacher's page is about.
type Subject struct {
	Course     store.Course
	Assignment store.Assignment
	Title      grader.Text
	// Steps are the lab's, with their default marking.
	Steps []grader.Step
}

func (s *Service) subject(ctx context.Context, q *store.Queries, actor access.Actor, assignmentID int64, want access.Intent) (Subject, error) {
	a, course, err := access.Assignment.Find(ctx, q, actor, assignmentID, want)
	if err != nil {
		return Subject{}, err
	}
	return s.subjectOf(ctx, q, course, a)
}

func (s *Service) subjectOf(ctx context.Context, q *store.Queries, course store.Course, a store.Assignment) (Subject, error) {
	lab, err := s.catalogue.LabOf(ctx, q, a)
	if err != nil {
		return Subject{}, err
	}
	steps, builtIn := builtInSteps()[a.Lab]
	if !builtIn {
		steps = lab.Steps()
	}
	return Subject{Course: course, Assignment: a, Title: catalogue.Title(a, lab), Steps: steps}, nil
}

// builtInSteps are kept because listing a lab's steps solves its example.
var builtInSteps = sync.OnceValue(func() map[string][]grader.Step {
	steps := map[string][]grader.Step{}
	for _, lab := range grader.Labs() {
		steps[lab.ID] = lab.Steps()
	}
	return steps
})

// Step finds a step of the lab by its id.
func (s Subject) Step(id string) grader.Step { return catalogue.FindStep(s.Steps, id) }

// lockTaught locks a task for a teacher of its course who means to change its marks.
func lockTaught(ctx context.Context, tx *store.Tx, actor access.Actor, taskID int64) (store.Assigned, error) {
	if _, _, err := access.Task.Find(ctx, tx.Queries, actor, taskID, access.ToChange); err != nil {
		return store.Assigned{}, err
	}
	return tx.LockAssigned(ctx, taskID)
}

func checkCredit(credit float64) error {
	if credit >= 0 && credit <= 1 {
		return nil
	}
	return fault.New(fault.Invalid, "review.bad_credit")
}

func (s *Service) subjects(ctx context.Context, course store.Course) ([]Subject, error) {
	assignments, err := s.store.Assignments(ctx, course.ID)
	if err != nil {
		return nil, err
	}
	subjects := make([]Subject, len(assignments))
	for i, a := range assignments {
		if subjects[i], err = s.subjectOf(ctx, s.store.Queries, course, a); err != nil {
			return nil, err
		}
	}
	return subjects, nil
}
