package lms_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/lti/ltitest"
	"github.com/korelat/korelat/internal/moodle"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
)

var (
	moodleTeacher = ltitest.User{ID: "5", Family: "Simulated", Given: "instructor", Email: "t@uni.example", Role: "Instructor"}
	moodleStudent = ltitest.User{ID: "31", Family: "Змодельований", Given: "слухач", Email: "s@uni.example", Role: "Learner"}
)

// A moodleSite is the site with a platform registered by hand.
type moodleSite struct {
	*webtest.App
	moodle *ltitest.Moodle
	admin  access.Actor
	// After tie: the class behind the platform's course "2", and the assignment behind its activity 1.
	class      coursetest.Class
	assignment store.Assignment
}

func newMoodleSite(t *testing.T) *moodleSite {
	t.Helper()
	t.Parallel()
	site := &moodleSite{App: webtest.New(t), moodle: ltitest.Start(t)}
	site.admin = site.User(store.RoleAdmin)
	site.moodle.Enrol(moodleTeacher, moodleStudent)
	site.moodle.RegisterByHand(site.URL)
	site.register(url.Values{})
	return site
}

func (site *moodleSite) register(form url.Values) {
	site.T.Helper()
	form.Set("issuer", site.moodle.URL+"/")
	form.Set("client_id", site.moodle.ClientID)
	form.Set("deployments", ltitest.Deployment)
	site.Client(site.admin).Post("/admin/lti", form).Follow().Has(site.moodle.ClientID)
}

// tie has the teacher open an activity that was added by hand, and put a lab in it.
func (site *moodleSite) tie(listed int) *moodleSite {
	site.T.Helper()
	site.class = site.Class(listed)
	site.assignment = site.Assign(site.class, "levelling")
	site.moodle.AddActivity(ltitest.Activity{Title: "Simulated activity", Graded: true})
	visitor, page := site.launch(moodleTeacher, 1)
	ticket := webtest.TicketIn(page.Want(http.StatusOK))
	connectAs(visitor, ticket, site.class.Teacher).Want(http.StatusOK)
	visitor.Post("/lti/course", url.Values{"ticket": {ticket}, "choice": {fmt.Sprint("group:", site.class.Group.ID)}}).Want(http.StatusOK)
	visitor.Post("/lti/lab", url.Values{"ticket": {ticket}, "choice": {fmt.Sprint("assignment:", site.assignment.ID)}}).Want(http.StatusSeeOther)
	return site
}

// login takes a new visitor, in a window of their own, as far as the platform's answer.
func (site *moodleSite) login(user ltitest.User, courseID string, activity int) (*webtest.Client, ltitest.Claims, string) {
	site.T.Helper()
	visitor := site.Client(access.Actor{})
	visitor.Header.Set("Sec-Fetch-Dest", "document")
	reply := visitor.Post("/lti/login", site.moodle.Login(ltitest.Visit{User: user.ID, Course: courseID, Activity: activity}))
	claims, state, err := site.moodle.Authorize(reply.Want(http.StatusFound).Location())
	site.Check(err)
	return visitor, claims, state
}

func postLaunch(visitor *webtest.Client, token, state string) webtest.Reply {
	return visitor.Post("/lti/launch", url.Values{"id_token": {token}, "state": {state}})
}

func (site *moodleSite) launch(user ltitest.User, activity int) (*webtest.Client, webtest.Reply) {
	site.T.Helper()
	visitor, claims, state := site.login(user, "2", activity)
	return visitor, postLaunch(visitor, site.moodle.Sign(claims), state)
}

func connectAs(visitor *webtest.Client, ticket string, actor access.Actor) webtest.Reply {
	return visitor.Post("/lti/connect", url.Values{"ticket": {ticket}, "login": {actor.Login}, "password": {coursetest.Password}})
}

func (site *moodleSite) status() moodle.Status {
	site.T.Helper()
	status, err := site.Moodle.Status(site.T.Context(), site.class.Teacher, site.class.Course.ID)
	site.Check(err)
	return status
}

// act presses a button on the course's Moodle page.
func (site *moodleSite) act(action string, form url.Values) webtest.Reply {
	site.T.Helper()
	form.Set("tie", fmt.Sprint(site.status().Ties[0].ID))
	return site.Client(site.class.Teacher).Post(site.lmsPath()+"/"+action, form)
}

func (site *moodleSite) lmsPath() string { return fmt.Sprintf("/courses/%d/lms", site.class.Course.ID) }
