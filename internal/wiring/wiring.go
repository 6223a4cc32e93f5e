// Package wiring puts the rules together on one database, for the server, the load generator and the tests.
// It imports all the rules, and none of them imports it.
package wiring

import (
	"cmp"
	"crypto/rand"
	"log/slog"
	"strings"
	"time"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/jobs"
	"github.com/korelat/korelat/internal/moodle"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/solved"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// Config is what the rules run on.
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

// Rules keep nothing but caches, so any number can share a database. A method that takes an Actor checks
// their permission and owns its transaction. One that takes a transaction is for other rules, which have checked.
type Rules struct {
	// Config has its defaults filled in, and no slash at the end of BaseURL.
	Config
	Jobs        *jobs.Queue
	Accounts    *accounts.Service
	Catalogue   *catalogue.Service
	Tasks       *tasks.Service
	Assignments *assignments.Service
	Courses     *courses.Service
	Gradebook   *gradebook.Service
	Review      *review.Service
	Moodle      *moodle.Service
}

// New returns the rules on a migrated database. No job is worked until Jobs.Start.
func New(c Config) (*Rules, error) {
	c.BaseURL, c.Logger = strings.TrimRight(c.BaseURL, "/"), cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	if c.Now == nil {
		c.Now = time.Now
	}
	if c.NewSeed == nil {
		c.NewSeed = rand.Text
	}
	queue, err := jobs.New(c.Store, c.Now, c.Logger)
	if err != nil {
		return nil, err
	}
	r := &Rules{Config: c, Jobs: queue, Accounts: accounts.New(c.Store, c.Now, c.BaseURL, c.Logger), Catalogue: catalogue.New(c.Store)}
	worksheets, outbox := solved.New(c.Store, c.Now, r.Catalogue), moodle.Outbox{Jobs: queue}
	r.Tasks = tasks.New(c.Store, c.Now, r.Catalogue, worksheets, outbox)
	r.Assignments = assignments.New(c.Store, c.NewSeed, r.Catalogue, worksheets, r.Tasks)
	r.Courses = courses.New(c.Store, r.Accounts, r.Assignments, r.Tasks)
	r.Gradebook = gradebook.New(c.Store, c.Now, r.Tasks, r.Assignments)
	r.Review = review.New(c.Store, c.Now, queue, r.Catalogue, worksheets, r.Tasks, r.Assignments)
	r.Moodle = moodle.New(c.Store, c.Now, c.BaseURL, c.Logger, outbox, r.Accounts, r.Catalogue, r.Assignments, r.Courses)
	return r, nil
}
