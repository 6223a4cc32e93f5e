package grader

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/korelat/korelat/grader/internal/formula"
)

func TestTheDocsTeachWorkingLabFiles(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```toml\r?\n(.*?)```")
	for _, name := range []string{"lab-files.md", "lab-files.uk.md"} {
		page := string(succeed(os.ReadFile("../docs/" + name)))
		found := blocks.FindAllStringSubmatch(page, -1)
		lab := fileLab(found[0][1])
		if warnings := lab.Try(); warnings != nil {
			t.Errorf("%s: %v", name, warnings)
		}
		w := exampleOf(lab)
		wantCells(t, "x", w.cellsOf("x"), []float64{0.278076, 0.600853}, 1e-5)
		if got := stepOf(w.Mark(Sheet{"m": typed("0,43")}, Settings{}, nil), "m"); got.Diagnosis != wrongDivisor {
			t.Errorf("%s: dividing by n gets %+v", name, got)
		}
		if len(w.Figure().Plot.Layers) != 1 || len(w.Solved().Plot.Layers) != 2 {
			t.Errorf("%s: the plot is %+v", name, w.Figure().Plot)
		}
		drawn := exampleOf(fileLab(found[0][1] + "[[step]]\nid = 'v'\nformula = 's[1:3]'\n" + found[1][1]))
		if got := drawn.Solved(); len(got.Points) != 3 || len(got.Corrections) != 3 {
			t.Errorf("%s: the drawing is %+v", name, got)
		}
		for _, function := range formula.Functions() {
			if !strings.Contains(page, "`"+function+"`") && !strings.Contains(page, "`"+function+"(") {
				t.Errorf("%s lacks the function %s", name, function)
			}
		}
	}
}
