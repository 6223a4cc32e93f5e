// Package jobs is the queue of background work, kept in PostgreSQL by River. It imports only store.
package jobs

import (
	"context"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/korelat/korelat/internal/store"
)

const (
	// Timeout is short so that a job whose server was killed is soon taken up again. Long work goes in pieces.
	Timeout = time.Minute
	// Platforms names a queue apart, so that a slow learning platform holds up no regrade.
	Platforms = "lti"

	workersEach = 4
)

// A Queue takes jobs at once, and works them between Start and StopAndCancel. Add to its Workers before Start.
type Queue struct {
	*river.Client[pgx.Tx]
	Workers *river.Workers
}

// New returns a queue whose one job so far is to sweep away what has expired.
func New(db *store.Store, now func() time.Time, log *slog.Logger) (*Queue, error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, _ *river.Job[sweepArgs]) error {
		return db.DeleteExpired(ctx, now())
	}))
	sweep := func() (river.JobArgs, *river.InsertOpts) { return sweepArgs{}, nil }
	each := river.QueueConfig{MaxWorkers: workersEach}
	client, err := river.NewClient(riverpgxv5.New(db.Pool), &river.Config{
		Workers:              workers,
		Queues:               map[string]river.QueueConfig{river.QueueDefault: each, Platforms: each},
		PeriodicJobs:         []*river.PeriodicJob{river.NewPeriodicJob(river.PeriodicInterval(time.Hour), sweep, nil)},
		JobTimeout:           Timeout,
		RescueStuckJobsAfter: 2 * Timeout,
		Logger:               slog.New(warningsOnly{log.Handler()}),
	})
	return &Queue{client, workers}, err
}

// Start works the queue until StopAndCancel, which returns the running jobs to it.
func (q *Queue) Start(ctx context.Context) error { return q.Client.Start(context.WithoutCancel(ctx)) }

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "sweep" }

// warningsOnly keeps the queue's routine reports out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
