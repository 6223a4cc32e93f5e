// Package store is Korelat's SQL. It decides nothing: the rules are in the packages above it.
// It imports no rules, only the types that it stores.
package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// ErrNotFound is returned for a row that is not there.
var ErrNotFound = errors.New("not found")

const (
	defaultConnections = 16
	// One connection in expressShare serves only sessions, tasks and submissions, so that slow pages cannot hold those up.
	expressShare   = 4
	connectTimeout = 5 * time.Second
)

type database interface {
	Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
	SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults
}

// Queries has every query as a method. Store runs them one by one, and Tx in a transaction.
type Queries struct {
	db database
	batchers
}

// A Store is a pool of connections.
type Store struct {
	*Queries
	Pool *pgxpool.Pool
	// expressPool is Pool itself if there are too few connections to set any apart.
	expressPool *pgxpool.Pool
	reported    batcher[newSubmission, int64]
	readiness   readiness
}

// A Tx is an open transaction.
type Tx struct {
	*Queries
	// Raw is for enqueueing jobs in the same transaction.
	Raw pgx.Tx
}

// Open connects to a database. It does not migrate it.
func Open(ctx context.Context, url string) (*Store, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, fmt.Errorf("the database URL should look like postgres://USER:PASSWORD@HOST/DATABASE: %w", err)
	}
	if !strings.Contains(url, "pool_max_conns") {
		config.MaxConns = defaultConnections
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = connectTimeout
	}
	// Korelat's rows in use fit in memory. With the default, meant for spinning disks, each look-up in a small table reads all of it.
	const settings = `SET random_page_cost = 1.1`
	apart := config.MaxConns / expressShare
	if apart < 2 {
		apart = 0
	}
	s := &Store{}
	if s.Pool, err = openPool(ctx, config, config.MaxConns-apart, settings); err != nil {
		return nil, err
	}
	if s.expressPool = s.Pool; apart > 0 {
		// A batch's plan does not depend on its values, so trying five for each new connection would only delay the first students.
		if s.expressPool, err = openPool(ctx, config, apart, settings+`; SET plan_cache_mode = force_generic_plan`); err != nil {
			s.Pool.Close()
			return nil, err
		}
	}
	s.Queries = &Queries{s.Pool, newBatchers(s.expressPool)}
	if err := s.Pool.Ping(ctx); err != nil {
		s.Close()
		return nil, fmt.Errorf("cannot reach the database: %w", err)
	}
	return s, nil
}

func openPool(ctx context.Context, config *pgxpool.Config, size int32, settings string) (*pgxpool.Pool, error) {
	config = config.Copy()
	config.MaxConns, config.MinConns, config.MinIdleConns = size, min(config.MinConns, size), min(config.MinIdleConns, size)
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, settings)
		return err
	}
	return pgxpool.NewWithConfig(ctx, config)
}

// Close waits for the connections in use and closes them all.
func (s *Store) Close() {
	s.Pool.Close()
	s.expressPool.Close()
}

// PoolUse returns how many connections are taken, and the time spent so far in waiting for one.
func (s *Store) PoolUse() (taken int32, waited time.Duration) {
	for _, pool := range slices.Compact([]*pgxpool.Pool{s.Pool, s.expressPool}) {
		stat := pool.Stat()
		taken, waited = taken+stat.AcquiredConns(), waited+stat.EmptyAcquireWaitTime()
	}
	return taken, waited
}

// InTx runs work in a transaction, and commits it unless work fails.
// Work must not use the Store itself: waiting for a second connection can deadlock the pool.
func (s *Store) InTx(ctx context.Context, work func(tx *Tx) error) error {
	return pgx.BeginFunc(ctx, s.Pool, func(tx pgx.Tx) error {
		return work(&Tx{Queries: &Queries{db: tx}, Raw: tx})
	})
}

// IsDuplicate reports whether err is the violation of a unique constraint.
func IsDuplicate(err error) bool { return sqlState(err) == pgerrcode.UniqueViolation }

// IsBadText reports whether PostgreSQL refused text that holds a NUL or is not UTF-8.
func IsBadText(err error) bool {
	state := sqlState(err)
	return state == pgerrcode.CharacterNotInRepertoire || state == pgerrcode.UntranslatableCharacter
}

// IsDiskFull reports whether PostgreSQL had no room to write.
func IsDiskFull(err error) bool { return sqlState(err) == pgerrcode.DiskFull }

// IsUnreachable reports whether no connection to the database could be made.
func IsUnreachable(err error) bool {
	_, refused := errors.AsType[*pgconn.ConnectError](err)
	return refused
}

// IsUnavailable reports whether err means that the database is away, so that trying again later may work.
func IsUnavailable(err error) bool {
	if IsUnreachable(err) {
		return true
	}
	if state := sqlState(err); state != "" {
		return pgerrcode.IsConnectionException(state) || pgerrcode.IsOperatorIntervention(state) ||
			pgerrcode.IsInsufficientResources(state) || pgerrcode.IsTransactionRollback(state) ||
			state == pgerrcode.ReadOnlySQLTransaction
	}
	var network *net.OpError
	return errors.As(err, &network) || errors.Is(err, pgconn.ErrConnClosed) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, context.DeadlineExceeded)
}

func sqlState(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}

// one reads a row into the fields of T, by position.
func one[T any](ctx context.Context, q *Queries, sql string, args ...any) (T, error) {
	rows, _ := q.db.Query(ctx, sql, args...) // the rows carry the error
	row, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[T])
	return row, notFound(err)
}

// all reads rows into the fields of T, by position.
func all[T any](ctx context.Context, q *Queries, sql string, args ...any) ([]T, error) {
	rows, _ := q.db.Query(ctx, sql, args...)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[T])
}

// value reads one column of one row.
func value[T any](ctx context.Context, q *Queries, sql string, args ...any) (T, error) {
	var v T
	err := q.db.QueryRow(ctx, sql, args...).Scan(&v)
	return v, notFound(err)
}

// values reads one column.
func values[T any](ctx context.Context, q *Queries, sql string, args ...any) ([]T, error) {
	rows, _ := q.db.Query(ctx, sql, args...)
	return pgx.CollectRows(rows, pgx.RowTo[T])
}

func (q *Queries) exec(ctx context.Context, sql string, args ...any) error {
	_, err := q.db.Exec(ctx, sql, args...)
	return err
}

// execOne is exec for a statement that must find its row.
func (q *Queries) execOne(ctx context.Context, sql string, args ...any) error {
	tag, err := q.db.Exec(ctx, sql, args...)
	if err == nil && tag.RowsAffected() == 0 {
		return ErrNotFound
	}
	return err
}

func notFound(err error) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return ErrNotFound
	}
	return err
}

// Optional turns "not found" into the zero value.
func Optional[T any](found T, err error) (T, error) {
	if errors.Is(err, ErrNotFound) {
		var none T
		return none, nil
	}
	return found, err
}
