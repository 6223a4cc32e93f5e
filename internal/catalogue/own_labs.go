package catalogue

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/netfile"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/variants"
)

const (
	maxOwnLabs = 50
	// trialVariants are generated before a lab is accepted, so that assigning it does not fail later.
	trialVariants = 3
)

// An OwnLab is a teacher's own lab with its worked example.
type OwnLab struct {
	ID         int64 // zero until it is saved
	Definition grader.Definition
	Lab        *grader.Lab
	Example    *grader.Worksheet
	// Findings are the audit's, about the example.
	Findings []grader.Finding
}

// fileProblem turns what is wrong with a teacher's file into a message for them.
func fileProblem(err error) error {
	if fault, ok := errors.AsType[*adjust.NetworkError](err); ok {
		err = netfile.Explain(fault)
	}
	var text grader.Text
	if e, ok := errors.AsType[*tabular.Error](err); ok {
		text = grader.Text{UK: e.UK, EN: e.EN}
	} else if e, ok := errors.AsType[*variants.TableError](err); ok {
		text = grader.Text{UK: e.UK, EN: e.EN}
	} else if e, ok := errors.AsType[*grader.DefinitionError](err); ok {
		text = e.Text
	} else {
		return err
	}
	return fault.Worded(fault.Invalid, asSentence(text.UK), asSentence(text.EN))
}

func asSentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}

// ReadNetwork reads a network from one or two files, and proposes a lab on it. It stores nothing.
func (s *Service) ReadNetwork(ctx context.Context, actor access.Actor, courseID int64, files ...[]byte) (grader.Definition, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return grader.Definition{}, err
	}
	file, err := netfile.Read(files...)
	if err != nil {
		return grader.Definition{}, fileProblem(err)
	}
	network := file.Network
	if len(network.Blocks) > 0 {
		return grader.Definition{}, fault.New(fault.Invalid, "own.correlated")
	}
	// This names a fault's line in the file. NewLab refuses a larger network at once.
	if len(network.Observations) <= grader.MaxObservations {
		if _, err := file.Adjust(); err != nil {
			return grader.Definition{}, fileProblem(err)
		}
	}
	d := grader.Definition{Title: "?", Method: grader.ByParameters, Points: network.Points, Observations: network.Observations,
		Lengths: file.Lengths(), Relative: file.Relative}
	if _, err := grader.NewLab(ownLabReference(0), d); err != nil {
		return grader.Definition{}, fileProblem(err)
	}
	d.Title, _, _ = strings.Cut(file.Description, "\n")
	d.Method = grader.ByCorrelates
	return d, nil
}

// PreviewLab builds a lab and stores nothing.
func (s *Service) PreviewLab(ctx context.Context, actor access.Actor, courseID int64, d grader.Definition) (OwnLab, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return OwnLab{}, err
	}
	return tryLab(d)
}

func tryLab(d grader.Definition) (OwnLab, error) {
	lab, err := grader.NewLab(ownLabReference(0), d)
	if err != nil {
		return OwnLab{}, fileProblem(err)
	}
	if _, err := lab.Generate("trial", trialVariants); err != nil {
		return OwnLab{}, fault.New(fault.Invalid, "own.no_variants")
	}
	return withExample(0, d, lab)
}

func withExample(id int64, d grader.Definition, lab *grader.Lab) (OwnLab, error) {
	example, err := lab.Worksheet(lab.Example())
	return OwnLab{id, d, lab, example, lab.Audit([]variants.Variant{lab.Example()})}, err
}

// CreateLab stores a lab, which the course can then assign.
func (s *Service) CreateLab(ctx context.Context, actor access.Actor, courseID int64, d grader.Definition) (int64, error) {
	return s.createLab(ctx, actor, courseID, labFile{Definition: d})
}

