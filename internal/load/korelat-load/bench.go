package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"

	"github.com/korelat/korelat/internal/load"
	"github.com/korelat/korelat/internal/store"
)

const (
	pageSamples = 100
	// sheetsPerTask keeps a long run well inside the product's bound on attempts.
	sheetsPerTask = 500
)

type bench struct {
	options
	url, pgbench string
	db           *store.Store
	campus       *load.Campus
	server       *load.Server
}

func (b *bench) fill(ctx context.Context) (err error) {
	if err := b.db.Migrate(ctx); err != nil {
		return err
	}
	if b.campus, err = load.Build(ctx, b.db, b.plan); err != nil {
		return err
	}
	// A database that took a term to fill has been vacuumed and written out.
	if _, err := b.db.Pool.Exec(ctx, `VACUUM ANALYZE`); err != nil {
		return err
	}
	_, err = b.db.Pool.Exec(ctx, `CHECKPOINT`)
	return err
}

func (b *bench) measure(ctx context.Context) error {
	started := time.Now()
	visitors, err := b.campus.SignIn(ctx, b.server.URL, b.active)
	if err != nil {
		return err
	}
	fmt.Printf("sign-in      %d at once in %.1f s; server's peak memory %s\n", len(visitors), time.Since(started).Seconds(), b.memory())
	if err := b.measurePages(ctx, visitors); err != nil {
		return err
	}
	if err := b.measureSubmissions(ctx, visitors); err != nil {
		return err
	}
	return b.measurePgbench(ctx)
}

func (b *bench) memory() string {
	if peak := b.server.PeakMemory(); peak > 0 {
		return fmt.Sprintf("%d MB", peak/1e6)
	}
	return "unknown"
}

func (b *bench) measurePages(ctx context.Context, visitors []*load.Visitor) error {
	teacher := &load.Visitor{}
	if err := teacher.SignIn(ctx, b.server.URL, b.campus.Teacher.Login); err != nil {
		return err
	}
	// A course's page is dearer the first time, and a larger university has more first times, so those are timed apart.
	const firstProgress = "progress, first time"
	names := []string{"home", "worksheet", "feedback", "progress", "heat map", "submission", firstProgress}
	times, opened := map[string][]time.Duration{}, map[int64]bool{}
	for i := range pageSamples {
		student := visitors[i*len(visitors)/pageSamples]
		task, err := b.db.Assigned(ctx, student.Tasks[i%len(student.Tasks)].ID)
		if err != nil {
			return err
		}
		paths := []string{
			"/", fmt.Sprint("/tasks/", task.Task.ID), fmt.Sprint("/attempts/", *task.Task.LastSubmissionID),
			fmt.Sprint("/courses/", task.Course.ID), fmt.Sprint("/assignments/", task.Assignment.ID), fmt.Sprint("/submissions/", *task.Task.LastSubmissionID),
		}
		if !opened[task.Course.ID] {
			took, err := teacher.Open(ctx, b.server.URL+fmt.Sprint("/courses/", task.Course.ID))
			if err != nil {
				return err
			}
			opened[task.Course.ID], times[firstProgress] = true, append(times[firstProgress], took)
		}
		for page, visitor := range []*load.Visitor{student, student, student, teacher, teacher, teacher} {
			took, err := visitor.Open(ctx, b.server.URL+paths[page])
			if err != nil {
				return err
			}
			times[names[page]] = append(times[names[page]], took)
		}
	}
	for _, name := range names {
		fmt.Printf("%-12s median %s, p90 %s\n", name, milliseconds(times[name], 0.5), milliseconds(times[name], 0.9))
	}
	return nil
}

