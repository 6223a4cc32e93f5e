package fault

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/korelat/korelat/internal/store"
)

// A Loss is a score that a change would lower. After is nil if none would count.
type Loss struct {
	store.Owner
	Before float64
	After  *float64
	// Grades, such as "B → C", stands for the scores where it is the course's grade that falls.
	Grades string
}

// A Lowering refuses a change until the teacher has seen whose scores it lowers.
type Lowering struct{ Losses []Loss }

// A Consent is a teacher's agreement to one list of losses. The zero Consent agrees to none.
type Consent string

// AnyLoss agrees to whatever a change lowers.
const AnyLoss Consent = "any"

// Consent returns what agrees to these losses, and to no others.
func (l *Lowering) Consent() Consent {
	digest := sha256.New()
	for _, loss := range l.Losses {
		fmt.Fprint(digest, loss.StudentID, loss.TaskID, loss.Before, loss.Grades, " ")
		if loss.After != nil {
			fmt.Fprintln(digest, *loss.After)
		}
	}
	return Consent(fmt.Sprintf("%.12x", digest.Sum(nil)))
}

// Check returns a Lowering unless there are no losses, or they are the ones agreed to.
func (c Consent) Check(losses []Loss) error {
	if lowering := (&Lowering{losses}); len(losses) > 0 && c != AnyLoss && c != lowering.Consent() {
		return lowering
	}
	return nil
}

func (l *Lowering) Error() string { return l.Unwrap().Error() }

// namedLosses is how many students the message names. A page lists them all.
const namedLosses = 5

// Unwrap gives the message.
func (l *Lowering) Unwrap() error {
	var names []string
	for i, loss := range l.Losses {
		if i == namedLosses {
			names = append(names, "…")
			break
		}
		names = append(names, loss.Name)
	}
	return New(Conflict, "lowering.refused", "N", len(l.Losses), "Names", strings.Join(names, ", "))
}
