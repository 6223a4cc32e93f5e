package courses_test

import (
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
)

func TestImportingAgainUpdates(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	const list = "1;Коваль Іван Петрович;00101\n2;Коваль Іван Петрович;00102\n3;Ткач Ольга Ігорівна;00103"
	d.ImportList(list, "")
	before := d.Students()
	if plan := d.ImportList(strings.ToUpper(list), "sim 1"); plan.Count(courses.StudentUnchanged) != 3 {
		t.Errorf("the same list again gives %+v", plan)
	}
	d.ImportList("1;Антонюк Яна;104\n2;Коваль Іван;102\n3;Коваль І. П.;101\n4;Мороз Ольга Ігорівна;103", "")
	d.WantList("SIM-1 1 Антонюк Яна 104; SIM-1 2 Коваль Іван Петрович 00102; SIM-1 3 Коваль Іван Петрович 00101; SIM-1 4 Мороз Ольга Ігорівна 00103")
	if after := d.Students(); after[2].ID != before[0].ID || after[3].ID != before[2].ID {
		t.Error("students got other accounts")
	}
	_, err := d.TryImport("Шевчук Богдан;101", courses.RosterImport{})
	d.Refused(err, fault.Conflict)
}

func TestImportAcrossGroups(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	d.ImportList("Група;ПІБ;Залікова\nА-10;Коваль Іван;\nА-2;Коваль Іван;\nА-2;Ткач Ольга;501\nА-2;Мороз Яна;", "")
	d.ImportList("1. Новак Лев", "А-2")
	d.ImportList("ПІБ;Залікова\nТкач Ольга;501", "А-10")
	d.WantList("А-2 1 Коваль Іван; А-2 3 Мороз Яна; А-2 4 Новак Лев; А-10 1 Коваль Іван; А-10 2 Ткач Ольга 501")
	_, err := d.TryImport("Шевчук Богдан", courses.RosterImport{})
	d.Refused(err, fault.Invalid)

	_, err = d.TryImport("7. Мороз Яна\n8. Коваль Іван\n9. Зайвий Рядок", courses.RosterImport{Group: "А-2", Skip: []int{1, 2}, RemoveAbsent: true})
	d.Check(err)
	d.WantList("А-2 1 Коваль Іван; А-2 7 Мороз Яна; А-10 1 Коваль Іван; А-10 2 Ткач Ольга 501")
}

func TestRemovedStudentComesBackWithTheirWork(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	d.ImportList("Коваль Іван\nТкач Ольга", "")
	a, student := d.Assign(d.Taught, "levelling"), access.Actor{User: d.Students()[0].User}
	task := d.Task(student, a)
	d.Submit(student, task, task.Worksheet.Key())
	d.Check(d.Courses.RemoveStudent(t.Context(), d.Taught.Teacher, d.Taught.Course.ID, student.ID))
	_, err := d.Tasks.Task(t.Context(), student, task.Task.ID)
	d.Refused(err, fault.NotFound)
	if plan := d.ImportList("Коваль Іван\nТкач Ольга", ""); plan.Count(courses.StudentRestored) != 1 || d.Task(student, a).Task.AttemptsUsed != 1 {
		t.Errorf("got %+v", plan)
	}
}

func TestOneLoginAcrossATeachersOwnCourses(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	d.ImportList("Коваль Іван;00101\nТкач Ольга;00102", "")
	second, stranger := d, coursetest.Desk{World: d.World, Taught: d.Class(0)}
	var err error
	second.Taught.Course, err = d.Courses.Create(t.Context(), d.Taught.Teacher, "Spring", "")
	d.Check(err)
	second.ImportList("Коваль Іван;00101\nМороз Яна;00102", "B")
	stranger.ImportList("Коваль Іван;00101", "")
	first := d.Students()
	if got := second.Students(); got[0].ID != first[0].ID || got[1].ID == first[1].ID || stranger.Students()[0].ID == first[0].ID {
		t.Errorf("accounts are linked wrongly: %+v", got)
	}
}

func TestImportsAtOnceDuplicateNobody(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	var clicks sync.WaitGroup
	for range 4 {
		clicks.Go(func() {
			if _, err := d.TryImport("Коваль Іван\nКоваль Іван", courses.RosterImport{Group: "B"}); err != nil {
				t.Error(err)
			}
		})
	}
	clicks.Wait()
	d.WantList("B 1 Коваль Іван; B 2 Коваль Іван")
}

