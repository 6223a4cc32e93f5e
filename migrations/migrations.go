// Package migrations holds Korelat's schema as numbered SQL files for golang-migrate.
// Each file runs in one transaction. There are no down migrations: the way back is a backup.
// It imports nothing of ours.
package migrations

import "embed"

// FS holds the files NNNN_name.up.sql.
//
//go:embed *.sql
var FS embed.FS
