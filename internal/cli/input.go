// Package cli holds what the programs korelat and korelat-adjust share.
//
// It must not import the server or the database, which korelat-adjust is built without.
package cli

import (
	"io"
	"os"

	"github.com/spf13/cobra"
)

// ReadInput reads a file, or standard input for "-". It stops a byte past the limit, so that the file's reader can name the limit.
func ReadInput(command *cobra.Command, path string, limit int64) ([]byte, error) {
	input := command.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		input = file
	}
	return io.ReadAll(io.LimitReader(input, limit+1))
}
