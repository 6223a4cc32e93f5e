// Package pgtest gives each test a database of its own on a real PostgreSQL, with no set-up.
// It uses the server at DATABASE_URL if that is set, and otherwise starts one.
// It imports store and localpg, and only tests import it.
package pgtest

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/korelat/korelat/internal/localpg"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/migrations"
)

const (
	prefix       = "korelat_test_"
	templateLock = 0x6b6f72746573
)

var (
	local    *localpg.Server
	adminURL = sync.OnceValues(findServer)
	template = sync.OnceValues(buildTemplate)
)

// Main runs a package's tests and then stops the server they started. Call it from TestMain.
func Main(m *testing.M) {
	m.Run()
	if local == nil {
		return
	}
	if err := local.Stop(); err != nil {
		fmt.Fprintln(os.Stderr, "stopping the test database:", err)
	}
}

// Store returns a migrated, empty database that is dropped after the test.
func Store(t testing.TB) *store.Store {
	t.Helper()
	return Open(t, URL(t))
}

// Open connects to a database until the end of the test.
func Open(t testing.TB, url string) *store.Store {
	t.Helper()
	db, err := store.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(db.Close)
	return db
}

// URL returns the address of a migrated, empty database that is dropped after the test.
func URL(t testing.TB) string {
	t.Helper()
	from, err := template()
	if err != nil {
		t.Fatal(err)
	}
	return create(t, from)
}

// BlankURL is URL for a database that has not been migrated.
func BlankURL(t testing.TB) string {
	t.Helper()
	return create(t, "template0")
}

func create(t testing.TB, from string) string {
	t.Helper()
	name := prefix + strings.ToLower(rand.Text())
	if err := admin(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "CREATE DATABASE "+name+" ENCODING 'UTF8' TEMPLATE "+from)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := admin(func(ctx context.Context, conn *pgx.Conn) error { return drop(ctx, conn, name) }); err != nil {
			t.Error(err)
		}
	})
	return databaseURL(name)
}

func drop(ctx context.Context, conn *pgx.Conn, name string) error {
	_, err := conn.Exec(ctx, "DROP DATABASE IF EXISTS "+pgx.Identifier{name}.Sanitize()+" WITH (FORCE)")
	return err
}

func admin(work func(context.Context, *pgx.Conn) error) error {
	address, err := adminURL()
	if err != nil {
		return err
	}
	return connected(address, work)
}

func connected(address string, work func(context.Context, *pgx.Conn) error) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, address)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	return work(ctx, conn)
}

// databaseURL points the server's connection string, in either of its forms, at another database.
func databaseURL(name string) string {
	address, _ := adminURL() // it has been connected to
	parsed, err := url.Parse(address)
	if err != nil || parsed.Scheme == "" {
		return address + " dbname=" + name
	}
	parsed.Path = "/" + name
	return parsed.String()
}

// findServer takes the first free one of a row of clusters in the temporary folder.
// They are kept between runs, which saves each run an initdb and the migrations.
func findServer() (string, error) {
	if address := os.Getenv("DATABASE_URL"); address != "" {
		return address, nil
	}
	base := filepath.Join(os.TempDir(), "korelat-test-"+strconv.Itoa(os.Getuid()))
	for slot := 0; ; slot++ {
		config := localpg.Config{
			Dir:      filepath.Join(base, strconv.Itoa(slot)),
			Settings: []string{"fsync=off", "full_page_writes=off", "max_connections=300", "max_wal_size=256MB"},
		}
		server, err := localpg.Start(context.Background(), config)
		if errors.Is(err, localpg.ErrInUse) {
			continue
		}
		if err != nil {
			return "", fmt.Errorf("starting the test database (%s can be deleted): %w", config.Dir, err)
		}
		local = server
		return server.URL("postgres"), dropLeftovers(server.URL("postgres"))
	}
}

// dropLeftovers clears our own cluster of other migrations' templates, and of what a killed run left.
func dropLeftovers(address string) error {
	keep, err := templateName()
	if err != nil {
		return err
	}
	return connected(address, func(ctx context.Context, conn *pgx.Conn) error {
		rows, _ := conn.Query(ctx, `SELECT datname FROM pg_database WHERE starts_with(datname, $1) AND datname <> $2`, prefix, keep)
		names, err := pgx.CollectRows(rows, pgx.RowTo[string])
		for _, name := range names {
			err = errors.Join(err, drop(ctx, conn, name))
		}
		return err
	})
}

// buildTemplate migrates a database named after the migrations' hash, unless an earlier run has.
func buildTemplate() (string, error) {
	name, err := templateName()
	if err != nil {
		return "", err
	}
	return name, admin(func(ctx context.Context, conn *pgx.Conn) error {
		if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock($1)`, int64(templateLock)); err != nil {
			return err
		}
		var built bool
		if err := conn.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)`, name).Scan(&built); built || err != nil {
			return err
		}
		if err := drop(ctx, conn, name+"_new"); err != nil {
			return err
		}
		return migrateTemplate(ctx, conn, name)
	})
}

func migrateTemplate(ctx context.Context, conn *pgx.Conn, name string) error {
	if _, err := conn.Exec(ctx, "CREATE DATABASE "+name+"_new ENCODING 'UTF8' TEMPLATE template0"); err != nil {
		return err
	}
	db, err := store.Open(ctx, databaseURL(name+"_new"))
	if err != nil {
		return err
	}
	err = db.Migrate(ctx)
	db.Close()
	if err == nil {
		_, err = conn.Exec(ctx, "ALTER DATABASE "+name+"_new RENAME TO "+name)
	}
	return err
}

func templateName() (string, error) {
	names, err := fs.Glob(migrations.FS, "*.sql")
	hash := sha256.New()
	for _, name := range names {
		text, readErr := migrations.FS.ReadFile(name)
		err = errors.Join(err, readErr)
		hash.Write(append([]byte(name), text...))
	}
	return fmt.Sprintf("%stemplate_%x", prefix, hash.Sum(nil)[:8]), err
}