func (s *Service) createLab(ctx context.Context, actor access.Actor, courseID int64, file labFile) (id int64, err error) {
	tried, err := s.PreviewLab(ctx, actor, courseID, file.Definition)
	if err != nil {
		return 0, err
	}
	err = s.store.InTx(ctx, func(tx *store.Tx) error {
		existing, err := tx.OwnLabIDs(ctx, courseID)
		if err != nil {
			return err
		} else if len(existing) >= maxOwnLabs {
			return fault.New(fault.Invalid, "own.too_many_labs", "Max", maxOwnLabs)
		}
		if id, err = tx.CreateOwnLab(ctx, courseID, file.Definition); err != nil {
			return err
		}
		for _, table := range file.Tables {
			if _, err := createTable(ctx, tx, courseID, LabChoice{ownLabReference(id), tried.Lab}, table.Title, table.Rows); err != nil {
				return err
			}
		}
		return nil
	})
	return id, err
}

// OwnLab returns one of a course's own labs.
func (s *Service) OwnLab(ctx context.Context, actor access.Actor, courseID, id int64) (OwnLab, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToRead); err != nil {
		return OwnLab{}, err
	}
	definition, err := s.store.OwnLab(ctx, courseID, id)
	if err != nil {
		return OwnLab{}, err
	}
	lab, err := s.builtLab(ctx, s.store.Queries, courseID, id)
	if err != nil {
		return OwnLab{}, err
	}
	return withExample(id, definition, lab)
}

// RemoveLab stops offering a lab. Assignments that have it go on as before.
func (s *Service) RemoveLab(ctx context.Context, actor access.Actor, courseID, id int64) error {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return err
	}
	return s.store.RemoveOwnLab(ctx, courseID, id)
}

// OwnLabID returns the id of an own lab, or zero for a built-in one.
func (c LabChoice) OwnLabID() int64 { return ownLabID(c.Reference) }

// Settings are those of a lab that is not yet assigned: the defaults.
func (OwnLab) Settings() grader.Settings { return grader.Settings{} }

const labFormat = "korelat-lab/1"

// A labFile carries an own lab and its tables to another course or server. It holds no seed and nothing about students.
type labFile struct {
	Format     string            `json:"format"`
	Definition grader.Definition `json:"definition"`
	Tables     []labFileTable    `json:"tables,omitempty"`
}

type labFileTable struct {
	Title string     `json:"title"`
	Rows  [][]string `json:"rows"`
}

// ExportLab writes an own lab as one file, and returns its title too.
func (s *Service) ExportLab(ctx context.Context, actor access.Actor, courseID, id int64) (title string, data []byte, err error) {
	own, err := s.OwnLab(ctx, actor, courseID, id)
	if err != nil {
		return "", nil, err
	}
	tables, err := s.store.OwnTables(ctx, courseID)
	if err != nil {
		return "", nil, err
	}
	file := labFile{Format: labFormat, Definition: own.Definition}
	for _, table := range tables {
		if table.Lab != own.Lab.ID {
			continue
		}
		list, err := s.store.Variants(ctx, table.Lab, &table.ID)
		if err != nil {
			return "", nil, err
		}
		file.Tables = append(file.Tables, labFileTable{table.Title, own.Lab.Table(list)})
	}
	data, err = json.MarshalIndent(file, "", " ")
	return own.Definition.Title, data, err
}

// ImportLab adds the lab in an exported file to a course: all of it, or nothing.
func (s *Service) ImportLab(ctx context.Context, actor access.Actor, courseID int64, data []byte) (int64, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return 0, err
	}
	text, err := tabular.Decode(data)
	var file labFile
	// A field that this version does not know might change the lab, so it is not passed over.
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err == nil {
		err = decoder.Decode(&file)
	}
	switch {
	case file.Format != labFormat && strings.HasPrefix(file.Format, "korelat-lab/"):
		return 0, fault.New(fault.Invalid, "own.newer_file")
	case file.Format != labFormat:
		return 0, fault.New(fault.Invalid, "own.not_a_lab_file")
	case err != nil:
		return 0, fault.New(fault.Invalid, "own.damaged_file", "Reason", err.Error())
	}
	return s.createLab(ctx, actor, courseID, file)
}
