package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/variants"
)

// outputFlags choose how a command prints.
type outputFlags struct {
	json     bool
	language languageFlag
}

func (f *outputFlags) register(command *cobra.Command) {
	f.language = "en"
	command.Flags().BoolVar(&f.json, "json", false, "print JSON")
	command.Flags().Var(&f.language, "lang", "language of titles and feedback: en or uk")
}

func (f *outputFlags) say(text grader.Text) string { return text.In(string(f.language)) }

type languageFlag string

func (l *languageFlag) String() string { return string(*l) }
func (l *languageFlag) Type() string   { return "language" }

func (l *languageFlag) Set(value string) error {
	if value != "en" && value != "uk" {
		return fmt.Errorf("the languages are en and uk")
	}
	*l = languageFlag(value)
	return nil
}

func printJSONLine[T any](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// A variantSet is a lab with the variants that a command works on: the handout's, or those of --table.
type variantSet struct {
	lab *grader.Lab
	// list begins with the worked example, unless it comes from a table.
	list      []variants.Variant
	fromTable bool
}

func addTableFlag(command *cobra.Command) *string {
	return command.Flags().String("table", "", "take the variants from this CSV or xlsx `file`, not from the handout")
}

func openVariants(command *cobra.Command, labID, tablePath string) (variantSet, error) {
	lab, err := grader.Find(labID)
	if err != nil {
		return variantSet{}, err
	}
	if tablePath == "" {
		return variantSet{lab: lab, list: append([]variants.Variant{lab.Example()}, lab.Variants()...)}, nil
	}
	data, err := cli.ReadInput(command, tablePath, tabular.MaxBytes)
	if err != nil {
		return variantSet{}, err
	}
	rows, err := tabular.Read(data)
	if err != nil {
		return variantSet{}, fmt.Errorf("%s: %w", tablePath, err)
	}
	list, err := lab.ReadTable(rows)
	if err != nil {
		return variantSet{}, fmt.Errorf("%s: %w", tablePath, err)
	}
	return variantSet{lab: lab, list: list, fromTable: true}, nil
}

func (s variantSet) worksheet(id string) (*grader.Worksheet, error) {
	v, err := variants.Find(s.list, id)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.lab.ID, err)
	}
	return s.lab.Worksheet(v)
}
