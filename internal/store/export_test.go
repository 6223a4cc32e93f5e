package store

import "context"

// MigrateTo brings the database to an earlier release's schema.
func (s *Store) MigrateTo(ctx context.Context, version uint) error { return s.migrateTo(ctx, version) }
