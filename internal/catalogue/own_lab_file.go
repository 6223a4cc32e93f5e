package catalogue

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/tabular"
)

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
