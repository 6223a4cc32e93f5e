package main

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/korelat/korelat/internal/store"
)

// metrics have a listener of their own, so that no setting of a proxy can make them public.
type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
	db       *store.Store
}

var (
	databaseUp = prometheus.NewDesc("korelat_database_up", "Whether the database answered this scrape.", nil, nil)
	connsInUse = prometheus.NewDesc("korelat_database_connections_in_use", "Connections taken from the pool.", nil, nil)
	connWaits  = prometheus.NewDesc("korelat_database_wait_seconds_total", "Time spent waiting for a free connection.", nil, nil)
	jobCount   = prometheus.NewDesc("korelat_jobs", "Jobs that have not completed, over all copies of the server.", []string{"kind", "state"}, nil)
)

func newMetrics(db *store.Store) *metrics {
	m := &metrics{registry: prometheus.NewRegistry(), db: db}
	m.requests = prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name: "korelat_request_seconds", Help: "Time to answer a request.",
	}, []string{"method", "route", "code"})
	m.registry.MustRegister(m, m.requests, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// measure labels a request with its route's pattern, which package web leaves in Request.Pattern.
func (m *metrics) measure(next http.Handler) http.Handler {
	route := promhttp.WithLabelFromRequest("route", func(r *http.Request) string { return r.Pattern })
	return promhttp.InstrumentHandlerDuration(m.requests, next, route)
}

func (m *metrics) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	return mux
}

func (m *metrics) Describe(descriptions chan<- *prometheus.Desc) {
	for _, description := range []*prometheus.Desc{databaseUp, connsInUse, connWaits, jobCount} {
		descriptions <- description
	}
}

func (m *metrics) Collect(values chan<- prometheus.Metric) {
	taken, waited := m.db.PoolUse()
	values <- prometheus.MustNewConstMetric(connsInUse, prometheus.GaugeValue, float64(taken))
	values <- prometheus.MustNewConstMetric(connWaits, prometheus.CounterValue, waited.Seconds())
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Second)
	defer cancel()
	counts, err := m.db.JobCounts(ctx)
	up := 1.0
	if err != nil {
		up = 0
	}
	values <- prometheus.MustNewConstMetric(databaseUp, prometheus.GaugeValue, up)
	for _, count := range counts {
		values <- prometheus.MustNewConstMetric(jobCount, prometheus.GaugeValue, float64(count.Jobs), count.Kind, count.State)
	}
}
