package teacher

import (
	"html/template"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/drawing"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

// A labCard is a lab as the catalogue shows it, on its worked example.
type labCard struct {
	catalogue.LabChoice
	catalogue.Placement
	// Steps and Cells count what a student must fill in.
	Steps, Cells, Variants int
	Drawing                template.HTML
	Assigned               bool
}

// A labShelf is the labs of one topic.
type labShelf struct {
	Topic grader.Text
	Cards []labCard
}

type cardKey struct {
	lab      *grader.Lab
	language string
}

// cachedCards bounds the cards kept, each of which takes solving an example.
const cachedCards = 256

func (s *pages) labCard(choice catalogue.LabChoice, language string) (labCard, error) {
	key := cardKey{choice.Lab, language}
	if card, kept := s.cards.Get(key); kept {
		return card, nil
	}
	example, err := choice.Lab.Worksheet(choice.Lab.Example())
	if err != nil {
		return labCard{}, err
	}
	card := labCard{
		LabChoice: choice, Placement: catalogue.PlacementOf(choice.Reference),
		Variants: len(choice.Lab.Variants()), Drawing: drawing.SVG(example.Figure(), language),
	}
	for _, step := range example.Steps() {
		if !step.Optional {
			card.Steps, card.Cells = card.Steps+1, card.Cells+step.Rows*step.Cols
		}
	}
	s.cards.Add(key, card)
	return card, nil
}

func (s *pages) labShelves(c *site.Context, courseID int64, assigned []assignments.View) (shelves []labShelf, err error) {
	labs, err := s.catalogue.Labs(c.Ctx, c.Actor, courseID)
	if err != nil {
		return nil, err
	}
	inUse := map[string]bool{}
	for _, view := range assigned {
		inUse[view.Lab] = true
	}
	for _, choice := range catalogue.InTeachingOrder(labs) {
		card, err := s.labCard(choice, c.Language())
		if err != nil {
			return nil, err
		}
		if card.Assigned = inUse[choice.Reference]; len(shelves) == 0 || shelves[len(shelves)-1].Topic != card.Topic {
			shelves = append(shelves, labShelf{Topic: card.Topic})
		}
		shelf := &shelves[len(shelves)-1]
		shelf.Cards = append(shelf.Cards, card)
	}
	return shelves, nil
}

type labPreview struct {
	Course store.Course
	Card   labCard
	Sheet  paperSheet
}

var labPreviewScreen = site.NewScreen("teacher/preview", func(s *pages, c *site.Context) (page labPreview, err error) {
	if page.Course, err = s.courses.Course(c.Ctx, c.Actor, c.ID("course")); err != nil {
		return page, err
	}
	choice := catalogue.LabChoice{Reference: c.QueryParam("lab")}
	if choice.Lab, _, err = s.assignments.LabTables(c.Ctx, c.Actor, page.Course.ID, choice.Reference); err != nil {
		return page, err
	}
	if page.Card, err = s.labCard(choice, c.Language()); err != nil {
		return page, err
	}
	example, err := choice.Lab.Worksheet(choice.Lab.Example())
	if err == nil {
		page.Sheet = newPaperSheet(c, example, grader.Settings{}, true)
	}
	return page, err
})
