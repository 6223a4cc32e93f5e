package web

import (
	"encoding/json"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/variants"
)

type labJSON struct {
	ID    string      `json:"id"`
	Title grader.Text `json:"title"`
}

func apiLabs(c echo.Context) error {
	return replyList(c, grader.Labs(), nil, func(lab *grader.Lab) labJSON { return labJSON{lab.ID, lab.Title} })
}

func (s *server) apiCourseLabs(c echo.Context) error {
	choices, err := s.service.Catalogue.Labs(c.Request().Context(), actorOf(c), idParam(c, "course"))
	return replyList(c, choices, err, func(choice catalogue.LabChoice) labJSON { return labJSON{choice.Reference, choice.Lab.Title} })
}

func apiLab(c echo.Context) error {
	lab, err := catalogue.BuiltInLab(actorOf(c), c.Param("lab"))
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

func apiVariants(c echo.Context) error {
	list, findings, err := catalogue.HandoutVariants(actorOf(c), c.Param("lab"))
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

func apiVariant(c echo.Context) error {
	worksheet, err := catalogue.HandoutWorksheet(actorOf(c), c.Param("lab"), c.Param("variant"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newWorksheetJSON(worksheet, grader.Settings{}))
}

func apiVariantKey(c echo.Context) error {
	worksheet, err := catalogue.HandoutWorksheet(actorOf(c), c.Param("lab"), c.Param("variant"))
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, worksheet.KeyJSON())
}

type generatedJSON struct {
	variants.Variant
	Key json.RawMessage `json:"key,omitempty"`
}

func apiGenerate(c echo.Context) error {
	var request struct {
		Seed  string `json:"seed"`
		Count int    `json:"count"`
		Keys  bool   `json:"keys"`
	}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	worksheets, err := catalogue.GeneratedWorksheets(actorOf(c), c.Param("lab"), request.Seed, request.Count)
	return replyList(c, worksheets, err, func(worksheet *grader.Worksheet) generatedJSON {
		generated := generatedJSON{Variant: worksheet.Variant()}
		if request.Keys {
			generated.Key = worksheet.KeyJSON()
		}
		return generated
	})
}
