package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/variants"
)

// outputFlags choose how a command prints.
type outputFlags struct {
	json     bool
	language cli.Language
}

func (f *outputFlags) register(command *cobra.Command) {
	f.language = "en"
	command.Flags().BoolVar(&f.json, "json", false, "print JSON")
	command.Flags().Var(&f.language, "lang", "language of titles and feedback: en or uk")
}

func (f *outputFlags) say(text grader.Text) string { return text.In(string(f.language)) }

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

// openLab takes a built-in lab's id, or the path of a lab file.
func openLab(command *cobra.Command, name string) (*grader.Lab, error) {
	if !strings.EqualFold(filepath.Ext(name), ".toml") {
		return grader.Find(name)
	}
	data, err := cli.ReadInput(command, name, grader.MaxLabFileBytes)
	if err != nil {
		return nil, err
	}
	lab, err := grader.ReadLab("", data)
	if fault, ok := errors.AsType[*grader.LabFileError](err); ok {
		language := "en"
		if flag := command.Flags().Lookup("lang"); flag != nil {
			language = flag.Value.String()
		}
		return nil, fmt.Errorf("%s: %s", name, fault.In(language))
	}
	return lab, err
}

func openVariants(command *cobra.Command, labName, tablePath string) (variantSet, error) {
	lab, err := openLab(command, labName)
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
	list, err := tabular.FirstTable(data, lab.ReadTable, func(err error) bool {
		fault, ok := errors.AsType[*variants.TableError](err)
		return ok && fault.Row == 0
	})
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
