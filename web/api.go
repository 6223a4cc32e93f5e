package web

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/fault"
)

const (
	apiRoot                   = "/api/v1"
	apiRosterLimit  bodyLimit = 2 << 20
	apiSheetLimit   bodyLimit = grader.MaxSheetBytes
	maxDetailLength           = 300
)

//go:embed openapi.json
var openAPI []byte

func (s *server) apiRoutes(r routers) {
	r.bare.get(apiRoot+"/openapi.json", func(c echo.Context) error { return c.JSONBlob(http.StatusOK, openAPI) })
	add := func(visitors router, method, path string, handler echo.HandlerFunc, limit ...bodyLimit) {
		r.bare.add(method, apiRoot+path, s.withToken(visitors, handler), limit...)
	}
	const get, post = http.MethodGet, http.MethodPost
	add(r.user, get, "/me", apiMe)

	add(r.user, get, "/labs", apiLabs)
	add(r.user, get, "/labs/:lab", apiLab)
	add(r.teacher, get, "/labs/:lab/variants", apiVariants)
	add(r.teacher, get, "/labs/:lab/variants/:variant", apiVariant)
	add(r.teacher, get, "/labs/:lab/variants/:variant/key", apiVariantKey)
	add(r.teacher, post, "/labs/:lab/generate", apiGenerate)

	add(r.teacher, get, "/courses", s.apiCourses)
	add(r.teacher, post, "/courses", s.apiCreateCourse)
	add(r.teacher, get, "/courses/:course", s.apiCourse)
	add(r.teacher, get, "/courses/:course/labs", s.apiCourseLabs)
	add(r.teacher, get, "/courses/:course/groups", s.apiGroups)
	add(r.teacher, get, "/courses/:course/students", s.apiStudents)
	add(r.teacher, post, "/courses/:course/students", s.apiImportStudents, apiRosterLimit)
	add(r.teacher, post, "/groups/:group/slips", s.apiIssueSlips)

	add(r.teacher, get, "/courses/:course/assignments", s.apiAssignments)
	add(r.teacher, post, "/courses/:course/assignments", s.apiAssign)
	add(r.teacher, get, "/assignments/:assignment", s.apiAssignment)
	add(r.teacher, http.MethodPatch, "/assignments/:assignment", s.apiUpdateAssignment)
	add(r.teacher, get, "/courses/:course/marks", s.apiMarks)

	add(r.student, get, "/tasks", s.apiTasks)
	add(r.user, get, "/tasks/:task", s.apiTask)
	add(r.teacher, get, "/tasks/:task/key", s.apiTaskKey)
	add(r.user, get, "/tasks/:task/submissions", s.apiSubmissions)
	add(r.student, post, "/tasks/:task/submissions", s.apiSubmit, apiSheetLimit)
	add(r.user, get, "/submissions/:submission", s.apiSubmission)
	add(r.teacher, post, "/submissions/:submission/overrides", s.apiOverride)
}

// withToken knows its caller by the bearer token alone. As no cookie counts, no other site can forge a request.
func (s *server) withToken(visitors router, handler echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		// The body is read first, so that waiting for the database does not make a sheet late.
		body, err := io.ReadAll(c.Request().Body)
		if err != nil {
			return bodyError(err)
		}
		c.Set(bodyKey, bytes.TrimPrefix(body, []byte("\ufeff")))
		scheme, token, _ := strings.Cut(c.Request().Header.Get(echo.HeaderAuthorization), " ")
		if !strings.EqualFold(scheme, "Bearer") {
			token = ""
		}
		actor, err := s.service.Accounts.TokenActor(c.Request().Context(), strings.TrimSpace(token))
		if err != nil {
			c.Response().Header().Set(echo.HeaderWWWAuthenticate, "Bearer")
			return err
		}
		c.Set(actorKey, actor)
		if err := visitors.admit(actor); err != nil {
			return err
		}
		return handler(c)
	}
}

const bodyKey = "body"

func bodyOf(c echo.Context) []byte { return c.Get(bodyKey).([]byte) }

// readJSON reads a body over the values already in into. It refuses a field that
// it does not know, as a misspelt rule would otherwise pass for the default.
func readJSON[T any](c echo.Context, into *T) error {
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

func replyList[From, To any](c echo.Context, list []From, err error, convert func(From) To) error {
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
