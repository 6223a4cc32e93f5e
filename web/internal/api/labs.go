package api

import (
	"encoding/json"
	"net/http"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/variants"
	"github.com/korelat/korelat/web/internal/site"
)

type labJSON struct {
	ID    string      `json:"id"`
	Title grader.Text `json:"title"`
}

func listLabs(c *site.Context) error {
	return replyList(c, grader.Labs(), nil, func(lab *grader.Lab) labJSON { return labJSON{lab.ID, lab.Title} })
}

func (s *server) listCourseLabs(c *site.Context) error {
	choices, err := s.catalogue.Labs(c.Ctx, c.Actor, c.ID("course"))
	return replyList(c, choices, err, func(choice catalogue.LabChoice) labJSON { return labJSON{choice.Reference, choice.Lab.Title} })
}

func getLab(c *site.Context) error {
	lab, err := catalogue.BuiltInLab(c.Actor, c.Param("lab"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		labJSON
		Task  grader.Text   `json:"task"`
		Steps []grader.Step `json:"steps"`
	}{labJSON{lab.ID, lab.Title}, lab.Task, lab.Steps()})
}

type auditedVariantJSON struct {
	variants.Variant
	Findings []grader.Finding `json:"findings"`
}

func listVariants(c *site.Context) error {
	list, findings, err := catalogue.HandoutVariants(c.Actor, c.Param("lab"))
	return replyList(c, list, err, func(variant variants.Variant) auditedVariantJSON {
		audited := auditedVariantJSON{variant, []grader.Finding{}}
		for _, finding := range findings {
			if finding.Variant == variant.ID {
				audited.Findings = append(audited.Findings, finding)
			}
		}
		return audited
	})
}

// A worksheetJSON is all that a student needs to work a variant, and no answer.
type worksheetJSON struct {
	Variant string             `json:"variant"`
	Data    []grader.DataTable `json:"data"`
	Steps   []grader.Step      `json:"steps"`
}

func newWorksheetJSON(worksheet *grader.Worksheet, settings grader.Settings) worksheetJSON {
	return worksheetJSON{worksheet.Variant().ID, worksheet.Data(), mapped(worksheet.Steps(), func(step grader.Step) grader.Step {
		step, _ = settings.Apply(step)
		return step
	})}
}

func getVariant(c *site.Context) error {
	worksheet, err := catalogue.HandoutWorksheet(c.Actor, c.Param("lab"), c.Param("variant"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newWorksheetJSON(worksheet, grader.Settings{}))
}

func getVariantKey(c *site.Context) error {
	worksheet, err := catalogue.HandoutWorksheet(c.Actor, c.Param("lab"), c.Param("variant"))
	return replyKey(c, worksheet, err)
}

type generatedJSON struct {
	variants.Variant
	Key json.RawMessage `json:"key,omitempty"`
}

func generate(c *site.Context) error {
	var request struct {
		Seed  string `json:"seed"`
		Count int    `json:"count"`
		Keys  bool   `json:"keys"`
	}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	worksheets, err := catalogue.GeneratedWorksheets(c.Actor, c.Param("lab"), request.Seed, request.Count)
	return replyList(c, worksheets, err, func(worksheet *grader.Worksheet) generatedJSON {
		generated := generatedJSON{Variant: worksheet.Variant()}
		if request.Keys {
			generated.Key = worksheet.KeyJSON()
		}
		return generated
	})
}
