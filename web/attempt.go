package web

import (
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A feedbackView orders a result as a teacher would tell it: the first mistake, what it spoiled, and then the rest.
type feedbackView struct {
	Sheet sheetView
	// First is nil if no step is wrong.
	First                    *stepView
	Spoiled, Others, Missing []*stepView
	Controls                 []grader.Control
}

// newFeedback returns nil if the level of feedback has left the result without verdicts.
func newFeedback(sheet sheetView, result grader.Result) *feedbackView {
	if len(result.Steps) == 0 {
		return nil
	}
	feedback := &feedbackView{Sheet: sheet, Controls: result.FailedControls}
	for _, step := range sheet {
		switch {
		case step.Result == nil:
		case step.ID == result.FirstMistake:
			feedback.First = step
		case step.Result.Verdict == grader.Missing:
			feedback.Missing = append(feedback.Missing, step)
		case step.Result.Verdict == grader.Carried && slices.Contains(step.Result.From, result.FirstMistake):
			feedback.Spoiled = append(feedback.Spoiled, step)
		case step.Result.Verdict == grader.Wrong:
			feedback.Others = append(feedback.Others, step)
		}
	}
	return feedback
}

type attemptPage struct {
	taskHead
	Submission store.Marked
	Sheet      sheetView
	Feedback   *feedbackView
	Remarks    tasks.Remarks
	History    []store.Attempt
}

func (s *server) showAttempt(c echo.Context) error {
	ctx := c.Request().Context()
	submission, task, err := s.service.Tasks.Submission(ctx, actorOf(c), idParam(c, "submission"))
	if err != nil {
		return err
	}
	page := attemptPage{Submission: submission, Sheet: markedSheet(task.Worksheet, task.Assignment.Settings, submission.Sheet, submission.Result)}
	page.Feedback = newFeedback(page.Sheet, submission.Result)
	page.taskHead = s.newTaskHead(c, task, attemptsTab)
	if page.History, err = s.service.Tasks.History(ctx, task); err != nil {
		return err
	}
	if page.Remarks, err = s.service.Tasks.Remarks(ctx, actorOf(c), submission.ID); err != nil {
		return err
	}
	for _, step := range page.Sheet {
		step.Remark = page.Remarks.For(step.ID)
	}
	return s.render(c, "student/attempt", page)
}

// Counts says whether a submission gives the task its score.
func (p attemptPage) Counts(submissionID int64) bool {
	counted := p.Task.Task.CountedSubmissionID
	return counted != nil && *counted == submissionID
}
