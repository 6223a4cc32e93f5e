package tasks

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/korelat/korelat/internal/fault"
)

func TestOnePersonHasOneTurnAtATime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		all := turns{busy: map[int64]chan struct{}{}}
		take := func(ctx context.Context, user int64) func() {
			end, err := all.take(ctx, user)
			if err != nil {
				t.Error(err)
			}
			return end
		}
		end := take(t.Context(), 1)
		take(t.Context(), 2)()

		gone, leave := context.WithCancel(t.Context())
		leave()
		if _, err := all.take(gone, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("a client that has left got %v", err)
		}
		if _, err := all.take(t.Context(), 1); !errors.Is(err, fault.ErrBusy) {
			t.Errorf("a long wait ended in %v", err)
		}

		var second atomic.Bool
		go func() { defer take(t.Context(), 1)(); second.Store(true) }()
		if synctest.Wait(); second.Load() {
			t.Error("two turns ran at once")
		}
		end()
		if synctest.Wait(); !second.Load() || len(all.busy) > 0 {
			t.Errorf("the turn was not passed on, or was kept: %v", all.busy)
		}
	})
}
