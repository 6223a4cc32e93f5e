package student_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/webtest"
)

// TestEveryLabsPagesInBrowser audits all the labs when screenshots are asked for, and
// otherwise those with optional steps and with a yes-or-no step, which levelling lacks.
func TestEveryLabsPagesInBrowser(t *testing.T) {
	app := webtest.New(t)
	class := app.Class(1)
	b := app.Browser(class.Students[0])
	for _, lab := range grader.Labs() {
		if os.Getenv("KORELAT_SCREENSHOTS") == "" && lab.ID != "intersection" && lab.ID != "double" {
			continue
		}
		t.Run(lab.ID, func(*testing.T) {
			task := app.Task(class.Students[0], app.Assign(class, lab.ID))
			path := fmt.Sprint("/tasks/", task.Task.ID)
			b.Go(path)
			b.Audit("lab-" + lab.ID)
			b.Go(path + "/example")
			b.Audit("example-" + lab.ID)
			b.Go(app.Client(class.Students[0]).Post(path+"/submit", worksheetForm(task.Worksheet.Solution())).Location() + "/report")
			b.Audit("report-" + lab.ID)
		})
	}
}
