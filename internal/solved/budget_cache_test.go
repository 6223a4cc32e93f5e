package solved

import (
	"testing"
)

func TestBudgetCacheForgetsTheLeastRecentlyUsed(t *testing.T) {
	cache := newBudgetCache[string, int](10)
	holds := func(want string) {
		t.Helper()
		got := ""
		for _, key := range cache.values.Keys() {
			got += key
		}
		if got != want {
			t.Errorf("holds %q, not %q", got, want)
		}
	}
	cache.put("a", 1, 4)
	cache.put("b", 2, 4)
	cache.put("b", 3, 6)
	holds("ab")
	if value, ok := cache.get("a"); !ok || value != 1 {
		t.Errorf("a is %d, %t", value, ok)
	}
	cache.put("c", 4, 1)
	holds("ac")
	cache.put("d", 5, 11)
	holds("d")
}
