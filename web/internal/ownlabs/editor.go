package ownlabs

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/labform"
	"github.com/korelat/korelat/internal/labtoml"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

// editorLimit holds the largest lab file twice, as it was opened and as it is typed, with every byte escaped.
const editorLimit site.BodyLimit = 2 << 20

var errFaults = fault.New(fault.Invalid, "editor.has_faults")

// A formPage is the editor, or the form of a function. All that is typed travels in the form, so nothing is stored until it is saved.
type formPage struct {
	Course store.Course
	Form   *labform.Item
	Units  []string
	// Draft names the browser's copy of what is typed.
	Draft string
	// IsStrict is set once the teacher has asked to go on. From then on what is still blank is a fault too.
	IsStrict bool
	// Next is the item that was just added or moved.
	Next *labform.Item
	labform.Checked
	Trial *catalogue.OwnLab
}

// Tried stands for the file in the button that saves it, so that what is saved is what was tried.
func (p formPage) Tried() string { return fmt.Sprintf("save %x", sha256.Sum256([]byte(p.File))) }

// NextPath is empty if no item was added or moved.
func (p formPage) NextPath() string {
	if p.Next == nil {
		return ""
	}
	return p.Next.Path
}

func newFormPage(c *site.Context, form *labform.Item) formPage {
	const longestDraft = 26
	draft := c.FormValue("draft")
	if len(draft) > longestDraft {
		draft = ""
	}
	return formPage{Form: form, Draft: cmp.Or(draft, rand.Text()), IsStrict: c.Ticked("strict")}
}

// postedFormPage does what a button of a list says.
func postedFormPage(c *site.Context) formPage {
	page := newFormPage(c, labform.Parse(c.Request().PostForm))
	page.Next = page.Form.Edit(c.FormValue("action"))
	return page
}

func (s *pages) showFormPage(c *site.Context, name string, page formPage, refusal error) (err error) {
	if page.Course, err = s.courses.Course(c.Ctx, c.Actor, c.ID("course")); err != nil {
		return err
	}
	if page.Units = labform.Units(c.Language()); !page.IsStrict {
		page.Form.SpareUnfinished()
	}
	return c.ShowOrRefuse(refusal, name, page)
}

func (s *pages) check(c *site.Context, page *formPage) error {
	return s.catalogue.Draft(c.Ctx, c.Actor, c.ID("course"), func() { page.Checked = page.Form.Check(c.Language()) })
}

// showChecked shows the editor with each step's value and each fault.
func (s *pages) showChecked(c *site.Context, page formPage) error {
	refusal := s.check(c, &page)
	return s.showFormPage(c, "ownlabs/editor", page, refusal)
}

// openEditor shows an empty form, or a copy of a lab.
func (s *pages) openEditor(c *site.Context) error {
	form := labform.Empty()
	if reference := c.QueryParam("from"); reference != "" {
		lab, err := s.catalogue.LabFile(c.Ctx, c.Actor, c.ID("course"), reference)
		if err != nil {
			return err
		}
		if form, err = labform.Open(lab.File(), c.Language()); err != nil {
			return err
		}
	}
	return s.showChecked(c, newFormPage(c, form))
}

// openUpload tries a lab file at once. One with faults in its formulas opens too, to be mended in the form.
func (s *pages) openUpload(c *site.Context, data []byte) error {
	form, err := labform.Open(data, c.Language())
	if wrong, ok := errors.AsType[*labtoml.Fault](err); ok {
		return labsScreen.Refuse(s, c, fault.New(fault.Invalid, "editor.unreadable_file", "Reason", wrong.Message()))
	} else if err != nil {
		return err
	}
	return s.tryOrSave(c, newFormPage(c, form))
}

func (s *pages) postEditor(c *site.Context) error {
	page := postedFormPage(c)
	if action := c.FormValue("action"); action == "try" || strings.HasPrefix(action, "save ") {
		return s.tryOrSave(c, page)
	}
	return s.showChecked(c, page)
}

// tryOrSave saves a lab that has not changed since its trial was shown, and shows the trial of any other.
func (s *pages) tryOrSave(c *site.Context, page formPage) error {
	courseID := c.ID("course")
	page.IsStrict = true
	err := s.check(c, &page)
	switch {
	case err != nil:
	case !page.IsSound:
		err = errFaults
	case c.FormValue("action") == page.Tried():
		var id int64
		if id, err = s.catalogue.CreateLabFromFile(c.Ctx, c.Actor, courseID, page.File); err == nil {
			return c.Done(fmt.Sprintf("%s/%d?saved=%s", ownLabsPath(c), id, url.QueryEscape(page.Draft)), "own.lab_saved")
		}
	default:
		var trial catalogue.OwnLab
		if trial, err = s.catalogue.TryLabFile(c.Ctx, c.Actor, courseID, page.File); err == nil {
			page.Trial = &trial
		}
	}
	return s.showFormPage(c, "ownlabs/editor", page, err)
}

func (s *pages) openFunction(c *site.Context) error {
	return s.showFormPage(c, "ownlabs/function", newFormPage(c, labform.EmptyFunction()), nil)
}

// postFunction checks a function, and when asked opens the lab on its error in the editor.
func (s *pages) postFunction(c *site.Context) error {
	page := postedFormPage(c)
	var file []byte
	refusal := s.catalogue.Draft(c.Ctx, c.Actor, c.ID("course"), func() { file, page.IsSound = page.Form.Propagation() })
	if refusal != nil || c.FormValue("action") != "make" {
		return s.showFormPage(c, "ownlabs/function", page, refusal)
	}
	if page.IsStrict = true; !page.IsSound {
		return s.showFormPage(c, "ownlabs/function", page, errFaults)
	}
	form, err := labform.Open(file, c.Language())
	if err != nil {
		return err
	}
	return s.tryOrSave(c, formPage{Form: form, Draft: rand.Text()})
}

func (s *pages) downloadLabFile(c *site.Context) error {
	own, err := s.catalogue.OwnLab(c.Ctx, c.Actor, c.ID("course"), c.ID("lab"))
	if err != nil {
		return err
	} else if own.File == "" {
		return fault.ErrNotFound
	}
	return c.Download(own.Lab.Title.In(c.Language())+".toml", "application/toml; charset=utf-8", []byte(own.File))
}

// corner is as much of a value as fits beside its formula. A vector is one row, and "…" stands for the rest.
func corner(value grader.Value) (rows [][]string) {
	const mostRows, mostCells = 6, 12
	if len(value[0]) == 1 {
		value = grader.Value{slices.Concat(value...)}
	}
	for _, row := range value[:min(len(value), mostRows)] {
		if len(row) > mostCells {
			row = append(row[:mostCells:mostCells], "…")
		}
		rows = append(rows, row)
	}
	if len(value) > mostRows {
		rows = append(rows, []string{"…"})
	}
	return rows
}
