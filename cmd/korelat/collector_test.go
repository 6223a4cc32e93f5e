package main

import (
	"runtime"
	"runtime/debug"
	runtimemetrics "runtime/metrics"
	"testing"

	"github.com/korelat/korelat/internal/coursetest"
)

func TestAWarmHeapKeepsRoomToGrow(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	tuneCollector(t.Context())
	for _, c := range []struct{ megabytes, percent int }{{0, 400}, {200, 100}, {0, 400}} {
		warm := make([]byte, c.megabytes<<20)
		samples := []runtimemetrics.Sample{{Name: "/gc/gogc:percent"}, {Name: "/gc/heap/live:bytes"}, {Name: "/gc/heap/goal:bytes"}}
		coursetest.Eventually(t, "the collector to follow the heap", func() bool {
			runtime.GC()
			runtimemetrics.Read(samples)
			return samples[0].Value.Uint64() == uint64(c.percent)
		})
		if live, goal := samples[1].Value.Uint64(), samples[2].Value.Uint64(); goal < 2*live {
			t.Errorf("with %d bytes live, the next collection is at %d", live, goal)
		}
		runtime.KeepAlive(warm)
	}
}
