package tasks_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/solved"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/variants"
)

func TestExampleAndPracticeGiveAwayNoAssignedKey(t *testing.T) {
	w := coursetest.New(t)
	class := w.Class(1)
	student := class.Students[0]
	for _, lab := range grader.Labs() {
		task := w.Task(student, w.Assign(class, lab.ID))
		example, err := w.Tasks.Example(t.Context(), student, task.Task.ID)
		w.Check(err)
		first, err := w.Tasks.Practice(t.Context(), student, task.Task.ID, 1)
		w.Check(err)
		second, err := w.Tasks.Practice(t.Context(), student, task.Task.ID, 2)
		w.Check(err)
		again, err := w.Tasks.Practice(t.Context(), student, task.Task.ID, 1)
		w.Check(err)
		if !reflect.DeepEqual(first.Worksheet.Data(), again.Worksheet.Data()) || reflect.DeepEqual(first.Worksheet.Data(), second.Worksheet.Data()) {
			t.Errorf("%s: a round of practice must repeat, and the next must differ", lab.ID)
		}
		for _, open := range []tasks.Rehearsal{example, first, second} {
			if score := task.Worksheet.Mark(open.Worksheet.Key(), grader.Settings{CarriedCredit: new(0.0)}, nil).Score; score >= 0.7 {
				t.Errorf("%s: an open solution earns %g", lab.ID, score)
			}
		}
	}
}

func TestExampleIsTheFirstHarmlessSpareOrTheLeastRevealing(t *testing.T) {
	w := coursetest.New(t)
	class := w.Class(1)
	student, spares := class.Students[0], solved.New(w.Store, time.Now, nil)
	for _, lab := range grader.Labs() {
		task := w.Task(student, w.Assign(class, lab.ID))
		earns := func(open *grader.Worksheet) float64 {
			result, err := task.Worksheet.MarkAloneContext(t.Context(), open.Key(), grader.Settings{CarriedCredit: new(0.0)})
			w.Check(err)
			return result.Score
		}
		example, err := w.Tasks.Example(t.Context(), student, task.Task.ID)
		w.Check(err)
		shown := earns(example.Worksheet)
		t.Logf("%s: %.2f", lab.ID, shown)
		for i := 0; i < 8 && shown > 0.3; i++ {
			spare, err := spares.Spare(task.Lab, solved.ForExample, i)
			w.Check(err)
			if earns(spare) < shown {
				t.Errorf("%s: the example earns %g, and spare %d only %g", lab.ID, shown, i, earns(spare))
			}
		}
	}
}

func TestExampleIsReplacedWhenAClassmateHasItsData(t *testing.T) {
	w := coursetest.New(t)
	class := w.Class(1)
	student := class.Students[0]
	for _, assigned := range []bool{false, true} {
		task := w.Task(student, w.Assign(class, "triangulation"))
		if assigned {
			data := task.Lab.Example()
			data.ID, data.Rows = "61", [][]string{slices.Clone(data.Rows[0])}
			data.Rows[0][0] += "0"
			w.Check(w.Store.CreateTask(t.Context(), store.Task{AssignmentID: task.Assignment.ID, StudentID: w.User(store.RoleStudent).ID}, data))
		}
		example, err := w.Tasks.Example(t.Context(), student, task.Task.ID)
		w.Check(err)
		if id := example.Worksheet.Variant().ID; (id == variants.ExampleID) == assigned {
			t.Errorf("the example's data are assigned: %t; the example shown is %s", assigned, id)
		}
	}
}

func TestPracticeDoesNotRecogniseTheStudentsOwnAnswers(t *testing.T) {
	w := coursetest.New(t)
	class := w.Class(1)
	task := w.Task(class.Students[0], w.Assign(class, "levelling"))
	practice, err := w.Tasks.Practice(t.Context(), class.Students[0], task.Task.ID, 1)
	w.Check(err)
	mark, err := w.Tasks.Rehearse(t.Context(), class.Students[0], practice, task.Worksheet.Key())
	w.Check(err)
	if strings.Contains(fmt.Sprint(mark.Result), "other-variant") {
		t.Errorf("practice confirms the assigned variant's key: %v", mark.Result)
	}
}

func TestDraftKeepsTheLaterEditOfEachCell(t *testing.T) {
	w := coursetest.New(t)
	class := w.Class(2)
	student := class.Students[0]
	task := w.Task(student, w.Assign(class, "levelling"))
	var tabs sync.WaitGroup
	for i := range 6 {
		tabs.Go(func() {
			edit := store.Edit{Text: fmt.Sprint(i), At: int64(i + 1)}
			if _, err := w.Tasks.SaveDraft(t.Context(), student, task, store.Draft{"r.0.0": edit, tasks.CellName("V", i, 0): edit}); err != nil {
				t.Error(err)
			}
		})
	}
	tabs.Wait()
	work, err := w.Tasks.SaveDraft(t.Context(), student, task, store.Draft{"r.9.9": {Text: "1"}, "mu.0.0": {Text: strings.Repeat("\x00я", 999)}})
	w.Check(err)
	if len(work.Cells) != 8 || work.Cells["r.0.0"].Text != "5" || work.Cells["mu.0.0"].Text != strings.Repeat("\x00я", 100) {
		t.Errorf("the draft is %v", work.Cells)
	}
	for _, other := range []access.Actor{class.Teacher, class.Students[1]} {
		_, err = w.Tasks.SaveDraft(t.Context(), other, task, store.Draft{"r.0.0": {Text: "1"}})
		w.Refused(err, fault.Forbidden)
	}
}
