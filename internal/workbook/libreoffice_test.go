package workbook

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"
)

// resave has LibreOffice open workbooks, calculate them and save them as xlsx.
func resave(t *testing.T, books ...[]byte) (saved [][]byte) {
	t.Helper()
	office, err := exec.LookPath("soffice")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("no LibreOffice")
	}
	dir := t.TempDir()
	out := filepath.Join(dir, "saved")
	command := exec.CommandContext(t.Context(), office, "-env:UserInstallation=file://"+filepath.ToSlash(dir)+"/profile",
		"--headless", "--convert-to", "xlsx:Calc MS Excel 2007 XML", "--outdir", out)
	for i, data := range books {
		source := filepath.Join(dir, fmt.Sprint(i, ".xlsx"))
		if err := os.WriteFile(source, data, 0o600); err != nil {
			t.Fatal(err)
		}
		command.Args = append(command.Args, source)
	}
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for i := range books {
		saved = append(saved, must(os.ReadFile(filepath.Join(out, fmt.Sprint(i, ".xlsx")))))
	}
	return saved
}

func TestWorkDoneWithFormulasInLibreOffice(t *testing.T) {
	task := variant("triangulation", "7")
	typed := task.Key()
	for _, id := range []string{"b", "AOB", "N", "Q", "K", "V", "vv", "m", "corr"} {
		delete(typed, id)
	}
	b := open(t, task, typed)
	b.check(b.InsertRows(answersSheet, 4, 2))
	block := func(step string, rows, cols int) string {
		return b.address(step, 0, 0) + ":" + b.address(step, rows-1, cols-1)
	}
	formula := func(step string, i int, text string) {
		b.check(b.SetCellFormula(answersSheet, b.address(step, i, 0), text))
	}
	array := func(step string, rows, cols int, text string) {
		options := excelize.FormulaOpts{Type: new(excelize.STCellFormulaTypeArray), Ref: new(block(step, rows, cols))}
		b.check(b.SetCellFormula(answersSheet, b.address(step, 0, 0), text, options))
	}
	datum := func(value string) string {
		for i, cells := range must(b.GetRows("Data")) {
			if j := slices.Index(cells, value); j >= 0 {
				return "Data!" + must(excelize.CoordinatesToCellName(j+1, i+1))
			}
		}
		t.Fatalf("no %s in the data", value)
		return ""
	}
	x, y, a := datum("-1527.638"), datum("1492.213"), block("A", 5, 9)
	formula("b", 0, datum("1813.119"))
	formula("b", 1, fmt.Sprintf("SQRT(SUMSQ(%s,%s))", x, y))
	formula("AOB", 0, fmt.Sprintf("(360-DEGREES(ATAN2(%s,%s)))/24", x, y))
	angle := b.address("AOB", 0, 0)
	b.check(b.SetCellStyle(answersSheet, angle, angle, must(b.NewStyle(&excelize.Style{CustomNumFmt: new(`[h]"°"mm"′"ss"″"`)}))))
	array("N", 5, 5, fmt.Sprintf("MMULT(%s,TRANSPOSE(%[1]s))", a))
	array("Q", 5, 5, fmt.Sprintf("MINVERSE(%s)", block("N", 5, 5)))
	array("K", 5, 1, fmt.Sprintf("-MMULT(%s,%s)", block("Q", 5, 5), block("W", 5, 1)))
	array("V", 9, 1, fmt.Sprintf("MMULT(TRANSPOSE(%s),%s)", a, block("K", 5, 1)))
	formula("vv", 0, fmt.Sprintf("SUMSQ(%s)", block("V", 9, 1)))
	formula("m", 0, fmt.Sprintf("SQRT(%s/5)", b.address("vv", 0, 0)))
	formula("corr", 0, "1/0")
	b.check(b.SetCellFormula(answersSheet, b.address("Qbeta", 1, 0), `IF(1>0,"",1)`))

	sheet, err := Read(resave(t, b.bytes())[0], task)
	b.check(err)
	if failed, empty := sheet["corr"][0][0], sheet["Qbeta"][1][0]; failed != "#DIV/0!" || empty != "" {
		t.Errorf("a failed formula reads %q and an empty one %q", failed, empty)
	}
	sheet["corr"] = task.Key()["corr"]
	wantFullMarks(t, task, sheet)
}
