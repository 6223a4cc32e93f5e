// Korelat-load measures deadline night. It starts a PostgreSQL and a server of its
// own in a temporary folder, so it cannot be pointed at a server that is in use.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/korelat/korelat/internal/load"
	"github.com/korelat/korelat/internal/localpg"
	"github.com/korelat/korelat/internal/store"
)

const (
	maxStudents = 100_000
	maxClients  = 1000
	maxDuration = 10 * time.Minute
)

type options struct {
	plan            load.Plan
	active, clients int
	duration        time.Duration
}

func main() {
	var o options
	flag.IntVar(&o.plan.Students, "students", 1000, "students in the database")
	flag.StringVar(&o.plan.Lab, "lab", "levelling", "the lab that is handed in")
	flag.BoolVar(&o.plan.Generated, "generated", false, "give every student a generated variant, not one of the handout's")
	flag.BoolVar(&o.plan.Linked, "moodle", false, "queue every score for Moodle; none is sent")
	flag.IntVar(&o.plan.Assignments, "assignments", 10, "assignments of each student")
	flag.IntVar(&o.plan.Stored, "stored", 5, "submissions that each task starts with")
	flag.IntVar(&o.active, "active", 300, "students who sign in, all at once, and hand in")
	flag.IntVar(&o.clients, "clients", 64, "requests in flight")
	flag.DurationVar(&o.duration, "duration", 15*time.Second, "how long to submit, and then how long to run pgbench")
	flag.Parse()
	debug.SetGCPercent(400) // the generator shares its cores with what it measures
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := o.run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "korelat-load:", err)
		os.Exit(1)
	}
}

func (o options) check() error {
	within := func(n, least, most int) bool { return least <= n && n <= most }
	if within(o.plan.Students, 1, maxStudents) && within(o.plan.Assignments, 1, 30) && within(o.plan.Stored, 1, 20) &&
		within(o.active, 1, maxClients) && within(o.clients, 1, maxClients) && time.Second <= o.duration && o.duration <= maxDuration {
		return nil
	}
	return fmt.Errorf("the limits are 1 to %d students, 1 to 30 assignments, 1 to 20 stored, 1 to %d active students and clients, and 1s to %s",
		maxStudents, maxClients, maxDuration)
}

func (o options) run(ctx context.Context) (err error) {
	if err := o.check(); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "korelat-load-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	binary := filepath.Join(dir, "korelat.exe") // Windows needs the suffix, and the rest do not mind
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", binary, "github.com/korelat/korelat/cmd/korelat").CombinedOutput(); err != nil {
		return fmt.Errorf("building korelat (run this in its checkout): %w\n%s", err, output)
	}
	postgres, err := localpg.Start(ctx, localpg.Config{Dir: filepath.Join(dir, "data")})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, postgres.Stop()) }()
	b := bench{options: o, pgbench: postgres.Tool("pgbench")}
	if b.url, err = postgres.EnsureDatabase(ctx, "load"); err != nil {
		return err
	}
	if b.db, err = store.Open(ctx, b.url); err != nil {
		return err
	}
	defer b.db.Close()
	fmt.Printf("%d cores; %d students with %d stored submissions of %s\n", runtime.NumCPU(), o.plan.Students, o.stored(), o.plan.Lab)
	if err := b.fill(ctx); err != nil {
		return err
	}
	serve := exec.Command(binary, "serve", "--addr", "127.0.0.1:0")
	serve.Env = append(os.Environ(), "DATABASE_URL="+b.url, "KORELAT_BASE_URL=")
	if b.server, err = load.Serve(ctx, serve); err != nil {
		return err
	}
	defer b.server.Kill()
	return b.measure(ctx)
}

func (o options) stored() int { return o.plan.Students * o.plan.Assignments * o.plan.Stored }