func (b *bench) measureSubmissions(ctx context.Context, visitors []*load.Visitor) error {
	run := &load.Run{
		URLs: []string{b.server.URL}, Visitors: visitors, Clients: b.clients, Limit: len(visitors) * b.plan.Assignments * sheetsPerTask,
	}
	ctx, cancel := context.WithTimeout(ctx, b.duration+time.Minute)
	defer cancel()
	defer time.AfterFunc(b.duration, run.Stop).Stop()
	started, before := time.Now(), b.processorTimes(ctx)
	if err := run.Go(ctx); err != nil {
		return fmt.Errorf("%w\n%s", err, b.server.Output())
	}
	took, count, times := time.Since(started), run.Acknowledged(), run.Latencies()
	after := b.processorTimes(ctx)
	each := func(i int) float64 { return 1000 * (after[i] - before[i]).Seconds() / float64(count) }
	markedDown, err := run.Verify(ctx, b.db, b.stored())
	if err != nil {
		return err
	}
	fmt.Printf("submissions  %.0f a second at %d clients; median %s, p99 %s, longest %s\n",
		float64(count)/took.Seconds(), b.clients, milliseconds(times, 0.5), milliseconds(times, 0.99), milliseconds(times, 1))
	fmt.Printf("             %d acknowledged and each stored once, %d%% marked down, %d sent again\n", count, 100*markedDown/count, run.Resent())
	fmt.Printf("processor    a submission takes %.2f ms in the server, %.2f ms in PostgreSQL and %.2f ms in this generator\n", each(0), each(1), each(2))
	fmt.Printf("memory       the server's peak was %s\n", b.memory())
	return nil
}

// processorTimes are the server's, PostgreSQL's and our own, or 0 where they cannot be had.
func (b *bench) processorTimes(ctx context.Context) [3]time.Duration {
	var pids []int
	_ = b.db.Pool.QueryRow(ctx, `SELECT array_agg(pid) FROM pg_stat_activity WHERE backend_type <> 'autovacuum worker'`).Scan(&pids)
	var postgres time.Duration
	for _, pid := range pids {
		postgres += load.CPUTime(pid)
	}
	return [3]time.Duration{b.server.CPUTime(), postgres, load.CPUTime(os.Getpid())}
}

// sameWrites locks a task, adds a copy of a stored sheet and of its mark, and updates the task, as a submission does.
const sameWrites = `\set task random(1, :tasks)
\set model random(1, 100)
BEGIN;
SELECT attempts_used + 1 AS attempt FROM tasks WHERE id = :task FOR NO KEY UPDATE \gset
WITH s AS (
	INSERT INTO submissions (task_id, attempt, idempotency_key, arrived_at, sheet)
	SELECT :task, :attempt, md5(random()::text), now(), sheet FROM submissions WHERE id = :model RETURNING id
)
INSERT INTO marks SELECT s.id, marker_score, penalty, score, grader_version, verdicts, first_mistake, diagnoses, settings, result
FROM s, marks WHERE submission_id = :model RETURNING submission_id AS id \gset
UPDATE tasks SET attempts_used = :attempt, score = 1, counted_submission_id = :id, last_submission_id = :id, last_submitted_at = now() WHERE id = :task;
COMMIT;
`

var transactionRate = regexp.MustCompile(`tps = (\d+)`)

// measurePgbench uses as many connections as the server has for its pages.
func (b *bench) measurePgbench(ctx context.Context) error {
	connections := b.db.Pool.Config().MaxConns
	cmd := exec.CommandContext(ctx, b.pgbench, "--no-vacuum", "--protocol=prepared", "--file=-", fmt.Sprint("--client=", connections),
		fmt.Sprint("--time=", int(b.duration.Seconds())), fmt.Sprint("--define=tasks=", b.plan.Students*b.plan.Assignments))
	config := b.db.Pool.Config().ConnConfig
	cmd.Env = append(os.Environ(), "PGHOST="+config.Host, fmt.Sprint("PGPORT=", config.Port),
		"PGUSER="+config.User, "PGPASSWORD="+config.Password, "PGDATABASE="+config.Database)
	cmd.Stdin = strings.NewReader(sameWrites)
	output, err := cmd.CombinedOutput()
	rate := transactionRate.FindSubmatch(output)
	if err != nil || rate == nil {
		return fmt.Errorf("pgbench: %w\n%s", err, output)
	}
	fmt.Printf("pgbench      %s a second for the same writes alone, on %d connections\n", rate[1], connections)
	return nil
}

func milliseconds(times []time.Duration, share float64) string {
	return fmt.Sprintf("%.1f ms", 1000*load.Quantile(times, share).Seconds())
}
