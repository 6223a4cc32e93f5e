package review

import (
	"context"
	"slices"

	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A Stop is a student who has handed a lab in.
type Stop struct {
	Student store.Student
	Task    store.Task
}

// Undefended reports whether the student has a lab to defend.
func (s Stop) Undefended() bool { return s.Task.DefendedAt == nil && !s.Task.Settled() }

// A Round is a teacher's way through an assignment's sheets, by group and name.
type Round struct {
	Stops []Stop
	// At is the place of the student in hand, or -1 for one who has left the course.
	At int
}

// Previous returns the stop before, or nil.
func (r Round) Previous() *Stop {
	if r.At < 1 {
		return nil
	}
	return &r.Stops[r.At-1]
}

// Next returns the stop after, or nil.
func (r Round) Next() *Stop {
	if r.At < 0 || r.At+1 == len(r.Stops) {
		return nil
	}
	return &r.Stops[r.At+1]
}

// NextToDefend goes on round the same group, which is the one in the room, and returns nil if all the others have defended.
func (r Round) NextToDefend() *Stop {
	for step := 1; r.At >= 0 && step < len(r.Stops); step++ {
		if stop := &r.Stops[(r.At+step)%len(r.Stops)]; stop.Student.GroupID == r.Stops[r.At].Student.GroupID && stop.Undefended() {
			return stop
		}
	}
	return nil
}

func (s *Service) stops(ctx context.Context, a store.Assignment) ([]Stop, error) {
	students, err := s.store.StudentsByName(ctx, a.CourseID)
	if err != nil {
		return nil, err
	}
	list, err := s.store.Tasks(ctx, a.ID)
	taskOf := make(map[int64]store.Task, len(list))
	for _, task := range list {
		taskOf[task.StudentID] = task
	}
	var stops []Stop
	for _, student := range students {
		if task := taskOf[student.ID]; task.CountedSubmissionID != nil {
			stops = append(stops, Stop{student, task})
		}
	}
	return stops, err
}

func (s *Service) roundOf(ctx context.Context, task tasks.Task) (Round, error) {
	stops, err := s.stops(ctx, task.Assignment)
	return Round{stops, slices.IndexFunc(stops, func(stop Stop) bool { return stop.Task.ID == task.Task.ID })}, err
}
