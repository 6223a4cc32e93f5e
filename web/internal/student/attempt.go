package student

import (
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/sheetview"
	"github.com/korelat/korelat/web/internal/site"
)

// A feedbackView orders a result as a teacher would tell it: the first mistake, what it spoiled, and then the rest.
type feedbackView struct {
	Sheet sheetview.Sheet
	// First is nil if no step is wrong.
	First                    *sheetview.Step
	Spoiled, Others, Missing []*sheetview.Step
	Controls                 []grader.Control
}

// newFeedback returns nil if the level of feedback has left the result without verdicts.
func newFeedback(sheet sheetview.Sheet, result grader.Result) *feedbackView {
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
	Sheet      sheetview.Sheet
	Feedback   *feedbackView
	Remarks    tasks.Remarks
	History    []store.Attempt
}

func (s *pages) showAttempt(c *site.Context) error {
	submission, task, err := s.tasks.Submission(c.Ctx, c.Actor, c.ID("submission"))
	if err != nil {
		return err
	}
	page := attemptPage{
		Submission: submission, Sheet: sheetview.Marked(task.Worksheet, task.Assignment.Settings, submission.Sheet, submission.Result),
	}
	linkToLessons(page.Sheet, task)
	page.Feedback = newFeedback(page.Sheet, submission.Result)
	page.taskHead = newTaskHead(c, task, attemptsTab)
	if page.History, err = s.tasks.History(c.Ctx, task); err != nil {
		return err
	}
	if page.Remarks, err = s.tasks.Remarks(c.Ctx, c.Actor, submission.ID); err != nil {
		return err
	}
	for _, step := range page.Sheet {
		step.Remark = page.Remarks.For(step.ID)
	}
	return c.Show("student/attempt", page)
}

// Counts says whether a submission gives the task its score.
func (p attemptPage) Counts(submissionID int64) bool {
	counted := p.Task.Task.CountedSubmissionID
	return counted != nil && *counted == submissionID
}

// secondLookScreen shows a refused request again, with its text.
var secondLookScreen = site.NewScreen("student/second-look", func(s *pages, c *site.Context) (tasks.Remarks, error) {
	return s.tasks.Remarks(c.Ctx, c.Actor, c.ID("submission"))
})

func (s *pages) askSecondLook(c *site.Context) error {
	id := c.ID("submission")
	err := s.tasks.AskSecondLook(c.Ctx, c.Actor, id, c.FormValue("message"))
	return secondLookScreen.Finish(s, c, err, site.PathTo("attempts", id), "look.sent")
}
