package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/variants"
)

func generateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "generate LAB --count N --seed S",
		Short: "Simulate new variants, and write them as a table",
		Long: "Simulates variants from true values and realistic noise. The same seed gives the same variants on every machine.\n" +
			"solve, grade and audit take the table with --table. LAB may be a lab file, ending in .toml.",
		Example: "  korelat generate traverse --count 30 --seed autumn --output traverse.xlsx --keys keys.jsonl",
		Args:    cli.Arguments(1, 1),
	}
	count := command.Flags().Int("count", 30, "how many variants")
	seed := command.Flags().String("seed", "", "any text")
	output := command.Flags().StringP("output", "o", "", "write the table to this .csv or .xlsx `file`, not to standard output")
	keys := command.Flags().String("keys", "", "also write the keys to this `file`, a line of JSON for each variant")
	command.RunE = func(command *cobra.Command, args []string) error {
		lab, err := openLab(command, args[0])
		if err != nil {
			return err
		}
		if *seed == "" {
			return errors.New("give --seed: any text, which makes the same variants again")
		}
		list, err := lab.Generate(*seed, *count)
		if err != nil {
			return err
		}
		if *keys != "" {
			if err := writeKeys(*keys, lab, list); err != nil {
				return err
			}
		}
		if *output == "" {
			return tabular.WriteCSV(command.OutOrStdout(), lab.Table(list))
		}
		var file bytes.Buffer
		if strings.EqualFold(filepath.Ext(*output), ".xlsx") {
			err = tabular.WriteXLSX(&file, tabular.Sheet{Name: lab.ID, Rows: lab.Table(list)})
		} else {
			err = tabular.WriteCSV(&file, lab.Table(list))
		}
		if err != nil {
			return err
		}
		return os.WriteFile(*output, file.Bytes(), 0o644)
	}
	return command
}

func writeKeys(path string, lab *grader.Lab, list []variants.Variant) error {
	var lines []byte
	for _, v := range list {
		w, err := lab.Worksheet(v)
		if err != nil {
			return err
		}
		lines = append(append(lines, w.KeyJSON()...), '\n')
	}
	return os.WriteFile(path, lines, 0o600)
}
