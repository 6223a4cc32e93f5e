// Package course holds the rules: who may do what, and how a sheet becomes a
// mark. Pages and the API both go through it. An exported method checks its
// actor's permission and owns its transaction.
package course

import (
	"context"
	"crypto/rand"
	"log/slog"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone database

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"

	"github.com/korelat/korelat/internal/store"
)

// Config is what a Service runs on.
type Config struct {
	Store *store.Store
	// BaseURL is the address that users open, such as https://labs.example.edu.
	BaseURL string
	// Now is the clock; nil is the real one.
	Now func() time.Time
	// NewSeed gives an assignment its secret seed; nil gives a random one.
	NewSeed func() string
	Logger  *slog.Logger
}

// A Service applies the rules to one database. It keeps nothing but caches, so any number can share a database.
type Service struct {
	store   *store.Store
	baseURL string
	now     func() time.Time
	newSeed func() string
	log     *slog.Logger
	jobs    *river.Client[pgx.Tx]

	worksheetCache
	reviewState
	ownLabCache
	ltiState
}

// New returns a service on a migrated database. It works no jobs until StartJobs.
func New(config Config) (*Service, error) {
	s := &Service{store: config.Store, baseURL: strings.TrimRight(config.BaseURL, "/"), now: config.Now, newSeed: config.NewSeed, log: config.Logger}
	if s.now == nil {
		s.now = time.Now
	}
	if s.newSeed == nil {
		s.newSeed = rand.Text
	}
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	jobs := s.jobConfig()
	for _, setUp := range []func(*river.Config) error{s.setUpWorksheets, s.setUpReview, s.setUpOwnLabs, s.setUpLTI} {
		if err := setUp(jobs); err != nil {
			return nil, err
		}
	}
	return s, s.openJobs(jobs)
}

// Now returns the service's time.
func (s *Service) Now() time.Time { return s.now() }

// BaseURL returns the address that users open, with no slash at its end.
func (s *Service) BaseURL() string { return s.baseURL }

// Ready reports whether the database answers, and has room to write.
func (s *Service) Ready(ctx context.Context) error { return s.store.Ready(ctx, s.now()) }
