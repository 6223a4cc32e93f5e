package site

import (
	"compress/gzip"
	"net/http"
	"strings"
	"sync"

	"github.com/labstack/echo/v4"
)

// minCompressed is the size under which compression saves nothing.
const minCompressed = 1024

var gzipWriters = sync.Pool{New: func() any {
	writer, _ := gzip.NewWriterLevel(nil, 4) // the level is valid
	return writer
}}

// compress gzips text. Unlike echo's middleware it takes a compressor, which is
// near a megabyte, only once there is something to compress: most replies under load are redirects.
func compress(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		response := c.Response()
		response.Header().Add(echo.HeaderVary, echo.HeaderAcceptEncoding)
		if !acceptsGzip(c.Request()) {
			return next(c)
		}
		writer := &gzipResponse{ResponseWriter: response.Writer}
		response.Writer = writer
		defer func() {
			writer.finish()
			response.Writer = writer.ResponseWriter
		}()
		return next(c)
	}
}

func acceptsGzip(r *http.Request) bool {
	return strings.Contains(r.Header.Get(echo.HeaderAcceptEncoding), "gzip")
}

// A gzipResponse holds the status back until the first write shows what the body is.
type gzipResponse struct {
	http.ResponseWriter
	status  int
	started bool
	gzip    *gzip.Writer
}

func (w *gzipResponse) WriteHeader(status int) { w.status = status }

func (w *gzipResponse) Write(data []byte) (int, error) {
	if !w.started {
		w.start(len(data) >= minCompressed)
	}
	if w.gzip != nil {
		return w.gzip.Write(data)
	}
	return w.ResponseWriter.Write(data)
}

func (w *gzipResponse) start(large bool) {
	w.started = true
	header := w.Header()
	kind := header.Get(echo.HeaderContentType)
	isText := strings.HasPrefix(kind, "text/") || strings.Contains(kind, "json") || strings.Contains(kind, "svg")
	if large && isText && header.Get(echo.HeaderContentEncoding) == "" {
		header.Set(echo.HeaderContentEncoding, "gzip")
		header.Del(echo.HeaderContentLength)
		w.gzip = gzipWriters.Get().(*gzip.Writer)
		w.gzip.Reset(w.ResponseWriter)
	}
	if w.status != 0 {
		w.ResponseWriter.WriteHeader(w.status)
	}
}

func (w *gzipResponse) finish() {
	if !w.started {
		w.start(false)
	}
	if w.gzip != nil {
		_ = w.gzip.Close() // it fails only if the client has gone
		gzipWriters.Put(w.gzip)
	}
}

func (w *gzipResponse) Unwrap() http.ResponseWriter { return w.ResponseWriter }
