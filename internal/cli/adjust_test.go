package cli

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func runAdjust(input string, args ...string) (string, error) {
	var out strings.Builder
	command := Adjust()
	command.SilenceUsage, command.SilenceErrors = true, true
	command.SetIn(strings.NewReader(input))
	command.SetOut(&out)
	command.SetArgs(args)
	err := command.Execute()
	return out.String(), err
}

func TestAdjustPrintsMetresAsJSON(t *testing.T) {
	out, err := runAdjust("point,z\nA,100\nD,\nkind,from,to,value,sigma\ndh,A,D,6.125,4\ndh,D,A,-6.119,4\n", "-", "--json")
	if err != nil {
		t.Fatal(err)
	}
	var got struct {
		Redundancy int
		Points     []struct {
			ID    string
			Z, SZ float64
		}
	}
	if err := json.Unmarshal([]byte(out), &got); err != nil {
		t.Fatal(err)
	}
	if d := got.Points[1]; got.Redundancy != 1 || d.ID != "D" || math.Abs(d.Z-106.122) > 1e-9 || math.Abs(d.SZ-0.003) > 1e-9 {
		t.Errorf("got %s", out)
	}
}

func TestAdjustNamesTheFileAndTheFault(t *testing.T) {
	if _, err := runAdjust("", "absent.xml"); err == nil || !strings.Contains(err.Error(), "absent.xml") {
		t.Errorf("got %v", err)
	}
	out, err := runAdjust("point,z\nA,100\nD,\nkind,from,to,value,sigma\ndh,A,D,6.125,0\n", "-")
	if out != "" || err == nil || !strings.Contains(err.Error(), "line 5: observation 1: points A, D") {
		t.Errorf("got %q, %v", out, err)
	}
}

const withAStray = "point,z\nA,100\nD,\nkind,from,to,value\ndh,A,D,6.125\ndh,A,E,1\n"

func TestARefusalNamesTheFlagThatGoesOn(t *testing.T) {
	if _, err := runAdjust(withAStray, "-", "--lang", "uk"); err == nil || !strings.Contains(err.Error(), "рядок 6") ||
		!strings.Contains(err.Error(), "додайте --leave-out") {
		t.Errorf("got %v", err)
	}
	out, err := runAdjust(withAStray, "-", "--leave-out", "--json")
	if err != nil || !strings.Contains(out, `"left_out":[{"line":6,"what":"dh","points":["A","E"]`) {
		t.Errorf("got %s, %v", out, err)
	}
}

func TestHTMLIsWrittenButNeverOverANetwork(t *testing.T) {
	folder := t.TempDir()
	page, table := filepath.Join(folder, "report.html"), filepath.Join(folder, "points.csv")
	if err := os.WriteFile(table, []byte(withAStray), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := runAdjust(withAStray, "--html", table, "-", "--leave-out"); err == nil || !strings.Contains(err.Error(), "would overwrite") {
		t.Errorf("got %v", err)
	}
	out, err := runAdjust("", table, "--html", page, "--leave-out")
	written, _ := os.ReadFile(page)
	if err != nil || !strings.Contains(out, "106.1250") || !strings.Contains(string(written), "<td>106.1250</td>") {
		t.Errorf("got %s, %v, and the page %s", out, err, written)
	}
}
