package accounts

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/store"
)

const (
	slipPurpose = "slip"
	// SlipDays is how long a slip can be used.
	SlipDays = 60
	// Codes are typed from paper, so they leave out 0, 1, I and O. Their 60 and 50 bits are too
	// many to guess, so there is no throttle that one student could trip for a whole classroom.
	codeLetters = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
)

// The lengths tell the two kinds of code apart.
const (
	SlipCodeLength = 12
	JoinCodeLength = 10
)

// ErrBadCode is the error for a typed code that opens nothing.
var ErrBadCode = &fault.Error{Code: fault.Invalid, Key: "join.bad_code"}

// A Slip has a one-time code with which a person chooses the password of their account.
type Slip struct {
	store.User
	Code string
	// ListNumber tells namesakes' slips apart. It is 0 on a single slip.
	ListNumber int
	// NewLogin says that the student's other account stays as it is, for other teachers' courses.
	NewLogin bool
}

// NewCode returns a random code to be typed from paper.
func NewCode(length int) string {
	code := make([]byte, length)
	_, _ = rand.Read(code) // it never fails
	for i, b := range code {
		code[i] = codeLetters[int(b)%len(codeLetters)]
	}
	return string(code)
}

// codeTyping forgives spaces, dashes and the Cyrillic letters that look like a code's.
var codeTyping = strings.NewReplacer(" ", "", "-", "", "–", "", "А", "A", "В", "B", "С", "C", "Е", "E", "Н", "H",
	"К", "K", "М", "M", "Р", "P", "Т", "T", "Х", "X", "У", "Y")

// CleanCode returns a typed code as it is stored.
func CleanCode(typed string) string {
	return codeTyping.Replace(strings.ToUpper(strings.ToValidUTF8(strings.TrimSpace(typed), "")))
}

// FormatCode breaks a code into groups that are easy to read out.
func FormatCode(code string) string {
	switch len(code) {
	case SlipCodeLength:
		return code[:4] + "-" + code[4:8] + "-" + code[8:]
	case JoinCodeLength:
		return code[:5] + "-" + code[5:]
	}
	return code
}

// NewSlip makes a slip, which works while its giver teaches all of the account's courses.
func (s *Service) NewSlip(ctx context.Context, q *store.Queries, giver access.Actor, user store.User) (Slip, error) {
	slip := Slip{User: user, Code: NewCode(SlipCodeLength)}
	link := store.Link{Purpose: slipPurpose, UserID: &user.ID, ExpiresAt: s.now().Add(SlipDays * 24 * time.Hour), GivenBy: &giver.ID}
	return slip, q.CreateLink(ctx, hashToken(slip.Code), link)
}

// ResetPassword removes the connected accounts too, or whoever held the account before could keep a way in.
func (s *Service) ResetPassword(ctx context.Context, tx *store.Tx, giver access.Actor, user store.User) (Slip, error) {
	if err := tx.SetPasswordHash(ctx, user.ID, ""); err != nil {
		return Slip{}, err
	}
	if err := tx.DisconnectAll(ctx, user.ID); err != nil {
		return Slip{}, err
	}
	return s.NewSlip(ctx, tx.Queries, giver, user)
}

// SlipOwner returns whose slip has the code, and leaves it unused.
func (s *Service) SlipOwner(ctx context.Context, code string) (store.User, error) {
	link, err := s.store.Link(ctx, hashToken(CleanCode(code)), slipPurpose, s.now())
	if err != nil {
		return store.User{}, linkError(err)
	}
	return s.store.User(ctx, *link.UserID)
}

// UseSlip spends a slip on a new password.
func (s *Service) UseSlip(ctx context.Context, code, chosen string) (access.Actor, error) {
	user, err := s.SlipOwner(ctx, code)
	if err != nil {
		return access.Actor{}, err
	}
	hash, err := hashPassword(ctx, chosen)
	if err != nil {
		return access.Actor{}, err
	}
	return access.Actor{User: user}, s.store.InTx(ctx, func(tx *store.Tx) error {
		if _, err := tx.UseLink(ctx, hashToken(CleanCode(code)), slipPurpose, s.now()); err != nil {
			return linkError(err)
		}
		return tx.SetPasswordHash(ctx, user.ID, hash)
	})
}
