package api

import (
	"encoding/json"
	"net/http"

	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/web/internal/site"
)

// ownLabJSON has one of its fields: a lab file's text, or a lab with its tables as the pages export it.
type ownLabJSON struct {
	File   string          `json:"file,omitempty"`
	Export json.RawMessage `json:"export,omitempty"`
}

func (s *server) createOwnLab(c *site.Context) error {
	course, err := s.courses.Course(c.Ctx, c.Actor, c.ID("course"))
	if err != nil {
		return err
	}
	var request ownLabJSON
	if err := readJSON(c, &request); err != nil {
		return err
	}
	var id int64
	switch {
	case (request.File == "") == (request.Export == nil):
		return fault.New(fault.Invalid, "api.file_or_export")
	case request.File != "":
		id, err = s.catalogue.CreateLabFromFile(c.Ctx, c.Actor, course.ID, request.File)
	default:
		id, err = s.catalogue.ImportLab(c.Ctx, c.Actor, course.ID, request.Export)
	}
	if err != nil {
		return err
	}
	own, err := s.catalogue.OwnLab(c.Ctx, c.Actor, course.ID, id)
	return reply(c, http.StatusCreated, own, err, func(own catalogue.OwnLab) labJSON { return labJSON{own.Lab.ID, own.Lab.Title} })
}

func ownLabID(c *site.Context) int64 {
	return catalogue.LabChoice{Reference: c.Param("lab")}.OwnLabID()
}

func (s *server) exportOwnLab(c *site.Context) error {
	_, data, err := s.catalogue.ExportLab(c.Ctx, c.Actor, c.ID("course"), ownLabID(c))
	return reply(c, http.StatusOK, data, err, func(data []byte) ownLabJSON { return ownLabJSON{Export: data} })
}

func (s *server) removeOwnLab(c *site.Context) error {
	if err := s.catalogue.RemoveLab(c.Ctx, c.Actor, c.ID("course"), ownLabID(c)); err != nil {
		return err
	}
	return s.listCourseLabs(c)
}
