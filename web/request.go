package web

import (
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
)

// Keys of what is kept with a request.
const (
	actorKey = "actor"
	csrfKey  = "csrf"
)

var errBadRequest = fault.New(fault.Invalid, "error.bad_request")

// actorOf returns who is asking: a stranger unless a session says otherwise.
func actorOf(c echo.Context) access.Actor {
	actor, _ := c.Get(actorKey).(access.Actor)
	return actor
}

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

// arrival returns when the last byte read of the request came. The headers' time would let
// a body be written after the deadline; and as a body is read before any query, a rush delays nobody.
func arrival(c echo.Context) time.Time { return c.Request().Body.(*timedBody).arrived }

// idParam reads an id from the path. What is no id reads as 0, which nothing has, and so is "not found".
func idParam(c echo.Context, name string) int64 {
	id, err := strconv.ParseInt(c.Param(name), 10, 64)
	if err != nil {
		return 0
	}
	return id
}

// formIDs reads the ids in a repeated field, such as a row of checkboxes.
func formIDs(c echo.Context, name string) []int64 {
	var ids []int64
	for _, text := range c.Request().Form[name] {
		if id, err := strconv.ParseInt(text, 10, 64); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

// upload reads a file field. The route's bodyLimit bounds it.
func upload(c echo.Context, field string) (data []byte, filename string, err error) {
	file, header, err := c.Request().FormFile(field)
	if err != nil {
		return nil, "", fault.New(fault.Invalid, "error.no_file")
	}
	defer file.Close()
	data, err = io.ReadAll(file)
	return data, header.Filename, err
}

// download replies with a file to save, whose name may be in any script.
func download(c echo.Context, filename, contentType string, data []byte) error {
	filename = strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, filename)
	c.Response().Header().Set(echo.HeaderContentDisposition, mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
	return c.Blob(http.StatusOK, contentType, data)
}

func limitBody(c echo.Context, size bodyLimit, now func() time.Time) error {
	r := c.Request()
	if r.ContentLength > int64(size) {
		return &http.MaxBytesError{Limit: int64(size)}
	}
	r.Body = &timedBody{http.MaxBytesReader(c.Response().Writer, r.Body, int64(size)), now, now()}
	return nil
}

func hasType(r *http.Request, mediaType string) bool {
	return strings.HasPrefix(strings.ToLower(r.Header.Get(echo.HeaderContentType)), mediaType)
}

// localPath returns next if it is a path on this site, and the home page otherwise.
func localPath(next string) string {
	parsed, err := url.Parse(next)
	if err != nil || parsed.Host != "" || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}
