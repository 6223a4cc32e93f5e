package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/internal/mathml"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/workbook"
)

func gradeCommand() *cobra.Command {
	var output outputFlags
	command := &cobra.Command{
		Use:   "grade LAB VARIANT FILE",
		Short: "Mark a sheet of answers",
		Long: `Marks a JSON sheet, {"values": {"STEP": VALUE}}, or a workbook downloaded from the student's page.` + "\n" +
			"FILE may be - for standard input. The exit status is 0 whatever the score.",
		Example: "  korelat solve levelling 7 --json | korelat grade levelling 7 -",
		Args:    cli.Arguments(3, 3),
	}
	output.register(command)
	table := addTableFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		set, err := openVariants(command, args[0], *table)
		if err != nil {
			return err
		}
		w, err := set.worksheet(args[1])
		if err != nil {
			return err
		}
		data, err := cli.ReadInput(command, args[2], grader.MaxSheetBytes)
		if err != nil {
			return err
		}
		sheet, err := parseAnswers(data, w)
		if err != nil {
			return fmt.Errorf("%s: %w", args[2], err)
		}
		if err := w.CheckSteps(sheet); err != nil {
			command.PrintErrln("warning:", err)
		}
		result := w.Mark(sheet, grader.Settings{}, set.possibleSources())
		if output.json {
			return printJSONLine(command.OutOrStdout(), result)
		}
		return printResult(command.OutOrStdout(), w, result, output)
	}
	return command
}

func parseAnswers(data []byte, w *grader.Worksheet) (grader.Sheet, error) {
	if workbook.Is(data) {
		return workbook.Read(data, w)
	}
	if len(data) > grader.MaxSheetBytes {
		return grader.ParseSheet(data)
	}
	text, err := tabular.Decode(data)
	if err != nil {
		return nil, err
	}
	return grader.ParseSheet([]byte(text))
}

// possibleSources are a table's variants, which a sheet may be copied from. The marker knows the handout's by itself.
func (s variantSet) possibleSources() []*grader.Worksheet {
	if !s.fromTable {
		return nil
	}
	var sheets []*grader.Worksheet
	for _, v := range s.list {
		if w, err := s.lab.Worksheet(v); err == nil {
			sheets = append(sheets, w)
		}
	}
	return sheets
}

var verdictNames = map[grader.Verdict]grader.Text{
	grader.Correct: {UK: "правильно", EN: "correct"}, grader.Carried: {UK: "наслідок", EN: "carried"}, grader.Wrong: {UK: "помилка", EN: "wrong"},
	grader.Missing: {UK: "пропущено", EN: "missing"}, grader.Unreadable: {UK: "нечитабельно", EN: "unreadable"},
}

func printResult(out io.Writer, w *grader.Worksheet, result grader.Result, output outputFlags) error {
	say := func(uk, en string) string { return output.say(grader.Text{UK: uk, EN: en}) }
	titles, width := map[string]string{}, 0
	for _, step := range w.Steps() {
		titles[step.ID], width = output.say(step.Title), max(width, len(step.ID))
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %.1f%%\n", say("Оцінка", "Score"), 100*result.Score)
	if result.FirstMistake != "" {
		fmt.Fprintf(&text, "%s: %s (%s)\n", say("Перша помилка", "First mistake"), result.FirstMistake, titles[result.FirstMistake])
	}
	text.WriteString("\n")
	for _, step := range result.Steps {
		fmt.Fprintf(&text, "%-*s  %-12s  %s\n", width, step.ID, output.say(verdictNames[step.Verdict]), titles[step.ID])
		for _, detail := range step.Details {
			fmt.Fprintf(&text, "%*s    %s\n", width, "", output.say(detail))
		}
		if step.Diagnosis != "" {
			fmt.Fprintf(&text, "%*s    %s: %s\n", width, "", step.Diagnosis, output.say(step.Diagnosis.Advice()))
		}
	}
	for _, control := range result.FailedControls {
		fmt.Fprintf(&text, "\n%s: %s\n", say("Не виконується контроль", "This control fails"), mathml.Plain(control.Formula))
	}
	_, err := io.WriteString(out, text.String())
	return err
}
