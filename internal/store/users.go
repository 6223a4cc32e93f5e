package store

import (
	"context"
	"time"
)

// A Role is what kind of account a user has.
type Role string

// The roles. An admin is a teacher who also runs the server.
const (
	RoleAdmin   Role = "admin"
	RoleTeacher Role = "teacher"
	RoleStudent Role = "student"
)

// A User is an account. Its password's hash is read apart, so that no page can show it.
type User struct {
	ID         int64
	Role       Role
	Login      string
	Name       string
	RecordBook string
	Email      string
}

const userColumns = `u.id, u.role, u.login, u.name, u.record_book, u.email`

// CreateUser adds an account, with no password if the hash is empty. A login that
// is taken gives ErrNotFound, and leaves the transaction fit for another try.
func (q *Queries) CreateUser(ctx context.Context, user User, passwordHash string) (User, error) {
	return one[User](ctx, q, `
		INSERT INTO users AS u (role, login, name, record_book, email, password_hash) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (login) DO NOTHING RETURNING `+userColumns,
		user.Role, user.Login, user.Name, user.RecordBook, user.Email, passwordHash)
}

// User finds an account by its id.
func (q *Queries) User(ctx context.Context, id int64) (User, error) {
	return one[User](ctx, q, `SELECT `+userColumns+` FROM users u WHERE id = $1`, id)
}

// UserByLogin finds an account by its folded login.
func (q *Queries) UserByLogin(ctx context.Context, login string) (User, error) {
	return one[User](ctx, q, `SELECT `+userColumns+` FROM users u WHERE login = $1`, login)
}

// Admins lists the administrators, the first one first.
func (q *Queries) Admins(ctx context.Context) ([]User, error) {
	return all[User](ctx, q, `SELECT `+userColumns+` FROM users u WHERE role = 'admin' ORDER BY id`)
}

// PasswordHash is empty for an account with no password.
func (q *Queries) PasswordHash(ctx context.Context, userID int64) (string, error) {
	return value[string](ctx, q, `SELECT password_hash FROM users WHERE id = $1`, userID)
}

// SetPasswordHash changes a password, and ends the user's sessions, one-time links and API tokens.
func (q *Queries) SetPasswordHash(ctx context.Context, userID int64, hash string) error {
	return q.execOne(ctx, `
		WITH ended AS (DELETE FROM sessions WHERE user_id = $1), spent AS (DELETE FROM links WHERE user_id = $1),
		     revoked AS (DELETE FROM api_tokens WHERE user_id = $1)
		UPDATE users SET password_hash = $2 WHERE id = $1`, userID, hash)
}

// CreateSession records a sign-in.
func (q *Queries) CreateSession(ctx context.Context, tokenHash []byte, userID int64, expires time.Time) error {
	return q.exec(ctx, `INSERT INTO sessions (token_hash, user_id, expires_at) VALUES ($1, $2, $3)`, tokenHash, userID, expires)
}

// SessionUser finds who a live session belongs to.
func (q *Queries) SessionUser(ctx context.Context, tokenHash []byte, now time.Time) (User, error) {
	return q.sessions.do(ctx, sessionLookup{tokenHash, now}, q.batched().sessionUsers)
}

type sessionLookup struct {
	tokenHash []byte
	now       time.Time
}

// OFFSET 0 keeps it to one index look-up a row, however small the tables were when it was planned.
var sessionUsersQuery = `
	SELECT given.n, found.* FROM` + givenRows("token_hash bytea", "now timestamptz") + `, LATERAL (
		SELECT ` + userColumns + ` FROM sessions s JOIN users u ON u.id = s.user_id
		WHERE s.token_hash = given.token_hash AND s.expires_at > given.now OFFSET 0
	) AS found`

func (q *Queries) sessionUsers(ctx context.Context, lookups []sessionLookup) (map[int]User, error) {
	hashes, times := make([][]byte, len(lookups)), make([]time.Time, len(lookups))
	for i, lookup := range lookups {
		hashes[i], times[i] = lookup.tokenHash, lookup.now
	}
	rows, err := all[struct {
		N int
		User
	}](ctx, q, sessionUsersQuery, hashes, times)
	users := make(map[int]User, len(rows))
	for _, row := range rows {
		users[row.N-1] = row.User
	}
	return users, err
}

// DeleteSession ends a session, if it exists.
func (q *Queries) DeleteSession(ctx context.Context, tokenHash []byte) error {
	return q.exec(ctx, `DELETE FROM sessions WHERE token_hash = $1`, tokenHash)
}

// A Link is a one-time link. UserID is nil if it is to create an account.
type Link struct {
	Purpose   string
	UserID    *int64
	ExpiresAt time.Time
	// GivenBy is the teacher who gave out a slip. It is live only while they teach all of its account's courses.
	GivenBy *int64
}

