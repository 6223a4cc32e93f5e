package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"

	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/spf13/cobra"
)

func rosterCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "roster FILE",
		Short: "Show how a list of students is read, and store nothing",
		Long: "Reads a list of students from CSV, xlsx or plain text (- is standard input), as the import page does.\n" +
			"Rows that were passed over are listed on standard error.",
		Example: "  korelat roster group.xlsx --json",
		Args:    cli.Arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			list, err := readRoster(command, args[0])
			if err != nil {
				return err
			}
			for _, note := range list.Notes {
				command.PrintErrf("row %d: %s: %.80s\n", note.Row, rosterNotes[note.Reason], note.Text)
			}
			if !asJSON {
				return printRoster(command.OutOrStdout(), list.Students)
			}
			encoder := json.NewEncoder(command.OutOrStdout())
			encoder.SetEscapeHTML(false)
			encoder.SetIndent("", "  ")
			return encoder.Encode(list.Students)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON: name, and number, group, record_book and email where the file has them")
	return command
}

var rosterNotes = map[roster.Reason]string{
	roster.NotAStudent: "passed over, not a student",
	roster.Repeated:    "passed over, repeats an earlier row",
	roster.BadEmail:    "read without the e-mail, which is not an address",
	roster.BadNumber:   "read without the list number, which is not a whole number up to 999",
}

func readRoster(command *cobra.Command, path string) (roster.List, error) {
	data, err := cli.ReadInput(command, path, tabular.MaxBytes)
	if err != nil {
		return roster.List{}, err
	}
	list, err := roster.Read(data)
	if err != nil {
		return roster.List{}, fmt.Errorf("%s: %w", path, err)
	}
	return list, nil
}

func printRoster(out io.Writer, students []roster.Student) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "No.\tName\tGroup\tRecord book\tE-mail")
	for _, s := range students {
		number := ""
		if s.Number > 0 {
			number = strconv.Itoa(s.Number)
		}
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", number, s.Name, s.Group, s.RecordBook, s.Email)
	}
	return table.Flush()
}
