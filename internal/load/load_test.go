package load_test

import (
	"testing"

	"github.com/korelat/korelat/internal/load"
	"github.com/korelat/korelat/internal/webtest"
)

func TestMain(m *testing.M) { webtest.Main(m) }

func prepare(t testing.TB, plan load.Plan, sheets int) (*webtest.App, *load.Run) {
	t.Helper()
	app := webtest.New(t)
	campus, err := load.Build(t.Context(), app.Store, plan)
	app.Check(err)
	visitors, err := campus.SignIn(t.Context(), app.URL, plan.Students)
	app.Check(err)
	return app, &load.Run{URLs: []string{app.URL}, Visitors: visitors, Clients: 64, Limit: sheets}
}

func TestRunIsWhatItClaims(t *testing.T) {
	const stored, sheets = 6 * 2 * 2, 72
	app, run := prepare(t, load.Plan{Students: 6, Lab: "levelling", Assignments: 2, Stored: 2}, sheets)
	app.Check(run.Go(t.Context()))
	markedDown, err := run.Verify(t.Context(), app.Store, stored)
	app.Check(err)
	if run.Acknowledged() != sheets || markedDown != sheets/3 {
		t.Errorf("%d acknowledged, %d marked down", run.Acknowledged(), markedDown)
	}
	_, err = app.Store.Pool.Exec(t.Context(), `DELETE FROM submissions WHERE id = (SELECT max(id) FROM submissions)`)
	app.Check(err)
	if _, err := run.Verify(t.Context(), app.Store, stored); err == nil {
		t.Error("a lost submission went unnoticed")
	}
}

func TestALinkedRunQueuesAScoreForEverySheet(t *testing.T) {
	const sheets = 72
	app, run := prepare(t, load.Plan{Students: 6, Lab: "levelling", Assignments: 2, Generated: true, Linked: true}, sheets)
	app.Check(run.Go(t.Context()))
	_, err := run.Verify(t.Context(), app.Store, 0)
	app.Check(err)
	var jobs, versions int
	app.Check(app.Store.Pool.QueryRow(t.Context(), `
		SELECT count(*), (SELECT sum(version - sent_version) FROM lti_scores) FROM river_job WHERE kind = 'lti-score'`).Scan(&jobs, &versions))
	if jobs != sheets || versions != sheets {
		t.Errorf("%d jobs and %d versions", jobs, versions)
	}
}

// BenchmarkHandIn is for profiling: its PostgreSQL has fsync off. The figures to quote are korelat-load's.
func BenchmarkHandIn(b *testing.B) {
	app, run := prepare(b, load.Plan{Students: 100, Lab: "levelling", Assignments: 10}, b.N)
	b.ReportAllocs()
	b.ResetTimer()
	app.Check(run.Go(b.Context()))
}