var liveLink = ` l.token_hash = $1 AND l.purpose = $2 AND l.expires_at > $3 AND NOT` + beyond("l.user_id", "l.given_by")

// CreateLink records a one-time link.
func (q *Queries) CreateLink(ctx context.Context, tokenHash []byte, link Link) error {
	return q.exec(ctx, `INSERT INTO links (token_hash, purpose, user_id, expires_at, given_by) VALUES ($1, $2, $3, $4, $5)`,
		tokenHash, link.Purpose, link.UserID, link.ExpiresAt, link.GivenBy)
}

// Link finds a live link and leaves it unused.
func (q *Queries) Link(ctx context.Context, tokenHash []byte, purpose string, now time.Time) (Link, error) {
	return one[Link](ctx, q, `SELECT purpose, user_id, expires_at, given_by FROM links l WHERE`+liveLink, tokenHash, purpose, now)
}

// UseLink finds a live link and spends it.
func (q *Queries) UseLink(ctx context.Context, tokenHash []byte, purpose string, now time.Time) (Link, error) {
	return one[Link](ctx, q, `DELETE FROM links l WHERE`+liveLink+`RETURNING purpose, user_id, expires_at, given_by`, tokenHash, purpose, now)
}

// LockUsers makes other transactions that add accounts wait for this one.
func (tx *Tx) LockUsers(ctx context.Context) error {
	return tx.exec(ctx, `LOCK TABLE users IN SHARE ROW EXCLUSIVE MODE`)
}

// CountTry adds a try to a throttle and returns how many there have been since it last reset.
func (q *Queries) CountTry(ctx context.Context, keyHash []byte, now time.Time, window time.Duration) (int, error) {
	return value[int](ctx, q, `
		INSERT INTO throttles AS t (key_hash, tries, resets_at) VALUES ($1, 1, $3)
		ON CONFLICT (key_hash) DO UPDATE SET
			tries = CASE WHEN t.resets_at > $2 THEN t.tries + 1 ELSE 1 END,
			resets_at = CASE WHEN t.resets_at > $2 THEN t.resets_at ELSE $3 END
		RETURNING tries`, keyHash, now, now.Add(window))
}

// UncountTry takes back a try that turned out well.
func (q *Queries) UncountTry(ctx context.Context, keyHash []byte) error {
	return q.exec(ctx, `UPDATE throttles SET tries = tries - 1 WHERE key_hash = $1 AND tries > 0`, keyHash)
}

// DeleteExpired forgets sessions, links and throttles that have run out.
func (q *Queries) DeleteExpired(ctx context.Context, now time.Time) error {
	return q.exec(ctx, `
		WITH s AS (DELETE FROM sessions WHERE expires_at <= $1), l AS (DELETE FROM links WHERE expires_at <= $1)
		DELETE FROM throttles WHERE resets_at <= $1`, now)
}

// An APIToken is what is known of a token. The token itself is stored only as a hash.
type APIToken struct {
	ID        int64
	Name      string
	ExpiresAt time.Time
	UsedAt    *time.Time
}

// CreateAPIToken records a token.
func (q *Queries) CreateAPIToken(ctx context.Context, tokenHash []byte, userID int64, name string, expires time.Time) error {
	return q.exec(ctx, `INSERT INTO api_tokens (token_hash, user_id, name, expires_at) VALUES ($1, $2, $3, $4)`,
		tokenHash, userID, name, expires)
}

// APITokens lists a user's tokens, the newest first.
func (q *Queries) APITokens(ctx context.Context, userID int64) ([]APIToken, error) {
	return all[APIToken](ctx, q, `SELECT id, name, expires_at, used_at FROM api_tokens WHERE user_id = $1 ORDER BY id DESC`, userID)
}

// DeleteAPIToken revokes one of a user's tokens.
func (q *Queries) DeleteAPIToken(ctx context.Context, userID, id int64) error {
	return q.execOne(ctx, `DELETE FROM api_tokens WHERE id = $1 AND user_id = $2`, id, userID)
}

// APITokenUser finds who a live token belongs to, and notes its use.
func (q *Queries) APITokenUser(ctx context.Context, tokenHash []byte, now time.Time) (User, error) {
	return one[User](ctx, q, `
		WITH used AS (
			UPDATE api_tokens SET used_at = $2
			WHERE token_hash = $1 AND expires_at > $2 AND (used_at IS NULL OR used_at < $2::timestamptz - interval '1 hour')
		)
		SELECT `+userColumns+` FROM api_tokens k JOIN users u ON u.id = k.user_id
		WHERE k.token_hash = $1 AND k.expires_at > $2`, tokenHash, now)
}
