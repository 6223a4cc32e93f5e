package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/variants"
)

type labListing struct {
	ID       string        `json:"id"`
	Title    grader.Text   `json:"title"`
	Variants []string      `json:"variants"`
	Steps    []grader.Step `json:"steps"`
}

func labsCommand() *cobra.Command {
	var output outputFlags
	command := &cobra.Command{
		Use:   "labs",
		Short: "List the labs and their variants",
		Args:  cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			table := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			var listings []labListing
			for _, lab := range grader.Labs() {
				list := append([]variants.Variant{lab.Example()}, lab.Variants()...)
				listing := labListing{ID: lab.ID, Title: lab.Title, Steps: lab.Steps()}
				for _, v := range list {
					listing.Variants = append(listing.Variants, v.ID)
				}
				listings = append(listings, listing)
				fmt.Fprintf(table, "%s\t%s\t%s\n", lab.ID, output.say(lab.Title), variants.Summary(list))
			}
			if output.json {
				return printJSONLine(command.OutOrStdout(), listings)
			}
			return table.Flush()
		},
	}
	output.register(command)
	return command
}
