package web_test

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/internal/webtest"
)

// A routeScene is a course with one of everything that a route can name.
type routeScene struct {
	app     *webtest.App
	actors  map[visitor]access.Actor
	clients map[string]*webtest.Client
	values  map[string]string
	// title is the assignment's, and remark what the student wrote to the teacher.
	title, remark string
}

func newRouteScene(app *webtest.App) *routeScene {
	ctx, class := app.T.Context(), app.Class(2)
	teacher, student, colleague := class.Teacher, class.Students[0], app.User(store.RoleTeacher)
	s := &routeScene{
		app: app, clients: map[string]*webtest.Client{},
		title: fmt.Sprintf("Private title %d.", class.Course.ID), remark: fmt.Sprintf("Private remark %d.", class.Course.ID),
		actors: map[visitor]access.Actor{
			theTeacher: teacher, theStudent: student, otherStudent: class.Students[1],
			otherTeacher: app.User(store.RoleTeacher), administrator: app.User(store.RoleAdmin),
		},
	}
	app.Check(app.Store.AddCourseTeacher(ctx, class.Course.ID, colleague.ID))
	assignment := app.Assign(class, "levelling-two-loops", func(a *store.Assignment) { a.Title, a.SolutionRelease = s.title, store.ReleaseNow })
	task := app.Task(student, assignment)
	submission := app.Submit(student, task, task.Worksheet.Key())
	app.Check(app.Tasks.AskSecondLook(ctx, student, submission.ID, s.remark))
	regrade, _, err := app.Review.ProposeSettings(ctx, teacher, assignment.ID, grader.Settings{})
	app.Check(err)
	lab := catalogue.LabChoice{Reference: app.OwnLab(class, grader.ByCorrelates, 14)}.OwnLabID()
	table := ownTable(app, teacher, class.Course.ID)
	s.values = map[string]string{":token": "no-such-token", ":code": "uk", ":version": "1", "*": "korelat.css"}
	s.values[":own"] = fmt.Sprint("own-", lab)
	ids := map[string]int64{
		":course": class.Course.ID, ":group": class.Group.ID, ":assignment": assignment.ID, ":task": task.Task.ID, ":submission": submission.ID,
		":student": student.ID, ":colleague": colleague.ID, ":regrade": regrade, ":lab": lab, ":table": table, ":round": 1,
	}
	maps.Copy(ids, tiedToPlatform(app, class, assignment.ID))
	for name, id := range ids {
		s.values[name] = fmt.Sprint(id)
	}
	return s
}

func ownTable(app *webtest.App, teacher access.Actor, courseID int64) (table int64) {
	ctx := app.T.Context()
	rows, err := app.Catalogue.StarterTable(ctx, teacher, courseID, "levelling-two-loops")
	app.Check(err)
	var file strings.Builder
	app.Check(tabular.WriteCSV(&file, rows[:3]))
	table, err = app.Catalogue.CreateTable(ctx, teacher, courseID, "levelling-two-loops", "Own table", []byte(file.String()))
	app.Check(err)
	return table
}

var routeParameter = regexp.MustCompile(`:[a-z]+|\*`)

// fill gives a route's parameters their values. The query can set one for its own route, as in "?:lab=levelling".
func (s *routeScene) fill(route string) string {
	route, own, _ := strings.Cut(route, "?:")
	for pair := range strings.SplitSeq(own, "&:") {
		if name, value, found := strings.Cut(pair, "="); found {
			route = strings.Replace(route, ":"+name, value, 1)
		}
	}
	return routeParameter.ReplaceAllStringFunc(route, func(name string) string {
		value, known := s.values[name]
		if !known {
			s.app.T.Fatalf("%s: newRouteScene has no value for %s", route, name)
		}
		return value
	})
}

var nestedRoute = regexp.MustCompile(`^(.*?)(:course|:assignment)(/.*:(student|regrade|lab|table|colleague|tie)\b.*)$`)

// fillUnder takes the course or assignment from another scene, if the route names something inside it.
func (s *routeScene) fillUnder(outer *routeScene, route string) (string, bool) {
	parts := nestedRoute.FindStringSubmatch(route)
	if parts == nil || strings.Contains(route, "?:") {
		return "", false
	}
	return s.fill(parts[1] + outer.values[parts[2]] + parts[3]), true
}

// client signs in with a session for pages, and with a token for the API.
func (s *routeScene) client(who visitor, path string) *webtest.Client {
	api := strings.HasPrefix(path, "/api/")
	key := fmt.Sprint(who, api)
	switch {
	case s.clients[key] != nil:
	case api && who != aStranger:
		token, err := s.app.Accounts.CreateToken(s.app.T.Context(), s.actors[who], "test", 30)
		s.app.Check(err)
		s.clients[key] = s.app.Client(access.Actor{})
		s.clients[key].Header.Set("Authorization", "Bearer "+token)
	default:
		s.clients[key] = s.app.Client(s.actors[who])
	}
	return s.clients[key]
}

func (s *routeScene) try(who visitor, request string) webtest.Reply {
	method, path, _ := strings.Cut(request, " ")
	switch client := s.client(who, path); {
	case method == http.MethodGet || method == http.MethodHead || method == http.MethodDelete:
		return client.Do(method, path, "", nil)
	case strings.HasPrefix(path, "/api/"):
		return client.Do(method, path, "application/json", []byte("{}"))
	default:
		return client.Post(path, nil)
	}
}

// secretsFrom lists what no reply may show a visitor.
func (s *routeScene) secretsFrom(who visitor) []string {
	switch who {
	case theTeacher, theStudent:
		return nil
	case otherStudent:
		return []string{s.actors[theStudent].Name, s.remark}
	}
	return []string{s.actors[theStudent].Name, s.remark, s.title}
}

// tableDigests sums up every table but those that a mere visit writes to.
func tableDigests(app *webtest.App) map[string]string {
	ctx := app.T.Context()
	rows, _ := app.Store.Pool.Query(ctx, `
		SELECT tablename FROM pg_tables WHERE schemaname = current_schema() AND tablename NOT IN ('sessions', 'throttles', 'api_tokens')`)
	tables, err := pgx.CollectRows(rows, pgx.RowTo[string])
	app.Check(err)
	digests := map[string]string{}
	for _, table := range tables {
		var digest string
		query := `SELECT md5(coalesce(string_agg(t::text, ',' ORDER BY t::text), '')) FROM ` + pgx.Identifier{table}.Sanitize() + ` t`
		app.Check(app.Store.Pool.QueryRow(ctx, query).Scan(&digest))
		digests[table] = digest
	}
	return digests
}
