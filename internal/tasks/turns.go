package tasks

import (
	"context"
	"sync"
	"time"

	"github.com/korelat/korelat/internal/fault"
)

// turnTimeout is how long a sheet waits for its sender's earlier ones.
const turnTimeout = 30 * time.Second

// turns lets each person run one marking at a time on this server, so that nobody can take all its processors.
type turns struct {
	mutex sync.Mutex
	// busy has a channel for each person who has the turn, closed when it ends.
	busy map[int64]chan struct{}
}

// take waits for a person's turn, and returns the function that ends it.
func (t *turns) take(ctx context.Context, userID int64) (end func(), err error) {
	for deadline := time.Now().Add(turnTimeout); ; {
		ended, taken := t.try(userID)
		if taken {
			return func() {
				t.mutex.Lock()
				defer t.mutex.Unlock()
				delete(t.busy, userID)
				close(ended)
			}, nil
		}
		select {
		case <-ended:
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(time.Until(deadline)):
			return nil, fault.ErrBusy
		}
	}
}

func (t *turns) try(userID int64) (ended chan struct{}, taken bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if ended, busy := t.busy[userID]; busy {
		return ended, false
	}
	t.busy[userID] = make(chan struct{})
	return t.busy[userID], true
}
