package course

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
)

const (
	slipPurpose = "slip"
	// SlipDays is how long a slip can be used.
	SlipDays = 60
	// Codes are typed from paper, so they leave out 0, 1, I and O. Their 60 and 50 bits are too
	// many to guess, so there is no throttle that one student could trip for a whole classroom.
	codeLetters    = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
	slipCodeLength = 12
	joinCodeLength = 10
)

var errBadCode = &Error{Code: Invalid, Key: "join.bad_code"}

// A Slip has a one-time code with which a person chooses the password of their account.
type Slip struct {
	store.User
	Code string
	// ListNumber tells namesakes' slips apart. It is 0 on a single slip.
	ListNumber int
	// NewLogin says that the student's other account stays as it is, for other teachers' courses.
	NewLogin bool
}

func newCode(length int) string {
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

func cleanCode(typed string) string {
	return codeTyping.Replace(strings.ToUpper(strings.ToValidUTF8(strings.TrimSpace(typed), "")))
}

// FormatCode breaks a code into groups that are easy to read out.
func FormatCode(code string) string {
	switch len(code) {
	case slipCodeLength:
		return code[:4] + "-" + code[4:8] + "-" + code[8:]
	case joinCodeLength:
		return code[:5] + "-" + code[5:]
	}
	return code
}

func (s *Service) newSlip(ctx context.Context, q *store.Queries, giver Actor, user store.User) (Slip, error) {
	slip := Slip{User: user, Code: newCode(slipCodeLength)}
	link := store.Link{Purpose: slipPurpose, UserID: &user.ID, ExpiresAt: s.now().Add(SlipDays * 24 * time.Hour), GivenBy: &giver.ID}
	return slip, q.CreateLink(ctx, hashToken(slip.Code), link)
}

// ownAccount returns an account of the student's that opens only the teacher's courses, as whoever gives out
// a slip could use it. If the student's opens others too, the teacher's courses move to a new one.
func ownAccount(ctx context.Context, tx *store.Tx, teacher Actor, student store.User) (store.User, error) {
	reach, err := tx.LockReach(ctx, student.ID, teacher.ID)
	if err != nil || !reach.Beyond {
		return student, err
	}
	if reach.Connected {
		// Their next launch would bring the old account back into the course, with new attempts.
		return student, Fail(Conflict, "slips.connected")
	}
	parted, err := newStudent(ctx, tx.Queries, roster.Student{Name: student.Name, RecordBook: student.RecordBook, Email: student.Email})
	if err != nil {
		return student, err
	}
	return parted, tx.MoveTaughtCourses(ctx, teacher.ID, student.ID, parted.ID)
}

// IssueSlips makes a slip for each student of a group who has no way in. Their earlier slips stay good.
func (s *Service) IssueSlips(ctx context.Context, actor Actor, groupID int64) (slips []Slip, err error) {
	r, err := s.GroupRoster(ctx, actor, groupID)
	if err != nil {
		return nil, err
	}
	list := r.Groups[0]
	err = s.changeGroup(ctx, actor, groupID, func(tx *store.Tx, _ store.Group) error {
		for _, student := range list.Students {
			if !list.WithoutPassword[student.ID] || student.Role != store.RoleStudent {
				continue
			}
			own, err := ownAccount(ctx, tx, actor, student.User)
			if err != nil {
				return err
			}
			slip, err := s.newSlip(ctx, tx.Queries, actor, own)
			if err != nil {
				return err
			}
			slip.ListNumber, slip.NewLogin = student.ListNumber, own.ID != student.ID
			slips = append(slips, slip)
		}
		return nil
	})
	return slips, err
}

// ResetStudent closes every way into a student's work in the actor's courses, and returns a new slip.
func (s *Service) ResetStudent(ctx context.Context, actor Actor, courseID, userID int64) (slip Slip, err error) {
	// A student may need to look at an archived course, so this is allowed there too.
	err = s.changeCourse(ctx, actor, courseID, toRead, func(tx *store.Tx, _ store.Course) error {
		student, err := studentOf(ctx, tx.Queries, courseID, userID)
		if err != nil {
			return err
		}
		if student.GroupID == 0 {
			return errNotFound
		}
		own, err := ownAccount(ctx, tx, actor, student.User)
		if err != nil {
			return err
		}
		slip, err = s.resetPassword(ctx, tx, actor, own)
		slip.NewLogin = own.ID != student.ID
		return err
	})
	return slip, err
}

// resetPassword removes the connected accounts too, or whoever held the account before could keep a way in.
func (s *Service) resetPassword(ctx context.Context, tx *store.Tx, giver Actor, user store.User) (Slip, error) {
	if err := tx.SetPasswordHash(ctx, user.ID, ""); err != nil {
		return Slip{}, err
	}
	if err := tx.DisconnectAll(ctx, user.ID); err != nil {
		return Slip{}, err
	}
	return s.newSlip(ctx, tx.Queries, giver, user)
}

// SlipOwner returns whose slip has the code, and leaves it unused.
func (s *Service) SlipOwner(ctx context.Context, code string) (store.User, error) {
	link, err := s.store.Link(ctx, hashToken(cleanCode(code)), slipPurpose, s.now())
	if err != nil {
		return store.User{}, linkError(err)
	}
	return s.store.User(ctx, *link.UserID)
}

// UseSlip spends a slip on a new password.
func (s *Service) UseSlip(ctx context.Context, code, chosen string) (Actor, error) {
	user, err := s.SlipOwner(ctx, code)
	if err != nil {
		return Actor{}, err
	}
	hash, err := hashPassword(ctx, chosen)
	if err != nil {
		return Actor{}, err
	}
	return Actor{user}, s.store.InTx(ctx, func(tx *store.Tx) error {
		if _, err := tx.UseLink(ctx, hashToken(cleanCode(code)), slipPurpose, s.now()); err != nil {
			return linkError(err)
		}
		return tx.SetPasswordHash(ctx, user.ID, hash)
	})
}
