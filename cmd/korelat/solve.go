package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/variants"
)

func solveCommand() *cobra.Command {
	var output outputFlags
	command := &cobra.Command{
		Use:     "solve LAB (VARIANT | --all)",
		Short:   "Print a variant's data and its exact answers",
		Example: "  korelat solve levelling 7\n  korelat solve mean --all --json",
		Args:    cli.Arguments(1, 2),
	}
	output.register(command)
	all, table := command.Flags().Bool("all", false, "solve every variant, leaving out those that cannot be solved"), addTableFlag(command)
	working := command.Flags().Bool("working", false, "also print how each cell is worked out")
	command.RunE = func(command *cobra.Command, args []string) error {
		set, err := openVariants(command, args[0], *table)
		if err != nil {
			return err
		}
		out := bufio.NewWriter(command.OutOrStdout())
		switch {
		case *all == (len(args) == 2):
			return fmt.Errorf("give either a variant or --all; the variants are %s", variants.Summary(set.list))
		case *all:
			for _, v := range set.list {
				if w, err := set.lab.Worksheet(v); err != nil {
					command.PrintErrln("left out:", err)
				} else {
					printKey(out, set.lab, w, output, *working)
				}
			}
		default:
			w, solveErr := set.worksheet(args[1])
			if err = solveErr; err == nil {
				printKey(out, set.lab, w, output, *working)
			}
		}
		return errors.Join(err, out.Flush())
	}
	return command
}

// printKey leaves write errors for the caller's Flush to report.
func printKey(out *bufio.Writer, lab *grader.Lab, w *grader.Worksheet, output outputFlags, working bool) {
	switch {
	case output.json && working:
		fmt.Fprintf(out, "%s\n", w.WorkingJSON())
		return
	case output.json:
		fmt.Fprintf(out, "%s\n", w.KeyJSON())
		return
	}
	fmt.Fprintf(out, "%s (%s %s)\n", output.say(lab.Title), lab.ID, w.Variant().ID)
	for _, table := range w.Data() {
		headings := make([]string, len(table.Columns))
		for i, column := range table.Columns {
			headings[i] = output.say(column)
		}
		fmt.Fprintf(out, "\n%s\n", output.say(table.Title))
		printGrid(out, append([][]string{headings}, table.Rows...))
	}
	for _, step := range w.Lessons() {
		title := output.say(step.Title)
		if unit := output.say(step.Unit); unit != "" && step.Kind == grader.Number {
			title += ", " + unit
		}
		fmt.Fprintf(out, "\n%s: %s\n", step.ID, title)
		if working {
			printWorking(out, w, step, output)
		}
		printGrid(out, labelledRows(step.Step, step.Value))
	}
	fmt.Fprintln(out)
}

// printWorking gives a line that several cells need only once.
func printWorking(out io.Writer, w *grader.Worksheet, step grader.Lesson, output outputFlags) {
	for _, text := range []string{output.say(step.Why), mathml.Plain(step.Formula)} {
		if text != "" {
			fmt.Fprintln(out, " ", text)
		}
	}
	for _, c := range step.Conditions {
		fmt.Fprintf(out, "  %s: %s\n    %s\n", output.say(c.Name), mathml.Plain(c.Equation), mathml.Plain(c.Linearised))
	}
	printed := map[grader.Line]bool{}
	for cell, text := range slices.Concat(step.Value...) {
		if text == "" || step.Symmetric && cell/step.Cols > cell%step.Cols {
			continue
		}
		for _, line := range w.Working(step.ID, cell).Lines {
			if !printed[line] {
				fmt.Fprintf(out, "  %s = %s = %s = %s\n", mathml.Plain(line.Symbol), mathml.Plain(line.Formula), line.Source, line.Value)
			}
			printed[line] = true
		}
	}
}

// labelledRows lays a vector out across the page, and a matrix as it is.
func labelledRows(step grader.Step, value grader.Value) [][]string {
	if value[0][0] == "" {
		return [][]string{{"—"}}
	}
	if step.Cols == 1 {
		cells := make([]string, len(value))
		for i, row := range value {
			cells[i] = row[0]
		}
		if step.RowLabels == nil {
			return [][]string{cells}
		}
		return [][]string{step.RowLabels, cells}
	}
	if step.RowLabels == nil {
		return [][]string{step.ColLabels, value[0]}
	}
	rows := [][]string{append([]string{""}, step.ColLabels...)}
	for i, row := range value {
		rows = append(rows, append([]string{step.RowLabels[i]}, row...))
	}
	return rows
}

func printGrid(out io.Writer, rows [][]string) {
	grid := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		fmt.Fprintln(grid, strings.Join(row, "\t")+"\t")
	}
	_ = grid.Flush() // the buffered writer underneath keeps the error
}
