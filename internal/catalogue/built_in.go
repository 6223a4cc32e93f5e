package catalogue

import (
	"context"
	"fmt"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
	"github.com/korelat/korelat/variants"
)

// maxGeneratedAtOnce keeps one request to about a second of work.
const maxGeneratedAtOnce = 500

// BuiltInLab finds a built-in lab, whose task and steps anybody signed in may read.
func BuiltInLab(actor access.Actor, id string) (*grader.Lab, error) {
	if err := actor.Require(true); err != nil {
		return nil, err
	}
	lab, err := grader.Find(id)
	if err != nil {
		return nil, fault.New(fault.NotFound, "error.unknown_lab", "Lab", tidy.Clip(id, tidy.MaxName))
	}
	return lab, nil
}

func teachersLab(actor access.Actor, id string) (*grader.Lab, error) {
	if err := actor.Require(actor.IsTeacher()); err != nil {
		return nil, err
	}
	return BuiltInLab(actor, id)
}

// HandoutVariants returns a built-in lab's table with its audit, to a teacher.
func HandoutVariants(actor access.Actor, labID string) ([]variants.Variant, []grader.Finding, error) {
	lab, err := teachersLab(actor, labID)
	if err != nil {
		return nil, nil, err
	}
	list := lab.Variants()
	return list, lab.Audit(list), nil
}

// HandoutWorksheet solves one of a built-in lab's variants for a teacher. A broken one has no key.
func HandoutWorksheet(actor access.Actor, labID, variantID string) (*grader.Worksheet, error) {
	lab, err := teachersLab(actor, labID)
	if err != nil {
		return nil, err
	}
	variant, err := lab.Variant(variantID)
	if err != nil {
		return nil, fault.New(fault.NotFound, "api.no_variant", "Lab", lab.ID, "Variant", tidy.Clip(variantID, tidy.MaxName))
	}
	findings := lab.Audit([]variants.Variant{variant})
	if i := slices.IndexFunc(findings, func(f grader.Finding) bool { return f.Broken }); i >= 0 {
		return nil, fault.New(fault.Conflict, "api.broken_variant", "Variant", variant.ID, "Reason", findings[i].Message)
	}
	return lab.Worksheet(variant)
}

// GeneratedWorksheets makes and solves variants of a built-in lab for a teacher. It stores nothing.
func GeneratedWorksheets(actor access.Actor, labID, seed string, count int) ([]*grader.Worksheet, error) {
	lab, err := teachersLab(actor, labID)
	if err != nil {
		return nil, err
	}
	if seed == "" || len([]rune(seed)) > tidy.MaxName || count < 1 || count > maxGeneratedAtOnce {
		return nil, fault.New(fault.Invalid, "api.bad_generation", "Length", tidy.MaxName, "Max", maxGeneratedAtOnce)
	}
	list, err := lab.Generate(seed, count)
	if err != nil {
		return nil, err
	}
	worksheets := make([]*grader.Worksheet, len(list))
	for i, variant := range list {
		if worksheets[i], err = lab.Worksheet(variant); err != nil {
			return nil, err
		}
	}
	return worksheets, nil
}

// LoadVariantTables puts the handouts' tables in the database.
func (s *Service) LoadVariantTables(ctx context.Context) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		for _, lab := range grader.Labs() {
			if err := tx.LoadBuiltInTable(ctx, lab.ID, lab.Variants()); err != nil {
				return fmt.Errorf("loading the variants of %s: %w", lab.ID, err)
			}
		}
		return nil
	})
}
