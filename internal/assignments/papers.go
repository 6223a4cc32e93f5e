package assignments

import (
	"context"
	"slices"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// Papers are an assignment's variants, for printing task sheets and keys. They are secret.
type Papers struct {
	View
	Lab    *grader.Lab
	Papers []Paper
}

// A Paper is a solved variant, with the students who have it.
type Paper struct {
	Worksheet *grader.Worksheet
	Readers   []Reader
}

// A Reader is a student with what their task sheet says to them alone.
type Reader struct {
	store.Student
	Deadline  *time.Time
	Questions []string
}

func (s *Service) reader(ctx context.Context, view View, holder Holder) (Reader, error) {
	task := tasks.Task{Assigned: store.Assigned{Task: holder.Task, Assignment: view.Under(holder.Task.Dates), Course: view.Course}}
	reader := Reader{Student: holder.Student, Deadline: task.Deadline()}
	answers, err := tasks.AnswersOf(ctx, s.store.Queries, task.Assigned)
	for _, answer := range answers {
		reader.Questions = append(reader.Questions, answer.Question)
	}
	return reader, err
}

// Papers returns the variants that are handed out, as frozen, by id. With wholeTable, the table's other sound variants are there too.
func (s *Service) Papers(ctx context.Context, actor access.Actor, assignmentID int64, wholeTable bool) (p Papers, err error) {
	if p.View, err = s.View(ctx, actor, assignmentID); err != nil {
		return p, err
	}
	if p.Lab, err = s.catalogue.LabOf(ctx, s.store.Queries, p.Assignment); err != nil {
		return p, err
	}
	holders, err := holdersOf(ctx, s.store.Queries, p.Assignment)
	if err != nil {
		return p, err
	}
	places := map[string]int{}
	for _, holder := range slices.DeleteFunc(holders, func(h Holder) bool { return h.Student.GroupID == 0 }) {
		at, seen := places[holder.Task.VariantDigest]
		if !seen {
			worksheet, err := s.solved.Worksheet(ctx, s.store.Queries, p.Assignment, holder.Task)
			if err != nil {
				return p, err
			}
			at, p.Papers = len(p.Papers), append(p.Papers, Paper{Worksheet: worksheet})
			places[holder.Task.VariantDigest] = at
		}
		reader, err := s.reader(ctx, p.View, holder)
		if err != nil {
			return p, err
		}
		p.Papers[at].Readers = append(p.Papers[at].Readers, reader)
	}
	if wholeTable {
		err = p.addTable(ctx, s.store.Queries)
	}
	compare := store.NameOrder()
	slices.SortStableFunc(p.Papers, func(a, b Paper) int { return compare(a.Worksheet.Variant().ID, b.Worksheet.Variant().ID) })
	return p, err
}

func (p *Papers) addTable(ctx context.Context, q *store.Queries) error {
	d, err := loadDeck(ctx, q, p.Lab, p.Assignment)
	for _, variant := range d.sound() {
		if slices.ContainsFunc(p.Papers, func(paper Paper) bool {
			held := paper.Worksheet.Variant()
			return held.ID == variant.ID && held.SameData(variant)
		}) {
			continue
		}
		worksheet, err := p.Lab.Worksheet(variant)
		if err != nil {
			return err
		}
		p.Papers = append(p.Papers, Paper{Worksheet: worksheet})
	}
	return err
}
