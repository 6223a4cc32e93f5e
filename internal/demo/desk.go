package demo

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

// A deskStory plays out, on one lab, the cases that reach a teacher's desk. Its tasks are in the students' order.
type deskStory struct {
	*semester
	assignment store.Assignment
	tasks      []tasks.Task
	random     *rand.Rand
}

// The students with a part in the story, by index. They hand in nothing else for its lab.
const (
	asker, overridden = 2, 4
	author, copier    = 6, 6 + groupSize // the same variant, in different groups
	borrower, lender  = 8, 9
	extended          = 10
)

var cast = []int{asker, overridden, author, copier, borrower, extended}

func (d *semester) playDesk(ctx context.Context, a store.Assignment, random *rand.Rand) error {
	story := deskStory{semester: d, assignment: a, random: random}
	for _, student := range d.students {
		task, err := d.taskOf(ctx, a, student)
		if err != nil {
			return err
		}
		story.tasks = append(story.tasks, task)
	}
	for _, scene := range []func(context.Context) error{story.copying, story.secondLooks, story.questions, story.regrade, story.extension} {
		if err := scene(ctx); err != nil {
			return err
		}
	}
	return nil
}

// slip hands in a student's sheet with a slip in one step, and returns the sheet and the submission's id.
func (d deskStory) slip(ctx context.Context, student int, step string) (grader.Sheet, int64, error) {
	sheet := d.tasks[student].Worksheet.Simulate(grader.Simulation{Seed: uint64(student), Mistake: grader.Mistake{Step: step}})
	receipt, err := d.Tasks.Submit(ctx, d.students[student], d.tasks[student].Task.ID, tasks.HandIn{
		Sheet: sheet, ArrivedAt: d.Now().Add(-2 * oneDay),
	})
	return sheet, receipt.ID, err
}

func (d deskStory) copying(ctx context.Context) error {
	original, _, err := d.slip(ctx, author, "K")
	if err != nil {
		return err
	}
	if _, err := d.Tasks.Submit(ctx, d.students[copier], d.tasks[copier].Task.ID, tasks.HandIn{Sheet: original}); err != nil {
		return err
	}
	borrowed := d.tasks[lender].Worksheet.Simulate(grader.Simulation{})
	return d.handIn(ctx, d.students[borrower], d.tasks[borrower], []grader.Sheet{borrowed}, d.random)
}

func (d deskStory) secondLooks(ctx context.Context) error {
	_, waiting, err := d.slip(ctx, asker, "V")
	if err != nil {
		return err
	}
	said := "Змодельований запит: я двічі перерахував поправки й не бачу помилки. Подивіться, будь ласка."
	if err := d.Tasks.AskSecondLook(ctx, d.students[asker], waiting, said); err != nil {
		return err
	}
	_, settled, err := d.slip(ctx, overridden, "M_h")
	if err != nil {
		return err
	}
	said = "Змодельований запит: у зошиті значення правильне, я помилилася, коли його набирала."
	if err := d.Tasks.AskSecondLook(ctx, d.students[overridden], settled, said); err != nil {
		return err
	}
	said = "Змодельований коментар: у зошиті обчислено правильно, крок зараховано."
	if err := d.Review.Override(ctx, d.teacher, settled, "M_h", 1, said); err != nil {
		return err
	}
	_, err = d.Review.AnswerSecondLook(ctx, d.teacher, settled, "Змодельована відповідь: так, це описка. Оцінку виправлено.")
	return err
}

// questionsAndAnswers pairs each question with a simulated student's answer.
var questionsAndAnswers = [][2]string{
	{
		"Як визначити кількість умовних рівнянь у нівелірній мережі?",
		"Вона дорівнює кількості надлишкових вимірів: від кількості ходів віднімають кількість вузлових реперів.",
	},
	{
		"Чому вага перевищення обернено пропорційна довжині ходу?",
		"Похибки на станціях незалежні, тому дисперсія перевищення зростає пропорційно довжині ходу.",
	},
	{
		"Як проконтролювати обчислені поправки?",
		"Підставити їх в умовні рівняння й перевірити, що [pvv] дорівнює −[KW].",
	},
	{
		"Що характеризує середня квадратична похибка одиниці ваги?",
		"Точність виміру, вагу якого прийнято за одиницю.",
	},
}

func (d deskStory) questions(ctx context.Context) error {
	list := store.QuestionList{Rule: store.QuestionsByVariant, PerStudent: 1}
	for _, pair := range questionsAndAnswers {
		list.Questions = append(list.Questions, pair[0])
	}
	if err := d.Review.SetQuestions(ctx, d.teacher, d.assignment.ID, list, 0.1, fault.AnyLoss); err != nil {
		return err
	}
	// The first student is left a question to answer.
	for i := 1; i < len(d.students); i++ {
		written, err := d.Tasks.Written(ctx, d.students[i], d.tasks[i].Task.ID)
		if err != nil {
			return err
		}
		if written.Task.Task.AttemptsUsed == 0 {
			continue
		}
		question := written.Answers[0].Question
		answer := store.Answer{
			Text: "Змодельована відповідь. " + questionsAndAnswers[slices.Index(list.Questions, question)][1], AnsweredAt: new(d.Now()),
		}
		replies := []tasks.Reply{{Position: 1, Question: question, Text: answer.Text}}
		if err := d.Tasks.SaveAnswers(ctx, d.students[i], written.Task.Task.ID, replies, *answer.AnsweredAt); err != nil {
			return err
		}
		if i%7 == 0 {
			continue // left in the queue
		}
		mark := review.AnswerMark{Position: 1, Version: review.AnswerVersion(answer), Credit: 1}
		if err := d.Review.MarkAnswer(ctx, d.teacher, written.Task.Task.ID, mark); err != nil {
			return err
		}
	}
	return nil
}

// regrade does the job's work itself, so that the demonstration is whole whether or not jobs are running.
func (d deskStory) regrade(ctx context.Context) error {
	settings := grader.Settings{Steps: map[string]grader.StepSettings{"V": {Points: new(2.0)}, "H": {Points: new(2.0)}}}
	id, _, err := d.Review.ProposeSettings(ctx, d.teacher, d.assignment.ID, settings)
	if err != nil {
		return err
	}
	finish := func() (err error) {
		for more := true; more && err == nil; {
			more, err = d.Review.AdvanceRegrade(ctx, id)
		}
		return err
	}
	if err := finish(); err != nil {
		return err
	}
	said := "Змодельована причина: поправки й відмітки — головний результат роботи."
	if err := d.Review.ApplyRegrade(ctx, d.teacher, d.assignment.ID, id, said); err != nil {
		return err
	}
	return finish()
}

func (d deskStory) extension(ctx context.Context) error {
	return d.Assignments.Extend(ctx, d.teacher, d.tasks[extended].Task.ID, new(d.assignment.Deadline.AddDate(0, 0, 7)), 0, fault.AnyLoss)
}
