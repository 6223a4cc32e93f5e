package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	runtimemetrics "runtime/metrics"
)

// headroom is how much garbage a small heap may gather between collections, so that they are few.
const headroom = 64 << 20

// gcPercent never goes under Go's default, so the collector's share of the time stays the same however much is live.
func gcPercent(live uint64) int { return int(min(400, max(100, 100*headroom/max(live, 1)))) }

// tuneCollector sets the collector by the live heap after each collection, unless the operator has chosen otherwise.
func tuneCollector(ctx context.Context) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" || ctx.Err() != nil {
		return
	}
	live := []runtimemetrics.Sample{{Name: "/gc/heap/live:bytes"}}
	runtimemetrics.Read(live)
	debug.SetGCPercent(gcPercent(live[0].Value.Uint64()))
	// Nothing refers to this object, so the next collection finds it and calls again.
	runtime.AddCleanup(new([64]byte), tuneCollector, ctx)
}
