package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
)

type labFinding struct {
	Lab string `json:"lab"`
	grader.Finding
}

func auditCommand() *cobra.Command {
	var output outputFlags
	command := &cobra.Command{
		Use:   "audit [LAB]",
		Short: "Check that variants can be solved, are plausible and do not repeat",
		Long:  "Checks one lab's variants, or every lab's, and tries a lab file on simulated students. The exit status is 0 whatever it finds.",
		Args:  cli.Arguments(0, 1),
	}
	output.register(command)
	table := addTableFlag(command)
	command.RunE = func(command *cobra.Command, ids []string) error {
		if len(ids) == 0 {
			if *table != "" {
				return errors.New("name the lab that the table is for: korelat audit LAB --table FILE")
			}
			for _, lab := range grader.Labs() {
				ids = append(ids, lab.ID)
			}
		}
		findings, checked := []labFinding{}, 0
		for _, id := range ids {
			set, err := openVariants(command, id, *table)
			if err != nil {
				return err
			}
			checked += len(set.list)
			for _, finding := range set.lab.Audit(set.list) {
				findings = append(findings, labFinding{set.lab.ID, finding})
			}
			if set.lab.File() != nil {
				for _, warning := range set.lab.Try() {
					findings = append(findings, labFinding{set.lab.ID, grader.Finding{Code: "trial", Message: warning}})
				}
			}
		}
		if output.json {
			return printJSONLine(command.OutOrStdout(), findings)
		}
		return printFindings(command.OutOrStdout(), findings, checked, output)
	}
	return command
}

func printFindings(out io.Writer, findings []labFinding, checked int, output outputFlags) error {
	var text strings.Builder
	broken := 0
	for _, finding := range findings {
		level := grader.Text{UK: "увага", EN: "warning"}
		if finding.Broken {
			level, broken = grader.Text{UK: "непридатний", EN: "broken"}, broken+1
		}
		fmt.Fprintf(&text, "%s: %s: %s\n", strings.TrimSpace(finding.Lab+" "+finding.Variant), output.say(level), output.say(finding.Message))
	}
	total := grader.Text{UK: "Перевірено варіантів: %d; непридатних: %d; попереджень: %d.\n", EN: "Variants checked: %d; broken: %d; warnings: %d.\n"}
	fmt.Fprintf(&text, output.say(total), checked, broken, len(findings)-broken)
	_, err := io.WriteString(out, text.String())
	return err
}
