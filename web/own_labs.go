package web

import (
	"cmp"
	"io"
	"mime/multipart"
	"path"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

// readNetwork takes an uploaded or pasted network, and asks what lab to make of it.
func (s *server) readNetwork(c echo.Context) error {
	files, name, err := networkFiles(c)
	if err != nil {
		return s.showOwnLabs(c, err)
	}
	definition, err := s.service.Catalogue.ReadNetwork(c.Request().Context(), actorOf(c), idParam(c, "course"), files...)
	if err != nil {
		return s.showOwnLabs(c, err)
	}
	definition.Title = cmp.Or(definition.Title, name)
	definition.Assess = firstNewPoint(definition)
	return s.showLabForm(c, labFormOf(definition), nil)
}

// networkFiles returns the chosen files, or else the pasted text, and a name for the network.
func networkFiles(c echo.Context) (files [][]byte, name string, err error) {
	var headers []*multipart.FileHeader
	if form := c.Request().MultipartForm; form != nil {
		headers = form.File["file"]
	}
	text := c.FormValue("text")
	if pasted := strings.TrimSpace(text) != ""; pasted == (len(headers) > 0) || len(headers) > 2 {
		return nil, "", fault.New(fault.Invalid, "own.file_or_text")
	} else if pasted {
		return [][]byte{[]byte(text)}, "", nil
	}
	for _, header := range headers {
		file, err := header.Open()
		if err != nil {
			return nil, "", err
		}
		data, err := io.ReadAll(file)
		if err = cmp.Or(err, file.Close()); err != nil {
			return nil, "", err
		}
		files = append(files, data)
	}
	return files, withoutExtension(headers[0].Filename), nil
}

func withoutExtension(filename string) string {
	return strings.TrimSuffix(filename, path.Ext(filename))
}

func (s *server) showLabForm(c echo.Context, form labForm, problem error) (err error) {
	if form.Course, err = s.service.Courses.Course(c.Request().Context(), actorOf(c), idParam(c, "course")); err != nil {
		return err
	}
	return s.renderOrRefuse(c, problem, "own/define", form)
}

// saveOwnLab previews or saves the lab on the form.
func (s *server) saveOwnLab(c echo.Context) error {
	ctx, actor, courseID := c.Request().Context(), actorOf(c), idParam(c, "course")
	form, err := readLabForm(c)
	if err != nil {
		return s.showOwnLabs(c, err)
	}
	if c.FormValue("action") == "preview" {
		preview, err := s.service.Catalogue.PreviewLab(ctx, actor, courseID, form.Definition)
		if err == nil {
			form.Preview = &preview
		}
		return s.showLabForm(c, form, err)
	}
	id, err := s.service.Catalogue.CreateLab(ctx, actor, courseID, form.Definition)
	if err != nil {
		return s.showLabForm(c, form, err)
	}
	return s.done(c, coursePath(courseID)+pathTo("labs", id), "own.lab_saved")
}

type ownLabPage struct {
	Course store.Course
	catalogue.OwnLab
}

func (s *server) ownLabPage(c echo.Context) (page ownLabPage, err error) {
	ctx, actor, courseID := c.Request().Context(), actorOf(c), idParam(c, "course")
	if page.Course, err = s.service.Courses.Course(ctx, actor, courseID); err != nil {
		return page, err
	}
	page.OwnLab, err = s.service.Catalogue.OwnLab(ctx, actor, courseID, idParam(c, "lab"))
	return page, err
}

func (s *server) showOwnLab(c echo.Context) error {
	page, err := s.ownLabPage(c)
	if err != nil {
		return err
	}
	return s.render(c, "own/lab", page)
}

func (s *server) copyOwnLab(c echo.Context) error {
	page, err := s.ownLabPage(c)
	if err != nil {
		return err
	}
	return s.showLabForm(c, labFormOf(page.Definition), nil)
}

func (s *server) exportOwnLab(c echo.Context) error {
	title, data, err := s.service.Catalogue.ExportLab(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "lab"))
	if err != nil {
		return err
	}
	return download(c, title+".korelat.json", echo.MIMEApplicationJSON, data)
}

func (s *server) importOwnLab(c echo.Context) error {
	data, _, err := upload(c, "file")
	if err != nil {
		return s.showOwnLabs(c, err)
	}
	id, err := s.service.Catalogue.ImportLab(c.Request().Context(), actorOf(c), idParam(c, "course"), data)
	if err != nil {
		return s.showOwnLabs(c, err)
	}
	return s.done(c, coursePath(idParam(c, "course"))+pathTo("labs", id), "own.lab_saved")
}

func (s *server) removeOwnLab(c echo.Context) error {
	if err := s.service.Catalogue.RemoveLab(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "lab")); err != nil {
		return err
	}
	return s.done(c, ownLabsPath(c), "own.lab_removed")
}
