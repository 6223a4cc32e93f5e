package store

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgerrcode"
)

const (
	// maxBatch is small enough that marking goes on while a batch is in the database.
	maxBatch = 20
	// Up to maxBatchesOut go at once if they are full, so that one waiting for the disk holds up no queue.
	maxBatchesOut = 2
	batchTimeout  = 15 * time.Second
)

// A batcher lets concurrent callers share one statement. Nobody waits for company: a call goes
// at once if no batch is out, and otherwise with all that came meanwhile. So it costs a quiet
// server nothing, and saves a busy one most of its round trips, executor set-ups and commits.
type batcher[In, Out any] struct {
	mutex   sync.Mutex
	waiting []*batchCall[In, Out]
	out     int
}

type batchCall[In, Out any] struct {
	in   In
	out  Out
	err  error
	done chan struct{}
}

// A batchQuery returns the rows that it found, by the index of their input.
type batchQuery[In, Out any] func(ctx context.Context, inputs []In) (map[int]Out, error)

// batchers are those of the three statements of a submission. In a transaction they are nil.
type batchers struct {
	// express runs them, on connections of their own if there are any.
	express     *Queries
	sessions    *batcher[sessionLookup, User]
	assigned    *batcher[int64, Assigned]
	submissions *batcher[newSubmission, int64]
}

func newBatchers(express database) batchers {
	return batchers{&Queries{db: express}, &batcher[sessionLookup, User]{}, &batcher[int64, Assigned]{}, &batcher[newSubmission, int64]{}}
}

func (q *Queries) batched() *Queries { return cmp.Or(q.express, q) }

// do returns the row for one input, or ErrNotFound. A nil batcher runs the query for it alone.
func (b *batcher[In, Out]) do(ctx context.Context, in In, query batchQuery[In, Out]) (out Out, err error) {
	call := &batchCall[In, Out]{in: in, done: make(chan struct{})}
	if b == nil {
		answer(ctx, []*batchCall[In, Out]{call}, query)
		return call.out, call.err
	}
	b.mutex.Lock()
	b.waiting = append(b.waiting, call)
	if b.out == 0 || b.out < maxBatchesOut && len(b.waiting)%maxBatch == 0 {
		b.out++
		go b.drain(query)
	}
	b.mutex.Unlock()
	select {
	case <-call.done:
		return call.out, call.err
	case <-ctx.Done():
		return out, ctx.Err()
	}
}

func (b *batcher[In, Out]) drain(query batchQuery[In, Out]) {
	for calls := b.next(); len(calls) > 0; calls = b.next() {
		// The batch is no one caller's, so no caller's leaving may cancel it.
		ctx, cancel := context.WithTimeout(context.Background(), batchTimeout)
		answer(ctx, calls, query)
		cancel()
	}
}

func (b *batcher[In, Out]) next() []*batchCall[In, Out] {
	// Requests that are ready to run get their turn first, and so join this batch.
	runtime.Gosched()
	b.mutex.Lock()
	defer b.mutex.Unlock()
	n := min(len(b.waiting), maxBatch)
	if n == 0 || n < maxBatch && b.out > 1 {
		b.out--
		return nil
	}
	calls := b.waiting[:n]
	b.waiting = append([]*batchCall[In, Out](nil), b.waiting[n:]...)
	return calls
}

func answer[In, Out any](ctx context.Context, calls []*batchCall[In, Out], query batchQuery[In, Out]) {
	inputs := make([]In, len(calls))
	for i, call := range calls {
		inputs[i] = call.in
	}
	rows, err := query(ctx, inputs)
	for i, call := range calls {
		var found bool
		switch call.out, found = rows[i]; {
		case err != nil && len(calls) > 1 && (!IsUnavailable(err) || sqlState(err) == pgerrcode.DeadlockDetected):
			// One caller's bad input, or one row's lock, must not fail the others.
			answer(ctx, calls[i:i+1], query)
			continue
		case err != nil:
			call.err = err
		case !found:
			call.err = ErrNotFound
		}
		close(call.done)
	}
}

// givenRows is SQL for a table "given" made of array parameters $1, $2 and so on, one for each
// "name type". Its column n counts from 1. The sub-selects hide the arrays' lengths from the
// planner, which would otherwise plan the statement anew for every batch.
func givenRows(columns ...string) string {
	arrays, names := make([]string, len(columns)), make([]string, len(columns))
	for i, column := range columns {
		name, kind, _ := strings.Cut(column, " ")
		arrays[i], names[i] = fmt.Sprintf("(SELECT $%d::%s[])", i+1, kind), name
	}
	return " unnest(" + strings.Join(arrays, ", ") + ") WITH ORDINALITY AS given (" + strings.Join(names, ", ") + ", n) "
}
