package store

import (
	"context"
	"time"

	"github.com/korelat/korelat/internal/lti"
)

// A Platform is a registered learning platform.
type Platform struct {
	ID int64
	lti.Platform
	CreatesTeachers bool
}

const platformColumns = `p.id, p.issuer, p.client_id, p.deployments, p.auth_url, p.token_url, p.keys_url, p.creates_teachers`

// SavePlatform adds a platform, or replaces the one with its issuer and client id.
func (q *Queries) SavePlatform(ctx context.Context, p Platform) error {
	return q.exec(ctx, `
		INSERT INTO lti_platforms (issuer, client_id, deployments, auth_url, token_url, keys_url, creates_teachers)
		VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (issuer, client_id) DO UPDATE
		SET (deployments, auth_url, token_url, keys_url, creates_teachers) = ($3, $4, $5, $6, $7)`,
		p.Issuer, p.ClientID, p.Deployments, p.AuthURL, p.TokenURL, p.KeysURL, p.CreatesTeachers)
}

// Platforms lists the platforms in the order they were registered.
func (q *Queries) Platforms(ctx context.Context) ([]Platform, error) {
	return all[Platform](ctx, q, `SELECT `+platformColumns+` FROM lti_platforms p ORDER BY id`)
}

// Platform finds a platform by its id.
func (q *Queries) Platform(ctx context.Context, id int64) (Platform, error) {
	return one[Platform](ctx, q, `SELECT `+platformColumns+` FROM lti_platforms p WHERE id = $1`, id)
}

// LockPlatform makes other transactions that admit a platform's users wait for this one.
func (tx *Tx) LockPlatform(ctx context.Context, id int64) error {
	return tx.execOne(ctx, `SELECT FROM lti_platforms WHERE id = $1 FOR NO KEY UPDATE`, id)
}

// DeletePlatform forgets a platform and its ties to courses. Accounts and work stay.
func (q *Queries) DeletePlatform(ctx context.Context, id int64) error {
	return q.execOne(ctx, `DELETE FROM lti_platforms WHERE id = $1`, id)
}

// A SigningKey is one of the tool's private keys.
type SigningKey struct {
	Key       lti.Key
	CreatedAt time.Time
}

// SigningKeys lists the keys, the newest first.
func (q *Queries) SigningKeys(ctx context.Context) ([]SigningKey, error) {
	return all[SigningKey](ctx, q, `SELECT private_key, created_at FROM lti_keys ORDER BY id DESC`)
}

// AddSigningKey adds the key that signs from now on.
func (q *Queries) AddSigningKey(ctx context.Context, key SigningKey) error {
	return q.exec(ctx, `INSERT INTO lti_keys (private_key, created_at) VALUES ($1, $2)`, key.Key, key.CreatedAt)
}

// DeleteSigningKeys forgets the keys that had been replaced by a moment.
func (q *Queries) DeleteSigningKeys(ctx context.Context, replacedBy time.Time) error {
	return q.exec(ctx, `DELETE FROM lti_keys WHERE id < (SELECT max(id) FROM lti_keys WHERE created_at <= $1)`, replacedBy)
}

// HasPlatform reports whether any platform is registered.
func (q *Queries) HasPlatform(ctx context.Context) (bool, error) {
	return value[bool](ctx, q, `SELECT EXISTS (SELECT FROM lti_platforms)`)
}
