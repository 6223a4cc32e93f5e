package grader

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// dearFile has a simulated vector x, and the step s0. Each later step is the pattern with PREV for the one before it.
func dearFile(length, steps int, first, pattern, options string) string {
	var file strings.Builder
	cells := make([]string, length)
	for i := range cells {
		cells[i] = strconv.FormatFloat(1+float64(i*37%101)/101, 'f', 3, 64)
	}
	fmt.Fprintf(&file, "id = 'dear'\ntitle = 'Dear'\n[[data]]\nid = 'x'\nexample = [%s]\nsimulate = 'uniform(1, 2, %d)'\n", strings.Join(cells, ", "), length)
	fmt.Fprintf(&file, "[[step]]\nid = 's0'\nformula = '%s'\n", first)
	for i := 1; i < steps; i++ {
		step := fmt.Sprintf("[[step]]\nid = 's%d'\nformula = '%s'\n%s\n", i, pattern, options)
		file.WriteString(strings.ReplaceAll(step, "PREV", fmt.Sprint("s", i-1)))
	}
	return file.String()
}

// dearFiles each come near several of the limits at once.
func dearFiles() map[string]string {
	const outer = "columns(x) @ transpose(columns(x)) / 40 + diag(x)"
	others := "also = [" + strings.Repeat("'PREV + sum(PREV) / 99', ", 12) + "]\nmistakes = [" + strings.Repeat("{ formula = 'PREV / sum(PREV)' }, ", 12) + "]"
	return map[string]string{
		"two large inverses": dearFile(38, 2, outer, "inverse(PREV) @ inverse(PREV) @ inverse(PREV) @ inverse(PREV) @ PREV @ PREV @ PREV", ""),
		"many inverses":      dearFile(6, 64, outer, "inverse(PREV"+strings.Repeat(" @ inverse(PREV) @ PREV", 11)+")", ""),
		"dense vectors":      dearFile(46, 64, "x", "(columns(x) @ transpose(columns(PREV)) + 1) @ x / sum(x^2) / 2", ""),
		"many formulas":      dearFile(46, 64, "x", "PREV + sum(PREV) / 99", others),
		"long vectors":       dearFile(1000, 3, "x", "PREV"+strings.Repeat(" + sin(PREV) + mean(PREV)", 17), ""),
		"quantiles":          dearFile(1, 64, "x", "student_quantile(0.9, 3 + abs(PREV)) + x", ""),
		"slow quantiles":     dearFile(1, 64, "x", "f_quantile(0.9, 100000 * (3 + abs(PREV)), 999999) + x", ""),
		"many small nodes":   dearFile(1, 64, "x", "(PREV"+strings.Repeat("+PREV*x", 150)+") / 300", ""),
	}
}

// BenchmarkDearestLabFile reads a file and marks its first sheet, whose every cell is off, with the steps all typed or every other one.
func BenchmarkDearestLabFile(b *testing.B) {
	for name, file := range dearFiles() {
		for _, c := range []struct{ percent, every int }{{1, 1}, {20, 1}, {1, 2}, {20, 16}} {
			b.Run(fmt.Sprintf("%s/%d%% off in every %d", name, c.percent, c.every), func(b *testing.B) {
				w, sheet := exampleOf(fileLab(file)), Sheet{}
				for i := len(w.steps) - 1; i >= 0; i -= c.every {
					for k, x := range w.key[i].Cells {
						off := float64(c.percent*(1-(i+k)%2*2)) / 100
						sheet[w.steps[i].ID] = append(sheet[w.steps[i].ID], []string{strconv.FormatFloat(x*(1+off), 'g', 4, 64)})
					}
				}
				b.ReportAllocs()
				for b.Loop() {
					if exampleOf(fileLab(file)).Mark(sheet, Settings{}, nil).Score == 1 {
						b.Fatal("the sheet gets full marks")
					}
				}
			})
		}
	}
}

// BenchmarkRefusingALabFile is of files that are each over one limit.
func BenchmarkRefusingALabFile(b *testing.B) {
	for name, file := range map[string]string{
		"bytes":       strings.Repeat("#", 10<<20),
		"nesting":     "a = " + strings.Repeat("[", 120_000),
		"keys":        strings.Repeat("[[step]]\n", 14_000),
		"cells":       dearFile(2, 200-1, "x", "identity(9999)", ""),
		"work":        dearFile(2, 200-1, "x", "sum(inverse(identity(99) + 1)) * x", ""),
		"quantiles":   dearFile(2, 200-1, "x", "sum(f_quantile(sequence(250) / 251, 999999, 999999)) * x", ""),
		"nodes":       dearFile(1, 64, "x", "PREV"+strings.Repeat("+x", 950), ""),
		"derivatives": dearFile(2000, 200-1, "sum(sin(x))", "sum(derivative(s0, x))", ""),
	} {
		b.Run(name, func(b *testing.B) {
			text := []byte(file)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := ReadLab("", text); err == nil {
					b.Fatal("the file is read")
				}
			}
		})
	}
}
