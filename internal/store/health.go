package store

import (
	"context"
	"sync"
	"time"
)

// A readiness keeps strangers' requests from making the database write more than once in probePause.
type readiness struct {
	mutex  sync.Mutex
	passed time.Time
}

const probePause = 5 * time.Second

// Ready returns why the database could not take a submission at this time, or nil.
func (s *Store) Ready(ctx context.Context, now time.Time) error {
	s.readiness.mutex.Lock()
	defer s.readiness.mutex.Unlock()
	if now.Sub(s.readiness.passed) < probePause {
		return s.Pool.Ping(ctx)
	}
	// An emptied table has a new file, so these rows need room on the disk.
	err := s.exec(ctx, `TRUNCATE write_probe; INSERT INTO write_probe SELECT repeat('x', 1000) FROM generate_series(1, 64)`)
	if err == nil {
		s.readiness.passed = now
	}
	return err
}

// A JobCount is how many of the queue's jobs are of one kind and in one state.
type JobCount struct {
	Kind, State string
	Jobs        int
}

// JobCounts counts the jobs that have not completed.
func (q *Queries) JobCounts(ctx context.Context) ([]JobCount, error) {
	return all[JobCount](ctx, q, `SELECT kind, state::text, count(*) FROM river_job WHERE state <> 'completed' GROUP BY kind, state`)
}
