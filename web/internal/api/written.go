package api

import (
	"net/http"
	"time"

	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/site"
)

type questionsJSON struct {
	Questions  []string           `json:"questions"`
	Rule       store.QuestionRule `json:"rule"`
	PerStudent int                `json:"per_student"`
	Share      float64            `json:"share"`
}

func newQuestionsJSON(bank review.QuestionBank) questionsJSON {
	return questionsJSON{append([]string{}, bank.Questions...), bank.Rule, bank.PerStudent, bank.Assignment.WrittenShare}
}

func (s *server) getQuestions(c *site.Context) error {
	bank, err := s.review.Questions(c.Ctx, c.Actor, c.ID("assignment"))
	return reply(c, http.StatusOK, bank, err, newQuestionsJSON)
}

func (s *server) setQuestions(c *site.Context) error {
	bank, err := s.review.Questions(c.Ctx, c.Actor, c.ID("assignment"))
	if err != nil {
		return err
	}
	request := struct {
		questionsJSON
		guardJSON
	}{questionsJSON: newQuestionsJSON(bank)}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	if err := checkShare("share", &request.Share); err != nil {
		return err
	}
	list := store.QuestionList{Questions: request.Questions, Rule: request.Rule, PerStudent: request.PerStudent}
	if err := s.review.SetQuestions(c.Ctx, c.Actor, bank.Assignment.ID, list, request.Share, request.consent()); err != nil {
		return err
	}
	return s.getQuestions(c)
}

type replyJSON struct {
	Position int    `json:"position"`
	Question string `json:"question"`
	Answer   string `json:"answer"`
}

type answerJSON struct {
	replyJSON
	AnsweredAt *time.Time `json:"answered_at"`
	Version    string     `json:"version"`
	Marked     bool       `json:"marked"`
	Credit     *float64   `json:"credit"`
	Comment    string     `json:"comment"`
}

func (s *server) listAnswers(c *site.Context) error {
	written, err := s.tasks.Written(c.Ctx, c.Actor, c.ID("task"))
	return replyList(c, written.Answers, err, func(a tasks.WrittenAnswer) answerJSON {
		return answerJSON{
			replyJSON{a.Position, a.Question, a.Text}, inUTC(a.AnsweredAt), review.AnswerVersion(a.Answer), a.Marked, a.Credit, a.Comment,
		}
	})
}

func (s *server) saveAnswers(c *site.Context) error {
	task, err := s.tasks.Task(c.Ctx, c.Actor, c.ID("task"))
	if err != nil {
		return err
	}
	var request listJSON[replyJSON]
	if err := readJSON(c, &request); err != nil {
		return err
	}
	replies := mapped(request.Items, func(r replyJSON) tasks.Reply {
		return tasks.Reply{Position: r.Position, Question: r.Question, Text: r.Answer}
	})
	if err := s.tasks.SaveAnswers(c.Ctx, c.Actor, task.Task.ID, replies, c.Arrival()); err != nil {
		return err
	}
	return s.listAnswers(c)
}

type answerMarkRequest struct {
	Position int      `json:"position"`
	Version  string   `json:"version"`
	Credit   *float64 `json:"credit"`
	Comment  string   `json:"comment"`
}

func (s *server) markAnswer(c *site.Context) error {
	return changeTask(s, c, func(id int64, r answerMarkRequest) error {
		if r.Credit == nil {
			return missingField("credit")
		}
		if err := checkShare("credit", r.Credit); err != nil {
			return err
		}
		mark := review.AnswerMark{Position: r.Position, Version: r.Version, Credit: *r.Credit, Comment: r.Comment}
		return s.review.MarkAnswer(c.Ctx, c.Actor, id, mark)
	})
}
