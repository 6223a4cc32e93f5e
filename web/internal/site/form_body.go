package site

import (
	"bytes"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/fault"
)

// maxFormFields is above net/http's limit, which the grids of a large network would pass.
const maxFormFields = 200_000

var formBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func recycle(buffer *bytes.Buffer) {
	if buffer.Reset(); buffer.Cap() <= int(defaultBodyLimit) {
		formBuffers.Put(buffer)
	}
}

// ParseForm reads a posted form whole or fails, where echo's FormValue would carry on with a part of it.
func ParseForm(r *http.Request) error {
	if r.Method != http.MethodPost || !hasType(r, echo.MIMEApplicationForm) {
		return nil
	}
	body := formBuffers.Get().(*bytes.Buffer)
	defer recycle(body)
	if _, err := body.ReadFrom(r.Body); err != nil {
		return BodyError(err)
	}
	fields := bytes.Count(body.Bytes(), []byte("&")) + 1
	if fields > maxFormFields {
		return fault.New(fault.TooLarge, "error.too_many_fields", "Max", maxFormFields)
	}
	form, ok := decodeForm(body.Bytes(), fields)
	if !ok {
		return ErrBadRequest
	}
	r.PostForm = form
	if r.URL.RawQuery == "" {
		r.Form = form
	}
	return BodyError(r.ParseForm()) // which now only adds the query
}

// parseUpload keeps the files in memory, as the limit allows, so that none is left on disk.
func parseUpload(r *http.Request, size BodyLimit) error {
	if r.Method != http.MethodPost || !hasType(r, echo.MIMEMultipartForm) {
		return nil
	}
	return BodyError(r.ParseMultipartForm(int64(size)))
}

// BodyError explains a failure to read a body.
func BodyError(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err == nil || tooLarge {
		return err
	}
	return ErrBadRequest
}

// decodeForm is url.ParseQuery for the body of a sheet, which has hundreds of fields:
// all of their text is one allocation, and their one-item lists share an array.
func decodeForm(body []byte, fields int) (form url.Values, ok bool) {
	var text strings.Builder
	text.Grow(max(0, len(body)-2*bytes.Count(body, []byte("%"))))
	form, values := make(url.Values, fields), make([]string, 0, fields)
	for field := range bytes.SplitSeq(body, []byte("&")) {
		escapedName, escapedValue, _ := bytes.Cut(field, []byte("="))
		name, nameOK := unescapeInto(&text, escapedName)
		value, valueOK := unescapeInto(&text, escapedValue)
		if !nameOK || !valueOK {
			return nil, false
		}
		if earlier, repeated := form[name]; repeated {
			form[name] = append(earlier, value)
		} else if name != "" {
			values = append(values, value)
			form[name] = slices.Clip(values[len(values)-1:])
		}
	}
	return form, true
}

// unescapeInto overwrites escaped, and returns the part of text that it added.
func unescapeInto(text *strings.Builder, escaped []byte) (added string, ok bool) {
	length := 0
	for i := 0; i < len(escaped); i, length = i+1, length+1 {
		switch c := escaped[i]; c {
		case '+':
			escaped[length] = ' '
		case '%':
			if i += 2; i >= len(escaped) {
				return "", false
			}
			high, low := hexDigit(escaped[i-1]), hexDigit(escaped[i])
			if high < 0 || low < 0 {
				return "", false
			}
			escaped[length] = byte(high<<4 | low)
		default:
			escaped[length] = c
		}
	}
	text.Write(escaped[:length])
	return text.String()[text.Len()-length:], true
}

func hexDigit(c byte) int {
	switch lower := c | ' '; {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= lower && lower <= 'f':
		return int(lower-'a') + 10
	}
	return -1
}
