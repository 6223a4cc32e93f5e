package catalogue

import (
	"context"
	"crypto/rand"
	"errors"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/tidy"
	"github.com/korelat/korelat/variants"
)

// A table is audited whenever it is shown or assigned, so its size is bounded.
const (
	maxOwnTables     = 100
	maxTableVariants = 1000
	maxTableCells    = 50_000
	// starterVariants are generated for a lab that has no handout's table to start from.
	starterVariants = 30
)

// An OwnTable is a teacher's own table of variants, audited.
type OwnTable struct {
	store.OwnTable
	LabTitle grader.Text
	// Rows has the header first.
	Rows     [][]string
	Columns  []grader.TableColumn
	Findings []grader.Finding
}

// OwnTables lists a course's own tables.
func (s *Service) OwnTables(ctx context.Context, actor access.Actor, courseID int64) ([]store.OwnTable, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return nil, err
	}
	return s.store.OwnTables(ctx, courseID)
}

// StarterTable returns a table to edit: the handout's, or fresh generated variants where there is none.
func (s *Service) StarterTable(ctx context.Context, actor access.Actor, courseID int64, reference string) ([][]string, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return nil, err
	}
	lab, err := s.Lab(ctx, s.store.Queries, courseID, reference)
	if err != nil {
		return nil, err
	}
	list := lab.Variants()
	if len(list) == 0 {
		if list, err = lab.Generate(rand.Text(), min(starterVariants, maxTableCells/len(lab.Example().Columns))); err != nil {
			list = []variants.Variant{lab.Example()} // a lab file that simulates nothing usable still needs its columns shown
			list[0].ID = "1"
		}
	}
	return lab.Table(list), nil
}

// OwnTable returns one of a course's own tables with its audit.
func (s *Service) OwnTable(ctx context.Context, actor access.Actor, courseID, id int64) (OwnTable, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return OwnTable{}, err
	}
	table, err := s.store.OwnTable(ctx, courseID, id)
	if err != nil {
		return OwnTable{}, err
	}
	lab, err := s.Lab(ctx, s.store.Queries, courseID, table.Lab)
	if err != nil {
		return OwnTable{}, err
	}
	list, err := s.store.Variants(ctx, table.Lab, &id)
	return OwnTable{table, lab.Title, lab.Table(list), lab.TableColumns(), Audit(lab, list)}, err
}

// CreateTable stores an uploaded table of variants for a lab.
func (s *Service) CreateTable(ctx context.Context, actor access.Actor, courseID int64, reference, title string, data []byte) (id int64, err error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return 0, err
	}
	list, err := s.uploadedVariants(ctx, courseID, reference, data)
	if err != nil {
		return 0, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) (err error) {
		id, err = createTable(ctx, tx, courseID, reference, title, list)
		return err
	})
	return id, err
}

// uploadedVariants reads the first sheet that has a table of variants.
func (s *Service) uploadedVariants(ctx context.Context, courseID int64, reference string, data []byte) ([]variants.Variant, error) {
	lab, err := s.Lab(ctx, s.store.Queries, courseID, reference)
	if err != nil {
		return nil, err
	}
	list, err := tabular.FirstTable(data, lab.ReadTable, func(err error) bool {
		problem, ok := errors.AsType[*variants.TableError](err)
		return ok && problem.Row == 0
	})
	return list, fileProblem(err)
}

func createTable(ctx context.Context, tx *store.Tx, courseID int64, reference, title string, list []variants.Variant) (int64, error) {
	title, err := tidy.Name(title, "own.no_table_title")
	if err != nil {
		return 0, err
	}
	existing, err := tx.OwnTables(ctx, courseID)
	if err != nil {
		return 0, err
	} else if len(existing) >= maxOwnTables {
		return 0, fault.New(fault.Invalid, "own.too_many_tables", "Max", maxOwnTables)
	}
	id, err := tx.CreateOwnTable(ctx, courseID, reference, title)
	if err != nil {
		return 0, err
	}
	return id, setVariants(ctx, tx, id, reference, list)
}

func setVariants(ctx context.Context, tx *store.Tx, tableID int64, reference string, list []variants.Variant) error {
	cells := 0
	for i, v := range list {
		list[i].Lab = reference // an imported lab is read before it has its own id
		cells += len(v.Rows) * len(v.Columns)
	}
	if len(list) > maxTableVariants || cells > maxTableCells {
		return fault.New(fault.Invalid, "own.table_too_large", "Variants", maxTableVariants, "Cells", maxTableCells)
	}
	return tx.SetVariants(ctx, tableID, list)
}

// ReplaceTable puts an upload in the place of a table's variants. Students keep the data that they were given.
func (s *Service) ReplaceTable(ctx context.Context, actor access.Actor, courseID, id int64, data []byte) error {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return err
	}
	table, err := s.store.OwnTable(ctx, courseID, id)
	if err != nil {
		return err
	}
	list, err := s.uploadedVariants(ctx, courseID, table.Lab, data)
	if err != nil {
		return err
	}
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		if _, err := tx.LockOwnTable(ctx, courseID, id); err != nil {
			return err
		}
		return setVariants(ctx, tx, id, table.Lab, list)
	})
}

// DeleteTable deletes a table that no assignment uses.
func (s *Service) DeleteTable(ctx context.Context, actor access.Actor, courseID, id int64) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		if _, err := access.Course(ctx, tx.Queries, actor, courseID, access.ToChange); err != nil {
			return err
		}
		table, err := tx.LockOwnTable(ctx, courseID, id)
		if err != nil {
			return err
		} else if table.Assignments > 0 {
			return fault.New(fault.Conflict, "own.table_in_use")
		}
		return tx.DeleteOwnTable(ctx, courseID, id)
	})
}

// Audit is the lab's, and also finds the worked example, whose solution anybody can read.
func Audit(lab *grader.Lab, table []variants.Variant) []grader.Finding {
	findings, example := lab.Audit(table), lab.Example()
	for _, v := range table {
		if v.SameData(example) {
			findings = append(findings, grader.Finding{Variant: v.ID, Broken: true, Code: "example", Message: grader.Text{
				UK: "Дані збігаються з розв’язаним прикладом.", EN: "Its data is that of the worked example.",
			}})
		}
	}
	return findings
}
