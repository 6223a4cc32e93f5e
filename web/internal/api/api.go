// Package api is the JSON API, which openapi.json describes.
// It imports the rules and site, and no other area.
package api

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/assignments"
	"github.com/korelat/korelat/internal/catalogue"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/review"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/web/internal/site"
)

const (
	root                           = "/api/v1"
	rosterLimit     site.BodyLimit = 2 << 20
	proseLimit      site.BodyLimit = 2 << 20
	labLimit        site.BodyLimit = 8 << 20
	sheetLimit      site.BodyLimit = grader.MaxSheetBytes
	maxDetailLength                = 300
)

//go:embed openapi.json
var openAPI []byte

//go:embed locales
var files embed.FS

type server struct {
	accounts    *accounts.Service
	assignments *assignments.Service
	catalogue   *catalogue.Service
	courses     *courses.Service
	gradebook   *gradebook.Service
	review      *review.Service
	tasks       *tasks.Service
}

// Area returns this part of the site.
func Area(rules *wiring.Rules) site.Area {
	s := &server{rules.Accounts, rules.Assignments, rules.Catalogue, rules.Courses, rules.Gradebook, rules.Review, rules.Tasks}
	return site.Area{Name: "api", Files: files, Routes: s.routes}
}

func (s *server) routes(r site.Routers) {
	r.Bare.Get(root+"/openapi.json", func(c *site.Context) error { return c.JSONBlob(http.StatusOK, openAPI) })
	add := func(visitors site.Router, method, path string, handler site.Handler, limit ...site.BodyLimit) {
		r.Bare.Add(method, root+path, s.withToken(visitors, handler), limit...)
	}
	const get, post, put = http.MethodGet, http.MethodPost, http.MethodPut
	add(r.User, get, "/me", getMe)

	add(r.User, get, "/labs", listLabs)
	add(r.User, get, "/labs/:lab", getLab)
	add(r.Teacher, get, "/labs/:lab/variants", listVariants)
	add(r.Teacher, get, "/labs/:lab/variants/:variant", getVariant)
	add(r.Teacher, get, "/labs/:lab/variants/:variant/key", getVariantKey)
	add(r.Teacher, post, "/labs/:lab/generate", generate)

	add(r.Teacher, get, "/courses", s.listCourses)
	add(r.Teacher, post, "/courses", s.createCourse)
	add(r.Teacher, get, "/courses/:course", s.getCourse)
	add(r.Teacher, get, "/courses/:course/labs", s.listCourseLabs)
	add(r.Teacher, post, "/courses/:course/labs", s.createOwnLab, labLimit)
	add(r.Teacher, get, "/courses/:course/labs/:lab", s.exportOwnLab)
	add(r.Teacher, http.MethodDelete, "/courses/:course/labs/:lab", s.removeOwnLab)
	add(r.Teacher, get, "/courses/:course/groups", s.listGroups)
	add(r.Teacher, get, "/courses/:course/students", s.listStudents)
	add(r.Teacher, post, "/courses/:course/students", s.importStudents, rosterLimit)
	add(r.Teacher, post, "/groups/:group/slips", s.issueSlips)

	add(r.Teacher, get, "/courses/:course/assignments", s.listAssignments)
	add(r.Teacher, post, "/courses/:course/assignments", s.assign)
	add(r.Teacher, get, "/assignments/:assignment", s.getAssignment)
	add(r.Teacher, http.MethodPatch, "/assignments/:assignment", s.updateAssignment)
	add(r.Teacher, get, "/courses/:course/marks", s.listMarks)
	add(r.Teacher, get, "/courses/:course/gradebook", s.listTotals)

	add(r.Student, get, "/tasks", s.listTasks)
	add(r.User, get, "/tasks/:task", s.getTask)
	add(r.Teacher, get, "/tasks/:task/key", s.getTaskKey)
	add(r.User, get, "/tasks/:task/submissions", s.listSubmissions)
	add(r.Student, post, "/tasks/:task/submissions", s.submit, sheetLimit)
	add(r.User, get, "/submissions/:submission", s.getSubmission)
	add(r.Teacher, post, "/submissions/:submission/overrides", s.override)
	add(r.Teacher, put, "/tasks/:task/mark", s.setMark)
	add(r.Teacher, http.MethodDelete, "/tasks/:task/mark", s.removeMark)
	add(r.Teacher, put, "/tasks/:task/defence", s.setDefended)
	add(r.Teacher, put, "/tasks/:task/extension", s.extend)

	add(r.Teacher, post, "/assignments/:assignment/regrades", s.proposeRegrade)
	add(r.Teacher, get, "/assignments/:assignment/regrades/:regrade", s.getRegrade)
	add(r.Teacher, post, "/assignments/:assignment/regrades/:regrade/apply", s.applyRegrade)

	add(r.Teacher, get, "/assignments/:assignment/questions", s.getQuestions)
	add(r.Teacher, put, "/assignments/:assignment/questions", s.setQuestions, proseLimit)
	add(r.User, get, "/tasks/:task/answers", s.listAnswers)
	add(r.Student, put, "/tasks/:task/answers", s.saveAnswers, proseLimit)
	add(r.Teacher, post, "/tasks/:task/answers/marks", s.markAnswer)
}

