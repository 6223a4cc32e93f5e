package cli

import (
	"fmt"

	"github.com/spf13/cobra"
)

// Arguments answers a wrong number of arguments with the command's usage line.
func Arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("usage: %s", command.UseLine())
		}
		return nil
	}
}