func TestNamesSortInUkrainianOrder(t *testing.T) {
	t.Parallel()
	d := coursetest.NewDesk(t)
	want := strings.Fields("Гнатюк Гуць Ґалаган Дем'янюк Демʼяр Ємець Жук Ирод Іщук Їжак Йовенко Коваль Ковальчук Юхим Яр")
	var shuffled []string
	for i := range want {
		shuffled = append(shuffled, want[i*7%len(want)]+" Ян")
	}
	d.ImportList(strings.Join(shuffled, "\n"), "")
	d.Check(d.Courses.RenumberGroup(t.Context(), d.Taught.Teacher, d.Taught.Group.ID))
	for i, student := range d.Students() {
		if student.Name != want[i]+" Ян" || student.ListNumber != i+1 {
			t.Errorf("place %d has %d %s, want %s", i+1, student.ListNumber, student.Name, want[i])
		}
	}
}

func TestSlipsWorkOnce(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	d.ImportList("Щербак Юлія\nЮщенко Ян", "")
	issue := func() []accounts.Slip {
		slips, err := d.Courses.IssueSlips(ctx, d.Taught.Teacher, d.Taught.Group.ID)
		d.Check(err)
		return slips
	}
	slips, reprinted := issue(), issue()
	if !strings.HasPrefix(slips[0].Login, "shcherbak") || !strings.HasPrefix(slips[1].Login, "yushchenko") {
		t.Errorf("the logins are %+v", slips)
	}
	_, err := d.Accounts.UseSlip(ctx, slips[0].Code, "short")
	d.Refused(err, fault.Invalid)
	student, err := d.Accounts.UseSlip(ctx, " "+strings.ToLower(accounts.FormatCode(slips[0].Code)), coursetest.Password)
	d.Check(err)
	for _, spent := range []string{slips[0].Code, reprinted[0].Code} {
		_, err = d.Accounts.UseSlip(ctx, spent, "another password")
		d.Refused(err, fault.NotFound)
	}
	if left := issue(); len(left) != 1 {
		t.Errorf("slips are issued for %+v", left)
	}

	session, err := d.Accounts.StartSession(ctx, student)
	d.Check(err)
	reset, err := d.Courses.ResetStudent(ctx, d.Taught.Teacher, d.Taught.Course.ID, student.ID)
	d.Check(err)
	_, err = d.Accounts.SignIn(ctx, student.Login, coursetest.Password, "here")
	d.Refused(err, fault.Invalid)
	if actor, _ := d.Accounts.SessionActor(ctx, session); actor.SignedIn() {
		t.Error("a session outlived the reset")
	}
	_, err = d.Accounts.SlipOwner(ctx, reset.Code)
	d.Check(err)
	d.Clock.Advance((accounts.SlipDays*24 + 1) * time.Hour)
	_, err = d.Accounts.SlipOwner(ctx, reset.Code)
	d.Refused(err, fault.NotFound)

	other := d.Class(1)
	for _, id := range []int64{other.Students[0].ID, other.Teacher.ID} {
		_, err = d.Courses.ResetStudent(ctx, d.Taught.Teacher, d.Taught.Course.ID, id)
		d.Refused(err, fault.NotFound)
	}
}

func TestJoiningByCode(t *testing.T) {
	t.Parallel()
	d, ctx := coursetest.NewDesk(t), t.Context()
	d.ImportList("Коваль Іван Петрович;00101", "")
	a := d.Assign(d.Taught, "levelling")
	join := func(code, name, login, book string) (access.Actor, error) {
		return d.Courses.JoinAsNew(ctx, code, accounts.NewAccount{Name: name, Login: login, Password: coursetest.Password}, book)
	}
	_, err := join("", "Ткач Ольга", "tkach", "")
	d.Refused(err, fault.Invalid)
	d.Check(d.Courses.SetJoining(ctx, d.Taught.Teacher, d.Taught.Group.ID, true))
	group, err := d.Store.Group(ctx, d.Taught.Group.ID)
	d.Check(err)

	_, err = join(group.JoinCode, "коваль іван", "koval", "")
	d.Refused(err, fault.Conflict)
	namesake, err := join(group.JoinCode, "Коваль Іван Петрович", "koval", "00102")
	d.Check(err)
	d.Check(d.Courses.Join(ctx, namesake, group.JoinCode))
	enrolledElsewhere := d.Class(1).Students[0]
	d.Check(d.Courses.Join(ctx, enrolledElsewhere, accounts.FormatCode(group.JoinCode)))
	if got := d.Task(namesake, a).Task.VariantID + d.Task(enrolledElsewhere, a).Task.VariantID; got != "23" {
		t.Errorf("the newcomers' variants are %s", got)
	}
	d.Check(d.Courses.RemoveStudent(ctx, d.Taught.Teacher, d.Taught.Course.ID, namesake.ID))
	d.Refused(d.Courses.Join(ctx, namesake, group.JoinCode), fault.Conflict)
	d.Check(d.Courses.SetJoining(ctx, d.Taught.Teacher, group.ID, false))
	_, err = join(group.JoinCode, "Ткач Ольга", "tkach", "")
	d.Refused(err, fault.Invalid)
}
