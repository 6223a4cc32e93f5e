package api_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/webtest"
)

// An apiSite is the site with the OpenAPI document that it serves. Every call made through it is held to that document.
type apiSite struct {
	*webtest.App
	compiler *jsonschema.Compiler
	// succeeded has every documented operation, as "GET /labs/{lab}", and whether a call of it has succeeded.
	succeeded map[string]bool
}

func newAPISite(t *testing.T) *apiSite {
	t.Helper()
	t.Parallel()
	site := &apiSite{App: webtest.New(t), compiler: jsonschema.NewCompiler(), succeeded: map[string]bool{}}
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(site.Client(access.Actor{}).Get("/api/v1/openapi.json").Want(http.StatusOK).Body))
	site.Check(err)
	forbidUndocumentedFields(document)
	site.compiler.AssertFormat()
	site.Check(site.compiler.AddResource("urn:korelat:api", document))
	for path, item := range document.(map[string]any)["paths"].(map[string]any) {
		for method := range item.(map[string]any) {
			if method != "parameters" {
				site.succeeded[strings.ToUpper(method)+" "+path] = path == "/openapi.json"
			}
		}
	}
	return site
}

// The document leaves objects open, so that clients allow for new fields. The server must still send none that it omits.
func forbidUndocumentedFields(node any) {
	switch node := node.(type) {
	case map[string]any:
		for _, child := range node {
			forbidUndocumentedFields(child)
		}
		if node["properties"] != nil && node["additionalProperties"] == nil {
			node["additionalProperties"] = false
		}
	case []any:
		for _, child := range node {
			forbidUndocumentedFields(child)
		}
	}
}

func (site *apiSite) validate(pointer, body string) {
	site.T.Helper()
	schema, err := site.compiler.Compile("urn:korelat:api#" + pointer + "/content/application~1json/schema")
	site.Check(err)
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(body))
	site.Check(err)
	if err := schema.Validate(value); err != nil {
		site.T.Errorf("%s: %.1500s", pointer, err)
	}
}

type apiCaller struct {
	*webtest.Client
	site *apiSite
}

func (site *apiSite) caller(actor access.Actor) apiCaller {
	site.T.Helper()
	token, err := site.Accounts.CreateToken(site.T.Context(), actor, "test", 30)
	site.Check(err)
	client := site.Client(access.Actor{})
	client.Header.Set("Authorization", "Bearer "+token)
	return apiCaller{client, site}
}

var pathParameter = regexp.MustCompile(`\{\w+\}`)

// call makes a documented operation with the path's parameters filled in.
func (c apiCaller) call(operation, body string, parameters ...any) webtest.Reply {
	c.site.T.Helper()
	if _, documented := c.site.succeeded[operation]; !documented {
		c.site.T.Fatalf("%s is not documented", operation)
	}
	method, path, _ := strings.Cut(operation, " ")
	reply := c.Do(method, "/api/v1"+fmt.Sprintf(pathParameter.ReplaceAllString(path, "%v"), parameters...), "application/json", []byte(body))
	if reply.Status >= http.StatusBadRequest {
		c.site.validate("/components/responses/Error", reply.Body)
		return reply
	}
	c.site.succeeded[operation] = true
	pointer := "/paths/" + strings.ReplaceAll(path, "/", "~1") + "/" + strings.ToLower(method)
	c.site.validate(fmt.Sprint(pointer, "/responses/", reply.Status), reply.Body)
	if body != "" {
		c.site.validate(pointer+"/requestBody", body)
	}
	return reply
}

// An apiObject has the fields that the tests read, of any reply.
type apiObject struct {
	ID      json.RawMessage
	TaskID  int64 `json:"task_id"`
	Attempt int
	Score   *float64
	Items   []apiObject
}

func readAPI(t testing.TB, reply webtest.Reply) (object apiObject) {
	t.Helper()
	if err := json.Unmarshal([]byte(reply.Body), &object); err != nil {
		t.Fatal(err)
	}
	return object
}

func TestOpenAPIListsExactlyTheRoutes(t *testing.T) {
	site := newAPISite(t)
	var served []string
	for _, route := range site.Routes() {
		if path, found := strings.CutPrefix(route.Path, "/api/v1"); found {
			served = append(served, route.Method+" "+regexp.MustCompile(`:(\w+)`).ReplaceAllString(path, "{$1}"))
		}
	}
	slices.Sort(served)
	if documented := slices.Sorted(maps.Keys(site.succeeded)); !slices.Equal(served, documented) {
		t.Errorf("served:\n%q\ndocumented:\n%q", served, documented)
	}
}
