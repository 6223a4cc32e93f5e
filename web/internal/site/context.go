package site

import (
	"context"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/reading"
)

// A Context is one request, with who is asking.
type Context struct {
	echo.Context
	Ctx context.Context
	// Actor is a stranger until a session or a token says otherwise.
	Actor    access.Actor
	Site     *Site
	csrf     string
	lowering *fault.Lowering
}

// A Handler answers a request.
type Handler = func(c *Context) error

// ErrBadRequest is the error for what no page of ours would send.
var ErrBadRequest = fault.New(fault.Invalid, "error.bad_request")

// A timedBody notes when its latest byte came.
type timedBody struct {
	io.ReadCloser
	now     func() time.Time
	arrived time.Time
}

func (b *timedBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	if n > 0 {
		b.arrived = b.now()
	}
	return n, err
}

// Arrival returns when the last byte read of the request came. The headers' time would let
// a body be written after the deadline; and as a body is read before any query, a rush delays nobody.
func (c *Context) Arrival() time.Time { return c.Request().Body.(*timedBody).arrived }

// ID reads an id from the path. What is no id reads as 0, which nothing has, and so is "not found".
func (c *Context) ID(name string) int64 {
	id, _ := strconv.ParseInt(c.Param(name), 10, 64)
	return id
}

// IDFields reads the ids in a repeated field, such as a row of checkboxes.
func (c *Context) IDFields(name string) []int64 {
	var ids []int64
	for _, text := range c.Request().Form[name] {
		if id, err := strconv.ParseInt(text, 10, 64); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

// Upload reads a file field. The route's BodyLimit bounds it.
func (c *Context) Upload(field string) (data []byte, filename string, err error) {
	file, header, err := c.Request().FormFile(field)
	if err != nil {
		return nil, "", fault.New(fault.Invalid, "error.no_file")
	}
	defer file.Close()
	data, err = io.ReadAll(file)
	return data, header.Filename, err
}

// Download replies with a file to save, whose name may be in any script.
func (c *Context) Download(filename, contentType string, data []byte) error {
	filename = strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, filename)
	c.Response().Header().Set(echo.HeaderContentDisposition, mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
	return c.Blob(http.StatusOK, contentType, data)
}

func (c *Context) limitBody(size BodyLimit) error {
	r := c.Request()
	if r.ContentLength > int64(size) {
		return &http.MaxBytesError{Limit: int64(size)}
	}
	r.Body = &timedBody{http.MaxBytesReader(c.Response().Writer, r.Body, int64(size)), c.Site.Now, c.Site.Now()}
	return nil
}

func hasType(r *http.Request, mediaType string) bool {
	return strings.HasPrefix(strings.ToLower(r.Header.Get(echo.HeaderContentType)), mediaType)
}

// LocalPath returns next if it is a path on this site, and the home page otherwise.
func LocalPath(next string) string {
	parsed, err := url.Parse(next)
	if err != nil || parsed.Host != "" || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

// IDField reads an id from a form or a query, and anything else as 0.
func (c *Context) IDField(name string) int64 {
	id, _ := strconv.ParseInt(c.FormValue(name), 10, 64)
	return id
}

// WholeField reads a count. Blank is 0, and what is no number is -1, which every rule refuses.
func (c *Context) WholeField(name string) int {
	text := strings.TrimSpace(c.FormValue(name))
	n, err := strconv.Atoi(text)
	if err != nil && text != "" {
		return -1
	}
	return n
}

// TypedNumber reads a number as a worksheet's cell is read, with any per cent sign after it dropped.
func TypedNumber(text string) (float64, bool) {
	value, err := reading.Number(strings.TrimSuffix(strings.TrimSpace(text), "%"), reading.None)
	return value.X, err == nil
}

// ShareField reads a percentage as a share. What is no number is -1, which every rule refuses.
func (c *Context) ShareField(name string) float64 {
	if percentage, ok := TypedNumber(c.FormValue(name)); ok {
		return percentage / 100
	}
	return -1
}

// Consent reads the box of the partial "lowering".
func (c *Context) Consent() fault.Consent { return fault.Consent(c.FormValue("consent")) }

// Ticked reads a checkbox.
func (c *Context) Ticked(name string) bool { return c.FormValue(name) != "" }

// Credentials reads the fields of the partial "connect-fields".
func (c *Context) Credentials() accounts.Credentials {
	return accounts.Credentials{Login: c.FormValue("login"), Password: c.FormValue("password"), Address: c.RealIP()}
}
