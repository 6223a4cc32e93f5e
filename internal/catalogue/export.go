package catalogue

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
)

// Each kind of lab has a format of its own, so that a release which knows only networks says that the other is newer.
const (
	networkFormat = "korelat-lab/1"
	fileFormat    = "korelat-lab/file-1"
)

func formatOf(source store.LabSource) string {
	if source.File != "" {
		return fileFormat
	}
	return networkFormat
}

// An exportedLab carries an own lab and its tables to another course or server. It holds no seed and nothing about students.
type exportedLab struct {
	Format string `json:"format"`
	store.LabSource
	Tables []exportedTable `json:"tables,omitempty"`
}

type exportedTable struct {
	Title string     `json:"title"`
	Rows  [][]string `json:"rows"`
}

// ExportLab writes an own lab as one file, and returns its title too.
func (s *Service) ExportLab(ctx context.Context, actor access.Actor, courseID, id int64) (title grader.Text, data []byte, err error) {
	own, err := s.OwnLab(ctx, actor, courseID, id)
	if err != nil {
		return title, nil, err
	}
	tables, err := s.store.OwnTables(ctx, courseID)
	if err != nil {
		return title, nil, err
	}
	file := exportedLab{Format: formatOf(own.LabSource), LabSource: own.LabSource}
	for _, table := range tables {
		if table.Lab != own.Lab.ID {
			continue
		}
		list, err := s.store.Variants(ctx, table.Lab, &table.ID)
		if err != nil {
			return title, nil, err
		}
		file.Tables = append(file.Tables, exportedTable{table.Title, own.Lab.Table(list)})
	}
	data, err = json.MarshalIndent(file, "", " ")
	return own.Lab.Title, data, err
}

// ImportLab adds the lab in an exported file to a course: all of it, or nothing.
func (s *Service) ImportLab(ctx context.Context, actor access.Actor, courseID int64, data []byte) (int64, error) {
	if _, err := access.Course(ctx, s.store.Queries, actor, courseID, access.ToChange); err != nil {
		return 0, err
	}
	text, err := tabular.Decode(data)
	var file exportedLab
	// A field that this version does not know might change the lab, so it is not passed over.
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err == nil {
		err = decoder.Decode(&file)
	}
	switch known := file.Format == networkFormat || file.Format == fileFormat; {
	case !known && strings.HasPrefix(file.Format, "korelat-lab/"):
		return 0, fault.New(fault.Invalid, "own.newer_file")
	case !known:
		return 0, fault.New(fault.Invalid, "own.not_a_lab_file")
	case err != nil:
		return 0, fault.New(fault.Invalid, "own.damaged_file", "Reason", err.Error())
	}
	return s.createLab(ctx, actor, courseID, file.LabSource, file.Tables...)
}

// IsExport tells an exported lab, which is JSON, from a lab file, which cannot open with a brace.
func IsExport(data []byte) bool {
	text, _ := tabular.Decode(data) // what is no text is no export
	return strings.HasPrefix(strings.TrimSpace(text), "{")
}
