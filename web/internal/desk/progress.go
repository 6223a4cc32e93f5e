package desk

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strconv"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/plot"
	"github.com/korelat/korelat/web/internal/site"
)

// shortList is how many stuck students and common mistakes a page shows. The heat map marks all the stuck.
const shortList = 8

type progressPage struct {
	*review.Progress
	TopStuck    []*review.ProgressCell
	TopMistakes []review.CommonMistake
	Plots       []plotView
	// Body is the heat map's rows.
	Body template.HTML
}

// A plotView is a chart with its figures, which a table repeats for those who cannot see it.
type plotView struct {
	Title  string
	SVG    template.HTML
	Points []plot.Point
}

func newProgressPage(c *site.Context, p *review.Progress) progressPage {
	return progressPage{
		Progress: p, Plots: progressPlots(c, p),
		TopStuck: p.Stuck[:min(shortList, len(p.Stuck))], TopMistakes: p.Diagnoses[:min(shortList, len(p.Diagnoses))],
	}
}

func (s *pages) showProgress(c *site.Context) error {
	progress, err := s.review.Progress(c.Ctx, c.Actor, c.ID("course"), c.IDField("group"))
	if err != nil {
		return err
	}
	page := newProgressPage(c, progress)
	page.Body = newHeatMap(c, progress).byLabs()
	return c.Show("desk/progress", page)
}

type assignmentProgressPage struct {
	progressPage
	Subject review.Subject
	Steps   []stepColumn
}

// A stepColumn counts the last attempts in which a step was marked, was correct, and was the first mistake.
type stepColumn struct {
	grader.Step
	index                   int
	Marked, Correct, Firsts int
}

// Share is the part of the marked attempts that got the step right.
func (c stepColumn) Share() float64 { return float64(c.Correct) / float64(max(1, c.Marked)) }

func (s *pages) showAssignmentProgress(c *site.Context) error {
	progress, err := s.review.AssignmentProgress(c.Ctx, c.Actor, c.ID("assignment"), c.IDField("group"))
	if err != nil {
		return err
	}
	page := assignmentProgressPage{progressPage: newProgressPage(c, progress), Subject: progress.Columns[0].Subject}
	page.Steps = stepColumns(page.Subject, progress.Rows)
	page.Body = newHeatMap(c, progress).bySteps(page.Steps)
	return c.Show("desk/assignment", page)
}

// stepColumns leaves out the optional steps that nobody has filled in.
func stepColumns(subject review.Subject, rows []review.ProgressRow) []stepColumn {
	var columns []stepColumn
	for i, step := range subject.Steps {
		column := stepColumn{index: i}
		column.Step, _ = subject.Assignment.Settings.Apply(step)
		for _, row := range rows {
			verdict := verdictAt(row.Cells[0].Verdicts, i)
			if verdict != "" {
				column.Marked++
			}
			if verdict == grader.Correct {
				column.Correct++
			}
			if row.Cells[0].FirstMistake == step.ID {
				column.Firsts++
			}
		}
		if !column.Optional || column.Marked > 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

var allVerdicts = []grader.Verdict{grader.Correct, grader.Carried, grader.Wrong, grader.Missing, grader.Unreadable}

// verdictAt reads a mark's summary. A step that was not marked gives "".
func verdictAt(letters string, step int) grader.Verdict {
	for _, verdict := range allVerdicts {
		if step < len(letters) && letters[step] == store.VerdictLetter(verdict) {
			return verdict
		}
	}
	return ""
}

func progressPlots(c *site.Context, p *review.Progress) []plotView {
	if len(p.Timeline.Periods) == 0 {
		return nil
	}
	var arrivals, bands []plot.Point
	for _, period := range p.Timeline.Periods {
		point := plot.Point{Tick: period.Start.Format("02.01"), Label: period.Start.Format("02.01.2006")}
		if p.Timeline.Days > 1 {
			point.Label += " – " + period.Start.AddDate(0, 0, p.Timeline.Days-1).Format("02.01.2006")
		}
		point.Value, point.Text = float64(period.Submissions), strconv.Itoa(period.Submissions)
		arrivals = append(arrivals, point)
	}
	for i, count := range p.Bands {
		from, to := 10*i, 10*i+9
		if i == len(p.Bands)-1 {
			to = 100
		}
		label := fmt.Sprintf("%d–%d%%", from, to)
		bands = append(bands, plot.Point{Tick: label, Label: label, Value: float64(count), Text: strconv.Itoa(count)})
	}
	arrivalsTitle := c.T("progress.plot_daily")
	if p.Timeline.Days > 1 {
		arrivalsTitle = c.T("progress.plot_weekly", "Days", p.Timeline.Days)
	}
	return []plotView{newPlot(c, arrivalsTitle, arrivals), newPlot(c, c.T("progress.plot_bands"), bands)}
}

func newPlot(c *site.Context, title string, points []plot.Point) plotView {
	highest := slices.MaxFunc(points, func(a, b plot.Point) int { return cmp.Compare(a.Value, b.Value) })
	summary := c.T("progress.plot_summary", "Title", title, "Value", highest.Text, "Where", highest.Label)
	return plotView{title, plot.Chart{Summary: summary, Points: points}.Bars(), points}
}