// withToken knows its caller by the bearer token alone. As no cookie counts, no other site can forge a request.
func (s *server) withToken(visitors site.Router, handler site.Handler) site.Handler {
	return func(c *site.Context) error {
		// The body is read first, so that waiting for the database does not make a sheet late.
		body, err := io.ReadAll(c.Request().Body)
		if err != nil {
			return site.BodyError(err)
		}
		c.Set(bodyKey, bytes.TrimPrefix(body, []byte("\ufeff")))
		scheme, token, _ := strings.Cut(c.Request().Header.Get(echo.HeaderAuthorization), " ")
		if !strings.EqualFold(scheme, "Bearer") {
			token = ""
		}
		actor, err := s.accounts.TokenActor(c.Ctx, strings.TrimSpace(token))
		if err != nil {
			c.Response().Header().Set(echo.HeaderWWWAuthenticate, "Bearer")
			return err
		}
		c.Actor = actor
		if err := visitors.Admit(actor); err != nil {
			return err
		}
		return handler(c)
	}
}

const bodyKey = "body"

func bodyOf(c *site.Context) []byte { return c.Get(bodyKey).([]byte) }

// readJSON reads a body over the values already in into. It refuses a field that
// it does not know, as a misspelt rule would otherwise pass for the default.
func readJSON[T any](c *site.Context, into *T) error {
	body := bodyOf(c)
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case isSyntax:
		return badJSON(fmt.Sprintf("%v, at byte %d", err, syntax.Offset))
	case isMistyped:
		return badJSON(fmt.Sprintf("%q cannot be this %s, at byte %d", mistyped.Field, mistyped.Value, mistyped.Offset))
	case errors.Is(err, io.EOF):
		return badJSON("it is empty")
	case err != nil:
		return badJSON(strings.TrimPrefix(err.Error(), "json: "))
	case len(bytes.TrimSpace(body[decoder.InputOffset():])) > 0:
		return badJSON(fmt.Sprintf("text follows its end, at byte %d", decoder.InputOffset()))
	}
	return nil
}

func badJSON(detail string) error {
	return fault.New(fault.Invalid, "api.bad_json", "Detail", strings.ToValidUTF8(detail[:min(len(detail), maxDetailLength)], ""))
}

// A listJSON wraps a list, so that paging can be added without breaking a client.
type listJSON[T any] struct {
	Items []T `json:"items"`
}

// mapped is never nil, so that an empty list is [] in JSON.
func mapped[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func replyList[From, To any](c *site.Context, list []From, err error, convert func(From) To) error {
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, listJSON[To]{mapped(list, convert)})
}

// checkShare comes before the rules, whose refusals speak in per cent as the pages do.
func checkShare(field string, share *float64) error {
	if share != nil && (*share < 0 || *share > 1) {
		return fault.New(fault.Invalid, "api.bad_share", "Field", field)
	}
	return nil
}

func reply[From, To any](c *site.Context, status int, found From, err error, convert func(From) To) error {
	if err != nil {
		return err
	}
	return c.JSON(status, convert(found))
}

func replyKey(c *site.Context, worksheet *grader.Worksheet, err error) error {
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, worksheet.KeyJSON())
}
