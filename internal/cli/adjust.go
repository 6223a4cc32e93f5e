package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/internal/netfile"
)

// Adjust returns the command that adjusts a network.
func Adjust() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "adjust FILE [FILE]",
		Short: "Adjust a levelling or plane network",
		Long: `Adjust a levelling or plane network by least squares.

FILE is GNU Gama's gama-local XML, or tables of points and observations (CSV or
xlsx, in one file or two). "-" is standard input. Tables look like this:

  point,z,status
  A,183.496,fixed
  D,,adjusted

  kind,from,to,value,sigma
  dh,A,D,6.125,4
  dh,D,A,-6.119,4

The kinds are dh, distance, angle (at "from", clockwise from "back" to "to"),
direction and azimuth. Values are in metres or D M S, deviations in mm or seconds.`,
		Args: Arguments(1, 2),
		RunE: func(command *cobra.Command, paths []string) error {
			report, err := adjustFiles(command, paths)
			if err != nil {
				return fmt.Errorf("%s: %w", strings.Join(paths, ", "), err)
			}
			if asJSON {
				return json.NewEncoder(command.OutOrStdout()).Encode(report)
			}
			return report.Print(command.OutOrStdout())
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON, in metres and the file's own axes")
	return command
}

func adjustFiles(command *cobra.Command, paths []string) (*netfile.Report, error) {
	files := make([][]byte, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = ReadInput(command, path, netfile.MaxBytes); err != nil {
			return nil, err
		}
	}
	file, err := netfile.Read(files...)
	if err != nil {
		return nil, err
	}
	return file.Report()
}
