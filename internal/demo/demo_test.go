package demo_test

import (
	"testing"

	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/demo"
	"github.com/korelat/korelat/internal/store"
)

func TestDemoIsMadeOnceAndAgainIfInterrupted(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	start := func() (store.User, store.Course) {
		signIns, err := demo.Start(t.Context(), w.Rules)
		w.Check(err)
		teacher, err := w.Store.UserByLogin(t.Context(), signIns[0].Login)
		w.Check(err)
		courses, err := w.Store.TaughtCourses(t.Context(), teacher.ID)
		w.Check(err)
		if len(signIns) != 2 || len(courses) != 1 {
			t.Fatalf("got %v and %v", signIns, courses)
		}
		return teacher, courses[0]
	}
	teacher, first := start()
	if _, second := start(); second != first {
		t.Error("a second start made the course anew")
	}
	w.Check(w.Store.SetPasswordHash(t.Context(), teacher.ID, "")) // as an interrupted start leaves it
	if _, third := start(); third.ID == first.ID {
		t.Error("an unfinished course was kept")
	}
}

func TestDemoLeavesRealAccountsAlone(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	w.User(store.RoleAdmin)
	if signIns, err := demo.Start(t.Context(), w.Rules); err == nil {
		t.Errorf("got %v", signIns)
	}
}
