package web_test

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/korelat/korelat/internal/webtest"
)

// A visitor is who tries a route. "Other" ones have no part in the course, except that the other student is a classmate.
type visitor string

const (
	aStranger     visitor = "a stranger"
	theStudent    visitor = "the student"
	otherStudent  visitor = "another student"
	theTeacher    visitor = "the teacher"
	otherTeacher  visitor = "another teacher"
	administrator visitor = "the administrator"
)

// An audience is the visitors that a route lets in. It must turn all the others away.
type audience []visitor

var (
	everyone         = audience{aStranger, theStudent, otherStudent, theTeacher, otherTeacher, administrator}
	anyAccount       = everyone[1:]
	anyStudent       = audience{theStudent, otherStudent}
	anyTeacher       = audience{theTeacher, otherTeacher, administrator}
	onlyAdmin        = audience{administrator}
	onlyTeacher      = audience{theTeacher}
	onlyStudent      = audience{theStudent}
	studentOrTeacher = audience{theStudent, theTeacher}
	// tokenHolder routes take a one-time token or a signed message, and a session does not stand in for it.
	tokenHolder = audience{}
)

// A routeTable lists routes as "METHOD /path". A query after the path gives the fields that the route
// needs to find its object. routeScene.fill has the values of the parameters.
type routeTable map[string]audience

func listedRoutes() routeTable {
	all := routeTable{}
	for _, table := range []routeTable{coreRoutes, studentRoutes, rosterRoutes, reviewRoutes, gradesRoutes, networksRoutes, ltiRoutes} {
		maps.Copy(all, table)
	}
	return all
}

func TestEveryRouteIsListed(t *testing.T) {
	t.Parallel()
	served, listed := map[string]bool{}, map[string]bool{}
	for route := range listedRoutes() {
		listed[strings.Split(route, "?")[0]] = true
	}
	for _, route := range webtest.New(t).Routes() {
		name := route.Method + " " + route.Path
		if served[name] = true; !listed[name] {
			t.Errorf("%q is in no table: add it to its area's routes_*_test.go, with who may use it", name)
		}
	}
	for name := range listed {
		if !served[name] {
			t.Errorf("%q is listed, but there is no such route", name)
		}
	}
}

func TestEveryRouteTurnsAwayWhomItShould(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	scene, elsewhere := newRouteScene(app), newRouteScene(app)
	scene.actors[otherTeacher] = elsewhere.actors[theTeacher]
	for _, who := range everyone {
		scene.client(who, "/api/")
	}
	before := tableDigests(app)
	for route, allowed := range listedRoutes() {
		for _, who := range everyone {
			if !slices.Contains(allowed, who) {
				scene.wantRefusal(t, route, who, scene.fill(route), len(allowed) == 0)
			}
		}
		// A teacher's own course in the path opens nothing of another's that follows it.
		if mixed, ok := scene.fillUnder(elsewhere, route); ok && !slices.Contains(allowed, otherTeacher) {
			scene.wantRefusal(t, route, otherTeacher, mixed, false)
		}
	}
	for table, digest := range tableDigests(app) {
		if digest != before[table] {
			t.Errorf("refused requests changed the table %s", table)
		}
	}
}

func (s *routeScene) wantRefusal(t *testing.T, route string, who visitor, request string, anyError bool) {
	t.Helper()
	reply := s.try(who, request)
	refused := reply.Status == http.StatusForbidden || reply.Status == http.StatusNotFound
	switch {
	case anyError:
		refused = reply.Status >= 400 && reply.Status < 500
	case who == aStranger:
		refused = reply.Status == http.StatusUnauthorized || strings.HasPrefix(reply.Location(), "/sign-in")
	}
	if !refused {
		t.Errorf("%s (%s) answers %s with %d", route, request, who, reply.Status)
	}
	s.wantNoLeak(t, route, who, reply)
}

func (s *routeScene) wantNoLeak(t *testing.T, route string, who visitor, reply webtest.Reply) {
	t.Helper()
	for _, secret := range s.secretsFrom(who) {
		if strings.Contains(reply.Body, secret) {
			t.Errorf("%s shows %s %q", route, who, secret)
		}
	}
}

// This shows that the refusals above are for who asks, and not for a path that leads nowhere.
func TestEveryRouteLetsInWhomItShould(t *testing.T) {
	t.Parallel()
	app := webtest.New(t)
	shared := newRouteScene(app)
	for route, allowed := range listedRoutes() {
		scene, reading := shared, strings.HasPrefix(route, "GET ") || strings.HasPrefix(route, "HEAD ")
		if len(allowed) > 0 && !reading {
			scene = newRouteScene(app) // the request may delete what it is about
		}
		for _, who := range allowed {
			reply := scene.try(who, scene.fill(route))
			// The forms are empty, and may be refused as such.
			incomplete := reply.Status == http.StatusUnprocessableEntity || reply.Status == http.StatusConflict
			signedOut := who != aStranger && strings.HasPrefix(reply.Location(), "/sign-in?next=")
			if reply.Status >= 400 && (reading || !incomplete) || signedOut {
				t.Errorf("%s answers %s with %d", route, who, reply.Status)
			}
			scene.wantNoLeak(t, route, who, reply)
		}
	}
}
