package tabular

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns the text in a file, without its byte-order mark. It reads UTF-8, UTF-16
// with or without a mark, UTF-32 with one, and Windows-1251; and CP866, KOI8-U, Mac Cyrillic,
// Windows-1252 or Windows-1250 where the letters clearly say so. Line ends are left alone. The error is an *Error.
func Decode(data []byte) (string, error) {
	if err := checkSize(data); err != nil {
		return "", err
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return "", Errorf("Це файл старого формату (xls, doc) або захищений паролем. "+saveAsUK,
			"this is an old-format file (xls, doc) or one with a password; "+saveAsEN)
	case bytes.HasPrefix(data, []byte("%PDF-")):
		return "", Errorf("Це PDF, а не таблиця. "+saveAsUK, "this is a PDF, not a table; "+saveAsEN)
	}
	text := string(data)
	if wide := wideEncoding(data); wide != nil {
		text = convert(wide, data)
	} else if !utf8.Valid(data) && !mostlyUTF8(data) {
		page, plausible := codePage(data)
		if text = convert(page, data); !plausible && !strings.ContainsFunc(text, isBinary) {
			return "", Errorf("Не вдалося розпізнати кодування. Збережіть файл у UTF-8.",
				"the encoding is not recognised; save the file as UTF-8")
		}
	}
	// DOS programs end a file with Ctrl-Z.
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a\x00")
	if strings.ContainsFunc(text, isBinary) {
		return "", Errorf("Це не текст і не таблиця. "+saveAsUK, "this is neither text nor a table; "+saveAsEN)
	}
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 {
		return "", Errorf("Рядок %d: пошкоджений символ. Збережіть файл ще раз у кодуванні UTF-8.",
			"line %d has a damaged character; save the file again as UTF-8", strings.Count(text[:at], "\n")+1)
	}
	return text, nil
}

func isBinary(r rune) bool { return r < ' ' && (r < '\t' || r > '\r') }

func convert(from encoding.Encoding, data []byte) string {
	text, err := from.NewDecoder().Bytes(data)
	if err != nil {
		return string(utf8.RuneError)
	}
	return string(text)
}

// wideEncoding recognises UTF-16 and UTF-32. With no mark, UTF-16 shows in its
// high bytes, which are 0 for Latin and 4 for Cyrillic.
func wideEncoding(data []byte) encoding.Encoding {
	little, big := utf16.UTF16(utf16.LittleEndian, utf16.UseBOM), utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")):
		return little
	}
	var low [2]int
	for i, b := range data {
		if b <= 4 {
			low[i%2]++
		}
	}
	switch {
	case low[1] > len(data)/4:
		return little
	case low[0] > len(data)/4:
		return big
	}
	return nil
}

// mostlyUTF8 tells damaged UTF-8, which must be refused, from a one-byte code page.
func mostlyUTF8(data []byte) bool {
	whole, broken := 0, 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			broken++
		} else if r >= utf8.RuneSelf {
			whole++
		}
	}
	return whole > 2*broken
}
