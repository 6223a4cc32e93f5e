package api

import (
	"net/http"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/web/internal/site"
)

type regradeJSON struct {
	ID       int64              `json:"id"`
	State    store.RegradeState `json:"state"`
	Settings grader.Settings    `json:"settings"`
	Reason   string             `json:"reason"`
	Changes  []regradedJSON     `json:"changes"`
}

type regradedJSON struct {
	TaskID    int64    `json:"task_id"`
	StudentID int64    `json:"student_id"`
	OldScore  float64  `json:"old_score"`
	NewScore  float64  `json:"new_score"`
	Steps     []string `json:"steps"`
}

func (s *server) replyRegrade(c *site.Context, status int, id int64) error {
	report, err := s.review.Regrade(c.Ctx, c.Actor, c.ID("assignment"), id)
	return reply(c, status, report, err, func(r review.RegradeReport) regradeJSON {
		return regradeJSON{id, r.Regrade.State, r.Regrade.New, r.Regrade.Reason, mapped(r.Changes, func(change store.Regraded) regradedJSON {
			return regradedJSON{change.TaskID, change.StudentID, change.OldScore, change.NewScore, append([]string{}, change.Steps...)}
		})}
	})
}

func (s *server) getRegrade(c *site.Context) error {
	return s.replyRegrade(c, http.StatusOK, c.ID("regrade"))
}

func (s *server) proposeRegrade(c *site.Context) error {
	view, err := s.assignments.View(c.Ctx, c.Actor, c.ID("assignment"))
	if err != nil {
		return err
	}
	var request struct {
		Settings *grader.Settings `json:"settings"`
	}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	if request.Settings == nil {
		request.Settings = &view.Settings
	}
	if err := checkShare("carried_credit", request.Settings.CarriedCredit); err != nil {
		return err
	}
	id, _, err := s.review.ProposeSettings(c.Ctx, c.Actor, view.ID, *request.Settings)
	if err != nil {
		return err
	}
	return s.replyRegrade(c, http.StatusAccepted, id)
}

func (s *server) applyRegrade(c *site.Context) error {
	id := c.ID("regrade")
	if _, err := s.review.Regrade(c.Ctx, c.Actor, c.ID("assignment"), id); err != nil {
		return err
	}
	var request struct {
		Reason string `json:"reason"`
	}
	if err := readJSON(c, &request); err != nil {
		return err
	}
	if err := s.review.ApplyRegrade(c.Ctx, c.Actor, c.ID("assignment"), id, request.Reason); err != nil {
		return err
	}
	return s.replyRegrade(c, http.StatusAccepted, id)
}
