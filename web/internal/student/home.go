package student

import (
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/site"
)

type homePage struct {
	Records  []gradebook.Record
	Sections []*homeSection
}

// Line returns what a task brings to its course's total.
func (p homePage) Line(task tasks.Task) gradebook.Line {
	for _, record := range p.Records {
		if record.Course.ID == task.Course.ID {
			return record.Lines[task.Task.ID]
		}
	}
	return gradebook.Line{}
}

// A homeSection is a list of tasks under a heading.
type homeSection struct {
	Title string
	Tasks []tasks.Task
}

func (s *pages) home(c *site.Context) error {
	tasks, err := s.tasks.List(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	due, handedIn := &homeSection{Title: "student.due"}, &homeSection{Title: "student.handed_in"}
	later, closed := &homeSection{Title: "student.later"}, &homeSection{Title: "student.closed"}
	for _, task := range tasks {
		section := due
		switch {
		case !task.Opened():
			section = later
		case task.Closed() != nil || task.Task.Settled():
			section = closed
		case task.Task.AttemptsUsed > 0:
			section = handedIn
		}
		section.Tasks = append(section.Tasks, task)
	}
	var page homePage
	if page.Records, err = s.gradebook.Records(c.Ctx, tasks); err != nil {
		return err
	}
	if len(tasks) > 0 {
		page.Sections = []*homeSection{due, handedIn, later, closed}
	}
	return c.Show("student/home", page)
}
