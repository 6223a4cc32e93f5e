// Package password hashes passwords with Argon2id, a few at a time.
// It imports nothing of ours.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// The costs are OWASP's minimum for Argon2id.
const (
	memoryKiB = 19 << 10
	passes    = 2
	saltBytes = 16
	keyBytes  = 32
	costs     = "$argon2id$v=19$m=%d,t=%d,p=1$"
)

// slots bound the memory that a burst of sign-ins can take; the rest wait their turn.
var slots = make(chan struct{}, 2)

var encoding = base64.RawStdEncoding

// Hash returns a salted hash in the PHC string format.
func Hash(ctx context.Context, password string) (string, error) {
	salt := make([]byte, saltBytes)
	rand.Read(salt)
	key, err := derive(ctx, password, salt, memoryKiB, passes)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf(costs, memoryKiB, passes) + encoding.EncodeToString(salt) + "$" + encoding.EncodeToString(key), nil
}

// Matches checks a password. An empty or malformed hash matches nothing, but
// takes as long, so that the time of a reply does not tell which logins exist.
func Matches(ctx context.Context, password, hash string) (bool, error) {
	memory, rounds, salt, want, ok := parse(hash)
	if !ok {
		memory, rounds = memoryKiB, passes
	}
	key, err := derive(ctx, password, salt, memory, rounds)
	return ok && err == nil && subtle.ConstantTimeCompare(key, want) == 1, err
}

func parse(hash string) (memory, rounds uint32, salt, key []byte, ok bool) {
	parts := strings.Split(hash, "$")
	if _, err := fmt.Sscanf(hash, costs, &memory, &rounds); err != nil || len(parts) != 6 || rounds == 0 {
		return 0, 0, nil, nil, false
	}
	salt, saltErr := encoding.DecodeString(parts[4])
	key, keyErr := encoding.DecodeString(parts[5])
	return memory, rounds, salt, key, saltErr == nil && keyErr == nil
}

func derive(ctx context.Context, password string, salt []byte, memory, rounds uint32) ([]byte, error) {
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	// Keyboards differ in whether й and ї are one code point or two.
	return argon2.IDKey([]byte(norm.NFC.String(password)), salt, rounds, memory, 1, keyBytes), nil
}
