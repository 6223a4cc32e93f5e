package assignments

import (
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/variants"
)

const (
	// generatedPrefix keeps the ids of generated variants apart from a table's.
	generatedPrefix = "G"
	// generatedRun is how many variants come from one seed. The generator keeps
	// a run's answers apart, and a latecomer's variant costs a run so far.
	generatedRun = 150
	// noRecordBook is what a generated variant replaces when there is no digit to go by.
	noRecordBook = "?"
)

// A deck is an audited table of variants.
type deck struct {
	variants []variants.Variant
	findings []grader.Finding
}

func loadDeck(ctx context.Context, q *store.Queries, lab *grader.Lab, a store.Assignment) (deck, error) {
	table, err := q.Variants(ctx, a.Lab, a.VariantTableID)
	if len(table) == 0 && a.VariantTableID == nil {
		table = slices.Clone(lab.Variants())
	}
	table = slices.DeleteFunc(table, func(v variants.Variant) bool { return v.ID == variants.ExampleID })
	return deck{table, catalogue.Audit(lab, table)}, err
}

func (d deck) find(id string) (variants.Variant, bool) {
	i := slices.IndexFunc(d.variants, func(v variants.Variant) bool { return v.ID == id })
	if i < 0 {
		return variants.Variant{}, false
	}
	return d.variants[i], true
}

func (d deck) broken(id string) bool {
	return slices.ContainsFunc(d.findings, func(f grader.Finding) bool { return f.Broken && f.Variant == id })
}

// sound lists the variants that may be handed out.
func (d deck) sound() []variants.Variant {
	return slices.DeleteFunc(slices.Clone(d.variants), func(v variants.Variant) bool { return d.broken(v.ID) })
}

var (
	numberID = regexp.MustCompile(`^[1-9]\d*$`)
	pairID   = regexp.MustCompile(`^[1-9]\d*-[1-9]\d*$`)
)

func (d deck) allMatch(form *regexp.Regexp) bool {
	return len(d.variants) > 0 && !slices.ContainsFunc(d.variants, func(v variants.Variant) bool { return !form.MatchString(v.ID) })
}

// idFor returns the id that a rule points to, which the table may lack. A table with ids of its own kind goes by position.
func (d deck) idFor(rule store.VariantRule, student store.Student) string {
	n := student.ListNumber
	if rule == store.ByRecordBook {
		at := strings.LastIndexAny(student.RecordBook, "0123456789")
		if at < 0 {
			return noRecordBook
		}
		if n = int(student.RecordBook[at] - '0'); n == 0 {
			n = 10
		}
	}
	switch {
	case d.allMatch(pairID):
		return strconv.Itoa(student.U) + "-" + strconv.Itoa(n)
	case d.allMatch(numberID):
		return strconv.Itoa(n)
	case n <= len(d.variants):
		return d.variants[n-1].ID
	}
	return "№" + strconv.Itoa(n)
}

// A dealer picks variants for the students of one assignment.
type dealer struct {
	deck
	lab        *grader.Lab
	assignment store.Assignment
	// held has the table's variants that somebody in a group already has.
	held map[heldVariant]bool
	// shown has the data whose solutions somebody in the course has seen.
	shown []variants.Variant
	// generated counts the generated variants used so far.
	generated int
}

type heldVariant struct {
	groupID int64
	id      string
}

// newDealer takes note of the tasks that keep their variants.
func (s *Service) newDealer(ctx context.Context, q *store.Queries, a store.Assignment, keeps func(store.Task) bool) (d *dealer, err error) {
	d = &dealer{assignment: a, held: map[heldVariant]bool{}}
	if d.lab, err = s.catalogue.LabOf(ctx, q, a); err != nil {
		return nil, err
	}
	if d.deck, err = loadDeck(ctx, q, d.lab, a); err != nil {
		return nil, err
	}
	if a.SolutionRelease != store.ReleaseNow {
		if d.shown, err = q.ShownSolutions(ctx, a.CourseID); err != nil {
			return nil, err
		}
	}
	holders, err := holdersOf(ctx, q, a)
	for _, holder := range holders {
		task := holder.Task
		if n, err := strconv.Atoi(strings.TrimPrefix(task.VariantID, generatedPrefix)); err == nil && task.Generated {
			d.generated = max(d.generated, n)
		} else if keeps(task) {
			d.held[heldVariant{holder.Student.GroupID, task.VariantID}] = true
		}
	}
	return d, err
}

func (d *dealer) givenAway(v variants.Variant) bool { return slices.ContainsFunc(d.shown, v.SameData) }

func keepsVariant(store.Task) bool { return true }

// A hand is a variant for a student.
type hand struct {
	task    store.Task
	variant variants.Variant
}

// deal picks a variant for each student: the one that the rule points to, or a generated one if
// that is broken, missing or given away. By list number it also must not be a groupmate's, as it can be after renumbering.
func (d *dealer) deal(students []store.Student) ([]hand, error) {
	hands, rule := make([]hand, len(students)), d.assignment.VariantRule
	var wanting []*hand
	for i, student := range students {
		h := &hands[i]
		h.task = store.Task{AssignmentID: d.assignment.ID, StudentID: student.ID}
		if rule != store.Generated {
			id := d.idFor(rule, student)
			held := heldVariant{student.GroupID, id}
			variant, found := d.find(id)
			if found && !d.broken(id) && !d.givenAway(variant) && (rule == store.ByRecordBook || !d.held[held]) {
				h.variant, d.held[held] = variant, true
				continue
			}
			h.task.Replaces = id
		}
		wanting = append(wanting, h)
	}
	fresh, err := d.generate(len(wanting))
	for i, variant := range fresh {
		wanting[i].variant, wanting[i].task.Generated = variant, true
	}
	return hands, err
}

// generate returns the next variants from the assignment's secret seed.
func (d *dealer) generate(count int) ([]variants.Variant, error) {
	var fresh []variants.Variant
	for len(fresh) < count {
		run, used := d.generated/generatedRun, d.generated%generatedRun
		list, err := d.lab.Generate(d.assignment.Seed+"/"+strconv.Itoa(run), min(generatedRun, used+count-len(fresh)))
		if err != nil {
			return nil, fault.New(fault.Invalid, "own.cannot_generate")
		}
		for _, variant := range list[used:] {
			d.generated++
			variant.ID = generatedPrefix + strconv.Itoa(d.generated)
			fresh = append(fresh, variant)
		}
	}
	return fresh, nil
}
