package review

import (
	"context"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// A Marking is an assignment's marking settings with their history.
type Marking struct {
	Subject
	// Submissions is how many sheets a change would mark again.
	Submissions int
	History     []store.Regrade
	// ToleranceVaries and UnitVaries mark the steps, by id, whose default tolerance or unit depends on the variant.
	ToleranceVaries, UnitVaries map[string]bool
}

// Marking returns the marking of an assignment that the actor teaches.
func (s *Service) Marking(ctx context.Context, actor access.Actor, assignmentID int64) (m Marking, err error) {
	if m.Subject, err = s.subject(ctx, s.store.Queries, actor, assignmentID, access.ToRead); err != nil {
		return m, err
	}
	workload, err := s.store.Workload(ctx, assignmentID, 0)
	if err != nil {
		return m, err
	}
	m.Submissions = workload.Submissions
	lab, err := s.catalogue.LabOf(ctx, s.store.Queries, m.Assignment)
	if err != nil {
		return m, err
	}
	assigned, err := s.solved.Classmates(ctx, s.store.Queries, m.Assignment)
	if err != nil {
		return m, err
	}
	m.ToleranceVaries, m.UnitVaries = varyingSteps(m.Steps, append(tableWorksheets(lab), assigned...))
	m.History, err = s.store.AppliedRegrades(ctx, assignmentID)
	return m, err
}

// checkMarking is Settings.Check, with the fault put in the teacher's language.
func checkMarking(settings grader.Settings, steps []grader.Step) error {
	if settings.Check(steps) == nil {
		return nil
	}
	if (grader.Settings{CarriedCredit: settings.CarriedCredit}).Check(steps) != nil {
		return fault.New(fault.Invalid, "marking.bad_carried")
	}
	refused := func(id string, change grader.StepSettings) bool {
		return grader.Settings{Steps: map[string]grader.StepSettings{id: change}}.Check(steps) != nil
	}
	for _, step := range steps {
		change := settings.Steps[step.ID]
		if refused(step.ID, grader.StepSettings{Tolerance: change.Tolerance}) {
			return fault.New(fault.Invalid, "marking.bad_tolerance", "Step", step.Title)
		}
		if refused(step.ID, grader.StepSettings{ToleranceFactor: change.ToleranceFactor}) {
			return fault.New(fault.Invalid, "marking.bad_factor", "Step", step.Title)
		}
		if change.Points != nil && *change.Points != 0 && refused(step.ID, grader.StepSettings{Points: change.Points}) {
			return fault.New(fault.Invalid, "marking.bad_points", "Step", step.Title)
		}
	}
	for id := range settings.Steps {
		if refused(id, grader.StepSettings{}) {
			return fault.New(fault.Invalid, "marking.unknown_step", "Step", id)
		}
	}
	return fault.New(fault.Invalid, "marking.no_points")
}

// varyingSteps compares the default marking of the example's steps with that of the other variants.
func varyingSteps(steps []grader.Step, worksheets []*grader.Worksheet) (tolerance, unit map[string]bool) {
	tolerance, unit = map[string]bool{}, map[string]bool{}
	for _, worksheet := range worksheets {
		for _, step := range worksheet.Steps() {
			example := catalogue.FindStep(steps, step.ID)
			tolerance[step.ID] = tolerance[step.ID] || step.Tolerance != example.Tolerance || step.Kind != example.Kind
			unit[step.ID] = unit[step.ID] || step.Unit != example.Unit
		}
	}
	return tolerance, unit
}

// tableWorksheets solves the handout's variants, which a group added later may get.
func tableWorksheets(lab *grader.Lab) []*grader.Worksheet {
	var worksheets []*grader.Worksheet
	for _, variant := range lab.Variants() {
		if worksheet, err := lab.Worksheet(variant); err == nil {
			worksheets = append(worksheets, worksheet)
		}
	}
	return worksheets
}
