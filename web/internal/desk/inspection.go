package desk

import (
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/site"
)

const (
	// fewCells is the most cells that a step lists all together. A larger one folds its correct cells away.
	fewCells = 16
	// maxListedCells bounds each list of a step's cells, as a large network's matrix has tens of thousands.
	maxListedCells = 300
)

func (s *pages) inspectionRoutes(r site.Routers) {
	r.Teacher.Get("/submissions/:submission", inspectionScreen.Show(s))
	r.Teacher.Post("/submissions/:submission/override", s.overrideMark)
	r.Teacher.Post("/submissions/:submission/reply", s.answerSecondLook)
	r.Teacher.Get("/courses/:course/queue", queueScreen.Show(s))
}

type inspectionPage struct {
	review.Inspection
	Steps []inspectedStep
}

// An inspectedStep is a marked step with its cells' values.
type inspectedStep struct {
	Step     grader.Step
	Result   grader.StepResult
	Override *tasks.Remark
	// From are the wrong steps that it was carried from.
	From         []grader.Step
	Shown, Other cellList
}

// A cellList is some of a step's cells, and the number left out.
type cellList struct {
	Step    grader.Step
	Cells   []inspectedCell
	Omitted int
}

type inspectedCell struct {
	grader.CellExplanation
	Index int
	// Run is how many cells from this one on share its reason, and 0 within such a run.
	Run int
}

var inspectionScreen = site.NewScreen("desk/submission", func(s *pages, c *site.Context) (inspectionPage, error) {
	in, err := s.review.Inspect(c.Ctx, c.Actor, c.ID("submission"))
	if err != nil {
		return inspectionPage{}, err
	}
	page := inspectionPage{Inspection: in}
	for _, result := range in.Result.Steps {
		step := inspectedStep{Result: result, Override: in.Remarks.For(result.ID)}
		step.Step, _ = in.Settings.Apply(in.Task.Step(result.ID))
		for _, id := range result.From {
			step.From = append(step.From, in.Task.Step(id))
		}
		step.Shown, step.Other = listCells(step.Step, in.Explanation.Cells[result.ID])
		page.Steps = append(page.Steps, step)
	}
	return page, nil
})

func listCells(step grader.Step, cells []grader.CellExplanation) (shown, other cellList) {
	shown.Step, other.Step = step, step
	fold := len(cells) > fewCells && slices.ContainsFunc(cells, func(c grader.CellExplanation) bool { return c.Verdict != grader.Correct })
	for i, cell := range cells {
		switch {
		case step.Upper && i%step.Cols < i/step.Cols:
		case fold && cell.Verdict == grader.Correct:
			other.add(i, cell)
		default:
			shown.add(i, cell)
		}
	}
	return shown, other
}

func (l *cellList) add(index int, cell grader.CellExplanation) {
	if len(l.Cells) == maxListedCells {
		l.Omitted++
		return
	}
	start := len(l.Cells)
	for start > 0 && l.Cells[start-1].Reason == cell.Reason {
		start--
	}
	l.Cells = append(l.Cells, inspectedCell{CellExplanation: cell, Index: index})
	l.Cells[start].Run++
}

func (s *pages) overrideMark(c *site.Context) error {
	id, step, comment := c.ID("submission"), c.FormValue("step"), c.FormValue("comment")
	var err error
	if c.Ticked("remove") {
		err = s.review.RemoveOverride(c.Ctx, c.Actor, id, step, comment)
	} else {
		err = s.review.Override(c.Ctx, c.Actor, id, step, c.ShareField("credit"), comment)
	}
	return inspectionScreen.Finish(s, c, err, site.PathTo("submissions", id), "inspect.changed")
}

var queueScreen = site.NewScreen("desk/queue", func(s *pages, c *site.Context) (review.Queue, error) {
	return s.review.Queue(c.Ctx, c.Actor, c.ID("course"))
})

func (s *pages) answerSecondLook(c *site.Context) error {
	taught, err := s.review.AnswerSecondLook(c.Ctx, c.Actor, c.ID("submission"), c.FormValue("reply"))
	return inspectionScreen.Finish(s, c, err, site.CoursePath(taught.ID)+"/queue", "look.replied")
}
