// Package moodle has the rules of the link to a learning platform, above the protocol in package lti:
// launches, rosters and scores. Of the rules it imports courses and those below it.
package moodle

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/riverqueue/river"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/lti"
	"github.com/korelat/korelat/internal/store"
)

// A Service applies the rules of the link.
type Service struct {
	store       *store.Store
	now         func() time.Time
	baseURL     string
	log         *slog.Logger
	outbox      Outbox
	accounts    *accounts.Service
	catalogue   *catalogue.Service
	assignments *assignments.Service
	courses     *courses.Service
	platforms   *lti.Client
}

// New returns a service whose scores and rosters are worked by the outbox's queue.
func New(
	db *store.Store, now func() time.Time, baseURL string, log *slog.Logger, outbox Outbox,
	people *accounts.Service, labs *catalogue.Service, assigned *assignments.Service, taught *courses.Service,
) *Service {
	s := &Service{db, now, baseURL, log, outbox, people, labs, assigned, taught, lti.NewClient(now)}
	river.AddWorker(outbox.Jobs.Workers, &scoreWorker{service: s})
	river.AddWorker(outbox.Jobs.Workers, river.WorkFunc(s.workFirstSync))
	river.AddWorker(outbox.Jobs.Workers, river.WorkFunc(s.workUpkeep))
	upkeep := func() (river.JobArgs, *river.InsertOpts) { return upkeepArgs{}, &river.InsertOpts{MaxAttempts: 1} }
	period := river.PeriodicInterval(upkeepPeriod)
	outbox.Jobs.PeriodicJobs().Add(river.NewPeriodicJob(period, upkeep, &river.PeriodicJobOpts{RunOnStart: true}))
	return s
}

const upkeepPeriod = 10 * time.Minute

type upkeepArgs struct{}

func (upkeepArgs) Kind() string { return "lti-upkeep" }

// workUpkeep also catches a score that was committed just as its activity was first opened.
func (s *Service) workUpkeep(ctx context.Context, _ *river.Job[upkeepArgs]) error {
	return errors.Join(
		s.store.DeleteExpiredHandshakes(ctx, s.now()),
		s.ageKeys(ctx),
		s.store.InTx(ctx, func(tx *store.Tx) error { return s.outbox.queueMissedScores(ctx, tx, 0) }),
	)
}
