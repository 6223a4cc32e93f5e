package solved

import (
	"math"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

// A budgetCache forgets its least recently used values when together they take more bytes than its budget.
// A count would not do: one value from a teacher's large network outweighs a hundred others.
type budgetCache[K comparable, V any] struct {
	mutex        sync.Mutex
	values       *simplelru.LRU[K, sized[V]]
	used, budget int
}

type sized[V any] struct {
	value V
	bytes int
}

func newBudgetCache[K comparable, V any](budget int) *budgetCache[K, V] {
	c := &budgetCache[K, V]{budget: budget}
	c.values, _ = simplelru.NewLRU(math.MaxInt, func(_ K, gone sized[V]) { c.used -= gone.bytes }) // the size is valid
	return c
}

func (c *budgetCache[K, V]) get(key K) (V, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	found, ok := c.values.Get(key)
	return found.value, ok
}

// put keeps the value even if it alone is over the budget.
func (c *budgetCache[K, V]) put(key K, value V, bytes int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.values.Remove(key)
	c.values.Add(key, sized[V]{value, bytes})
	for c.used += bytes; c.used > c.budget && c.values.Len() > 1; {
		c.values.RemoveOldest()
	}
}
