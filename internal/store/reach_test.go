package store_test

import (
	"cmp"
	"testing"
	"time"

	"github.com/korelat/korelat/internal/pgtest"
	"github.com/korelat/korelat/internal/store"
)

// An earlier release linked accounts across teachers, and kept no record of who gave out a slip or listed an address.
func TestUpgradeClosesTheWaysIntoAccountsLinkedAcrossTeachers(t *testing.T) {
	t.Parallel()
	db, ctx := pgtest.Open(t, pgtest.BlankURL(t)), t.Context()
	if err := db.MigrateTo(ctx, 52); err != nil {
		t.Fatal(err)
	}
	_, err := db.Pool.Exec(ctx, `
		INSERT INTO users (role, login, name, email) VALUES
			('teacher', 'a', 'A', ''), ('teacher', 'b', 'B', ''), ('student', 'own', 'Own', 'own'), ('student', 'linked', 'Linked', 'linked');
		INSERT INTO courses (title, time_zone) VALUES ('Of A', 'UTC'), ('Of both', 'UTC');
		INSERT INTO course_teachers VALUES (1, 1), (2, 1), (2, 2);
		INSERT INTO groups (course_id, name) VALUES (1, 'SIM'), (2, 'SIM');
		INSERT INTO enrolments VALUES (2, 2, 3, 1), (1, 1, 4, 1), (2, 2, 4, 2);
		INSERT INTO links SELECT convert_to(login, 'UTF8'), 'slip', id, now() + interval '1 day' FROM users`)
	if err = cmp.Or(err, db.Migrate(ctx)); err != nil {
		t.Fatal(err)
	}
	for login, opens := range map[string]bool{"b": true, "own": true, "linked": false} {
		if _, err := db.Link(ctx, []byte(login), "slip", time.Now()); (err == nil) != opens {
			t.Errorf("the slip of %q: %v", login, err)
		}
	}
	for email, want := range map[string]int{"own": 1, "linked": 0} {
		if err := db.InTx(ctx, func(tx *store.Tx) error {
			found, err := tx.UnclaimedByEmail(ctx, email)
			if len(found) != want {
				t.Errorf("the address %q opens %v", email, found)
			}
			return err
		}); err != nil {
			t.Fatal(err)
		}
	}
}
