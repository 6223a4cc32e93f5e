package web

import (
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/tasks"
)

const (
	// fewCells is the most cells that a step lists all together. A larger one folds its correct cells away.
	fewCells = 16
	// maxListedCells bounds each list of a step's cells, as a large network's matrix has tens of thousands.
	maxListedCells = 300
)

func (s *server) inspectionRoutes(r routers) {
	r.teacher.get("/submissions/:submission", inspectionScreen.show(s))
	r.teacher.post("/submissions/:submission/override", s.overrideMark)
	r.teacher.post("/submissions/:submission/reply", s.answerSecondLook)
	r.teacher.get("/courses/:course/queue", queueScreen.show(s))
	r.student.post("/attempts/:submission/second-look", s.askSecondLook)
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

var inspectionScreen = screen[inspectionPage]{"review/submission", func(s *server, c echo.Context) (inspectionPage, error) {
	in, err := s.service.Review.Inspect(c.Request().Context(), actorOf(c), idParam(c, "submission"))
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
}}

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

func (s *server) overrideMark(c echo.Context) error {
	ctx, id, step, comment := c.Request().Context(), idParam(c, "submission"), c.FormValue("step"), c.FormValue("comment")
	var err error
	if tickedField(c, "remove") {
		err = s.service.Review.RemoveOverride(ctx, actorOf(c), id, step, comment)
	} else {
		err = s.service.Review.Override(ctx, actorOf(c), id, step, shareField(c, "credit"), comment)
	}
	if err != nil {
		return inspectionScreen.refuse(s, c, err)
	}
	return s.done(c, pathTo("submissions", id), "inspect.changed")
}

var queueScreen = screen[review.Queue]{"review/queue", func(s *server, c echo.Context) (review.Queue, error) {
	return s.service.Review.Queue(c.Request().Context(), actorOf(c), idParam(c, "course"))
}}

func (s *server) answerSecondLook(c echo.Context) error {
	taught, err := s.service.Review.AnswerSecondLook(c.Request().Context(), actorOf(c), idParam(c, "submission"), c.FormValue("reply"))
	if err != nil {
		return inspectionScreen.refuse(s, c, err)
	}
	return s.done(c, coursePath(taught.ID)+"/queue", "look.replied")
}

// secondLookScreen shows a refused request again, with its text.
var secondLookScreen = screen[tasks.Remarks]{"review/second-look", func(s *server, c echo.Context) (tasks.Remarks, error) {
	return s.service.Tasks.Remarks(c.Request().Context(), actorOf(c), idParam(c, "submission"))
}}

func (s *server) askSecondLook(c echo.Context) error {
	id := idParam(c, "submission")
	if err := s.service.Tasks.AskSecondLook(c.Request().Context(), actorOf(c), id, c.FormValue("message")); err != nil {
		return secondLookScreen.refuse(s, c, err)
	}
	return s.done(c, pathTo("attempts", id), "look.sent")
}
