package accounts_test

import (
	"path"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/wiring"
)

func TestOnlyOneFirstRunLinkWorks(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	var links []string
	for range 3 {
		link, err := w.Accounts.SetupLink(t.Context())
		w.Check(err)
		links = append(links, path.Base(link))
	}
	_, err := w.Accounts.Setup(t.Context(), "guess", accounts.NewAccount{Name: "A", Login: "a", Password: coursetest.Password})
	w.Refused(err, fault.NotFound)
	_, err = w.Accounts.Setup(t.Context(), links[0], accounts.NewAccount{Name: "A", Login: "a", Password: "short"})
	w.Refused(err, fault.Invalid)

	var racers sync.WaitGroup
	for i, token := range links {
		racers.Go(func() {
			_, _ = w.Accounts.Setup(t.Context(), token, accounts.NewAccount{Name: "A", Login: "a" + strconv.Itoa(i), Password: coursetest.Password})
		})
	}
	racers.Wait()
	admins, err := w.Store.Admins(t.Context())
	w.Check(err)
	if link, err := w.Accounts.SetupLink(t.Context()); len(admins) != 1 || link != "" || err != nil {
		t.Errorf("%d administrators, and the link %q (%v)", len(admins), link, err)
	}
}

func TestGuessingIsThrottledButNotTheClassroom(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	victim, classmate := w.User(store.RoleStudent), w.User(store.RoleStudent)
	copies := []*wiring.Rules{w.Rules, coursetest.Open(t, w.DatabaseURL, "").Rules}
	var guessers sync.WaitGroup
	var checked atomic.Int32
	for i := range 30 {
		guessers.Go(func() {
			if _, err := copies[i%2].Accounts.SignIn(t.Context(), victim.Login, "guess", "classroom"); fault.Describe(err).Code == fault.Invalid {
				checked.Add(1)
			}
		})
	}
	guessers.Wait()
	if checked.Load() != 10 {
		t.Errorf("%d guesses were checked", checked.Load())
	}
	_, err := w.Accounts.SignIn(t.Context(), victim.Login, coursetest.Password, "classroom")
	w.Refused(err, fault.Throttled)
	_, err = w.Accounts.SignIn(t.Context(), victim.Login, coursetest.Password, "home")
	w.Check(err)

	_, err = w.Store.Pool.Exec(t.Context(), `UPDATE throttles SET tries = 100000 WHERE tries >= 30`)
	w.Check(err)
	for range 5 {
		_, err = w.Accounts.SignIn(t.Context(), " "+strings.ToUpper(classmate.Login), coursetest.Password, "classroom")
		w.Check(err)
	}
	w.Clock.Advance(16 * time.Minute)
	_, err = w.Accounts.SignIn(t.Context(), victim.Login, coursetest.Password, "classroom")
	w.Check(err)
}

func TestSessionsEnd(t *testing.T) {
	t.Parallel()
	w := coursetest.New(t)
	user := w.User(store.RoleTeacher)
	for why, end := range map[string]func(token string){
		"signing out": func(token string) { w.Check(w.Accounts.EndSession(t.Context(), token)) },
		"time":        func(string) { w.Clock.Advance(accounts.SessionLifetime) },
		"a new password": func(string) {
			w.Check(w.Accounts.ChangePassword(t.Context(), user, "home", coursetest.Password, "another password"))
		},
	} {
		token, err := w.Accounts.StartSession(t.Context(), user)
		w.Check(err)
		before, err := w.Accounts.SessionActor(t.Context(), token)
		w.Check(err)
		end(token)
		if after, err := w.Accounts.SessionActor(t.Context(), token); before != user || after.SignedIn() || err != nil {
			t.Errorf("%s: before %v, after %v (%v)", why, before, after, err)
		}
	}
}
