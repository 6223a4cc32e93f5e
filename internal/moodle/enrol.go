package moodle

import (
	"context"
	"crypto/rand"
	"strings"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/lti"
	"github.com/korelat/korelat/internal/roster"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

// createPlatformUser makes an account that only the identity opens. The address is kept for
// Moodle's gradebook import; it opens nothing, as the account is claimed from the start.
func createPlatformUser(ctx context.Context, tx *store.Tx, identity store.Identity, role store.Role, person lti.Person) (store.User, error) {
	listed := roster.Student{Name: personName(person, lti.Text(identity.Subject)), Email: personEmail(person)}
	var user store.User
	var err error
	if role == store.RoleStudent {
		user, err = accounts.NewStudent(ctx, tx.Queries, listed)
	} else {
		login := roster.LoginStem(listed.Name) + "." + strings.ToLower(rand.Text()[:6])
		user, err = accounts.CreateUser(ctx, tx.Queries, store.User{Role: role, Login: login, Name: listed.Name, Email: listed.Email}, "")
	}
	if err != nil {
		return user, err
	}
	return user, accounts.Connect(ctx, tx.Queries, identity, user.ID)
}

func personEmail(person lti.Person) string {
	if address, valid := roster.CleanEmail(person.Email); valid && len(address) <= tidy.MaxName {
		return address
	}
	return ""
}

// changeTie runs work while no other transaction admits the platform's users or changes the course's list.
func (s *Service) changeTie(ctx context.Context, tie store.Context, work func(*store.Tx) error) error {
	return s.store.InTx(ctx, func(tx *store.Tx) error {
		if err := tx.LockPlatform(ctx, tie.PlatformID); err != nil {
			return err
		}
		if err := tx.LockCourse(ctx, tie.CourseID); err != nil {
			return err
		}
		return work(tx)
	})
}

// welcome records a context's learners, enrols those who are not yet in its course, and queues
// the scores that can now be sent. A student whom the teacher has put in another group stays there.
func (s *Service) welcome(ctx context.Context, tx *store.Tx, tie store.Context, members []store.Member) error {
	var newcomers []int64
	for _, member := range members {
		if err := tx.SaveMember(ctx, tie.ID, member); err != nil {
			return err
		}
		if member.UserID == nil {
			continue
		}
		enrolled, err := store.Optional(tx.Student(ctx, tie.CourseID, *member.UserID))
		if err != nil {
			return err
		}
		if enrolled.ID == 0 {
			newcomers = append(newcomers, *member.UserID)
		}
	}
	if len(newcomers) > 0 {
		if err := s.enrolNewcomers(ctx, tx, tie, newcomers); err != nil {
			return err
		}
	}
	return s.outbox.queueMissedScores(ctx, tx, tie.ID)
}

func (s *Service) enrolNewcomers(ctx context.Context, tx *store.Tx, tie store.Context, userIDs []int64) error {
	course, err := tx.Course(ctx, tie.CourseID)
	if err != nil {
		return err
	}
	if course.Archived {
		return fault.ErrArchived
	}
	groupID, err := newcomersGroup(ctx, tx, tie)
	if err != nil {
		return err
	}
	for _, id := range userIDs {
		if err := tx.Enrol(ctx, groupID, id, 0); err != nil {
			return err
		}
	}
	return s.assignments.HandOutToGroup(ctx, tx, groupID)
}

// newcomersGroup returns a context's group. If the teacher has deleted it, it makes another, with the activities' labs.
func newcomersGroup(ctx context.Context, tx *store.Tx, tie store.Context) (int64, error) {
	if tie.GroupID != nil {
		return *tie.GroupID, nil
	}
	group, err := courses.GroupNamed(ctx, tx, tie.CourseID, tie.Title)
	if err != nil {
		return 0, err
	}
	activities, err := tx.Activities(ctx, tie.ID)
	if err != nil {
		return 0, err
	}
	for _, activity := range activities {
		if err := tx.AddAssignmentGroups(ctx, activity.AssignmentID, group.ID); err != nil {
			return 0, err
		}
	}
	return group.ID, tx.SetContextGroup(ctx, tie.ID, group.ID)
}
