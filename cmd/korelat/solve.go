package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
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
					printKey(out, set.lab, w, output)
				}
			}
		default:
			w, solveErr := set.worksheet(args[1])
			if err = solveErr; err == nil {
				printKey(out, set.lab, w, output)
			}
		}
		return errors.Join(err, out.Flush())
	}
	return command
}

// printKey leaves write errors for the caller's Flush to report.
func printKey(out *bufio.Writer, lab *grader.Lab, w *grader.Worksheet, output outputFlags) {
	if output.json {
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
	solution := w.Solution()
	for _, step := range w.Steps() {
		title := output.say(step.Title)
		if unit := output.say(step.Unit); unit != "" && step.Kind == grader.Number {
			title += ", " + unit
		}
		fmt.Fprintf(out, "\n%s: %s\n", step.ID, title)
		printGrid(out, labelledRows(step, solution[step.ID]))
	}
	fmt.Fprintln(out)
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
