package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/internal/cli"
)

func backupCommand() *cobra.Command {
	options := databaseOptions{shared: true, mustExist: true}
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Save the whole database to a new file",
		Long:  "Saves the whole database to a new file, or to standard output if FILE is -. The server may be running.",
		Args:  cli.Arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return options.use(cmd.Context(), func(db *database) error {
				if args[0] == "-" {
					return db.Backup(cmd.Context(), cmd.OutOrStdout())
				}
				if err := backupToFile(cmd.Context(), db, args[0]); err != nil {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), "Saved to", args[0])
				return nil
			})
		},
	}
	options.addFlags(cmd)
	return cmd
}

// backupToFile gives the file its name only when it is whole and on the disk.
func backupToFile(ctx context.Context, db *database, path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists, and backup overwrites nothing", path)
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".part*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if err := errors.Join(db.Backup(ctx, file), file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return os.Rename(file.Name(), path)
}

func restoreCommand() *cobra.Command {
	var options databaseOptions
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Load a backup into a new database",
		Long:  "Loads a backup, or standard input if FILE is -, into a new data folder or an empty DATABASE_URL. It overwrites nothing.",
		Args:  cli.Arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			from := cmd.InOrStdin()
			if args[0] != "-" {
				file, err := os.Open(args[0])
				if err != nil {
					return err
				}
				defer file.Close()
				from = file
			}
			return options.use(cmd.Context(), func(db *database) error {
				if err := db.Restore(cmd.Context(), from); err != nil {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), "Restored. Everybody will have to sign in again.")
				return nil
			})
		},
	}
	options.addFlags(cmd)
	return cmd
}
