package web

import (
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
)

func (s *server) writtenRoutes(r routers) {
	r.teacher.get("/assignments/:assignment/questions", questionsScreen.show(s))
	r.teacher.post("/assignments/:assignment/questions", s.setQuestions, proseBodyLimit)
	r.user.get("/tasks/:task/written", writtenScreen.show(s))
	r.student.post("/tasks/:task/written", s.saveAnswers, proseBodyLimit)
	r.teacher.post("/tasks/:task/written/mark", s.markAnswer)
}

type questionsPage struct {
	review.QuestionBank
	// Text is the list, numbered. The numbers are dropped again when it is saved.
	Text string
}

var questionsScreen = screen[questionsPage]{"review/questions", func(s *server, c echo.Context) (questionsPage, error) {
	questions, err := s.service.Review.Questions(c.Request().Context(), actorOf(c), idParam(c, "assignment"))
	var text strings.Builder
	for i, question := range questions.Questions {
		text.WriteString(strconv.Itoa(i+1) + ". " + question + "\n")
	}
	return questionsPage{questions, text.String()}, err
}}

func (s *server) setQuestions(c echo.Context) error {
	id := idParam(c, "assignment")
	list := store.QuestionList{
		Questions:  strings.FieldsFunc(c.FormValue("questions"), func(r rune) bool { return r == '\n' || r == '\r' }),
		Rule:       store.QuestionRule(c.FormValue("rule")),
		PerStudent: wholeField(c, "per_student"),
	}
	if err := s.service.Review.SetQuestions(c.Request().Context(), actorOf(c), id, list, shareField(c, "share")); err != nil {
		return questionsScreen.refuse(s, c, err)
	}
	return s.done(c, pathTo("assignments", id)+"/questions", "common.saved")
}

type writtenPage struct {
	tasks.Written
	// Refusal says why the student cannot answer now.
	Refusal string
	// Unsaved is what a refused form held that the page has no field for.
	Unsaved []tasks.Reply
}

var writtenScreen = screen[writtenPage]{"review/written", func(s *server, c echo.Context) (writtenPage, error) {
	written, err := s.service.Tasks.Written(c.Request().Context(), actorOf(c), idParam(c, "task"))
	page := writtenPage{Written: written}
	if written.Closed != nil {
		page.Refusal = s.message(c, describe(written.Closed))
	}
	for _, reply := range postedReplies(c) {
		i := reply.Position - 1
		if i < len(page.Answers) && page.Answers[i].Question == reply.Question && !page.Answers[i].Marked && written.Closed == nil {
			page.Answers[i].Text = reply.Text
		} else if strings.TrimSpace(reply.Text) != "" {
			page.Unsaved = append(page.Unsaved, reply)
		}
	}
	return page, err
}}

// postedReplies reads the fields answer.N, each with the question it was written under.
func postedReplies(c echo.Context) []tasks.Reply {
	var replies []tasks.Reply
	form := c.Request().PostForm
	for position := 1; position <= tasks.MaxQuestionsEach; position++ {
		if n := strconv.Itoa(position); form.Has("answer." + n) {
			replies = append(replies, tasks.Reply{Position: position, Question: form.Get("question." + n), Text: form.Get("answer." + n)})
		}
	}
	return replies
}

func (s *server) saveAnswers(c echo.Context) error {
	id := idParam(c, "task")
	if err := s.service.Tasks.SaveAnswers(c.Request().Context(), actorOf(c), id, postedReplies(c), arrival(c)); err != nil {
		return writtenScreen.refuse(s, c, err)
	}
	return s.done(c, pathTo("tasks", id)+"/written", "written.saved")
}

func (s *server) markAnswer(c echo.Context) error {
	id := idParam(c, "task")
	mark := review.AnswerMark{
		Position: wholeField(c, "position"), Version: c.FormValue("version"), Credit: shareField(c, "credit"), Comment: c.FormValue("comment"),
	}
	if err := s.service.Review.MarkAnswer(c.Request().Context(), actorOf(c), id, mark); err != nil {
		return writtenScreen.refuse(s, c, err)
	}
	next := pathTo("tasks", id) + "/written"
	if queue := idField(c, "queue"); queue != 0 {
		next = coursePath(queue) + "/queue"
	}
	return s.done(c, next, "written.marked")
}
