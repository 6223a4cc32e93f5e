package assignments

import (
	"context"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// An View is an assignment as its teacher sees it. Its seed is left out.
type View struct {
	store.Assignment
	store.AssignmentTally
	Course store.Course
	// Title is the teacher's title, or else the lab's.
	Title  grader.Text
	Groups []store.Group
}

// List lists a course's assignments in the teacher's order.
func (s *Service) List(ctx context.Context, actor access.Actor, courseID int64) ([]View, error) {
	course, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead)
	if err != nil {
		return nil, err
	}
	groups, err := s.store.GroupsByName(ctx, courseID)
	if err != nil {
		return nil, err
	}
	assignments, err := s.store.Assignments(ctx, courseID)
	if err != nil {
		return nil, err
	}
	tallies, err := s.store.AssignmentTallies(ctx, courseID)
	if err != nil {
		return nil, err
	}
	dates, err := s.store.GroupDates(ctx, courseID)
	if err != nil {
		return nil, err
	}
	views := make([]View, len(assignments))
	for i, a := range assignments {
		lab, err := s.catalogue.LabOf(ctx, s.store.Queries, a)
		if err != nil {
			return nil, err
		}
		a.Seed, a.GroupDates = "", dates[a.ID]
		view := View{Assignment: a, Course: course, Title: catalogue.Title(a, lab)}
		if at := slices.IndexFunc(tallies, func(t store.AssignmentTally) bool { return t.AssignmentID == a.ID }); at >= 0 {
			view.AssignmentTally = tallies[at]
		}
		view.Groups = slices.DeleteFunc(slices.Clone(groups), func(g store.Group) bool { return !slices.Contains(view.GroupIDs, g.ID) })
		views[i] = view
	}
	return views, nil
}

// View finds an assignment in a course that the actor teaches.
func (s *Service) View(ctx context.Context, actor access.Actor, id int64) (View, error) {
	a, _, err := access.Assignment.Find(ctx, s.store.Queries, actor, id, access.ToRead)
	if err != nil {
		return View{}, err
	}
	views, err := s.List(ctx, actor, a.CourseID)
	if err != nil {
		return View{}, err
	}
	if i := slices.IndexFunc(views, func(view View) bool { return view.ID == id }); i >= 0 {
		return views[i], nil
	}
	return View{}, fault.ErrNotFound
}

// A TableReport is a table of variants with what the audit makes of it. The lab's own table has no id or title.
type TableReport struct {
	store.TableChoice
	// Sound lists the ids of the variants that can be handed out.
	Sound []string
	// ByGroup says that the ids are U-N.
	ByGroup bool
	Remarks []AuditRemark
}

// An AuditRemark gathers the findings of one kind.
type AuditRemark struct {
	Broken   bool
	Findings []grader.Finding
}

func (d deck) report(choice store.TableChoice) TableReport {
	report := TableReport{TableChoice: choice, ByGroup: d.allMatch(pairID)}
	for _, variant := range d.sound() {
		report.Sound = append(report.Sound, variant.ID)
	}
	for _, broken := range []bool{true, false} {
		findings := slices.DeleteFunc(slices.Clone(d.findings), func(f grader.Finding) bool { return f.Broken != broken })
		if len(findings) > 0 {
			report.Remarks = append(report.Remarks, AuditRemark{broken, findings})
		}
	}
	return report
}

// LabTables returns a lab that a course can assign, with its own table first, if it has one, and then the teacher's.
func (s *Service) LabTables(ctx context.Context, actor access.Actor, courseID int64, reference string) (*grader.Lab, []TableReport, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return nil, nil, err
	}
	a := Default(courseID, reference)
	lab, err := s.catalogue.LabOf(ctx, s.store.Queries, a)
	if err != nil {
		return nil, nil, err
	}
	choices, err := s.store.TableChoices(ctx, courseID, reference)
	if err != nil {
		return nil, nil, err
	}
	var reports []TableReport
	for _, choice := range slices.Insert(choices, 0, store.TableChoice{}) {
		if choice.ID != 0 {
			a.VariantTableID = &choice.ID
		}
		d, err := loadDeck(ctx, s.store.Queries, lab, a)
		if err != nil {
			return nil, nil, err
		}
		if len(d.variants) > 0 {
			reports = append(reports, d.report(choice))
		}
	}
	return lab, reports, nil
}

// A VariantList says who has which variant of an assignment.
type VariantList struct {
	View
	Table TableReport
	Lines []VariantLine
	// Sharing counts the students whose variant somebody else has too.
	Sharing int
}

// A VariantLine is one student's variant.
type VariantLine struct {
	Holder
	// Why says why a generated variant stands in: "broken", "missing", "taken" or "no_book".
	Why    string
	Shared bool
	// Started says that the student has typed something.
	Started bool
}

// VariantList lists an assignment's present students with their variants.
func (s *Service) VariantList(ctx context.Context, actor access.Actor, id int64) (list VariantList, err error) {
	if list.View, err = s.View(ctx, actor, id); err != nil {
		return list, err
	}
	lab, err := s.catalogue.LabOf(ctx, s.store.Queries, list.Assignment)
	if err != nil {
		return list, err
	}
	d, err := loadDeck(ctx, s.store.Queries, lab, list.Assignment)
	if err != nil {
		return list, err
	}
	list.Table = d.report(store.TableChoice{})
	started, err := s.store.StartedTasks(ctx, id)
	if err != nil {
		return list, err
	}
	holders, err := holdersOf(ctx, s.store.Queries, list.Assignment)
	holders = slices.DeleteFunc(holders, func(h Holder) bool { return h.Student.GroupID == 0 })
	copies := map[string]int{}
	for _, holder := range holders {
		copies[holder.Task.VariantDigest]++
	}
	for _, holder := range holders {
		line := VariantLine{Holder: holder, Why: d.whyNot(holder.Task.Replaces), Shared: copies[holder.Task.VariantDigest] > 1}
		line.Started = slices.Contains(started, holder.Task.ID)
		if list.Lines = append(list.Lines, line); line.Shared {
			list.Sharing++
		}
	}
	return list, err
}

func (d deck) whyNot(id string) string {
	switch _, found := d.find(id); {
	case id == "":
		return ""
	case id == noRecordBook:
		return "no_book"
	case !found:
		return "missing"
	case d.broken(id):
		return "broken"
	}
	return "taken"
}
