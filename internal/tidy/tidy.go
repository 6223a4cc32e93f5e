// Package tidy cleans and bounds the text that people and other servers send. It imports only fault.
package tidy

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/korelat/korelat/internal/fault"
)

// MaxName limits names and titles, in characters.
const MaxName = 200

// Name tidies a name or a title. emptyKey is the message for one that is blank.
func Name(text, emptyKey string) (string, error) {
	if !utf8.ValidString(text) {
		return "", fault.New(fault.Invalid, "error.bad_text")
	}
	words := strings.FieldsFunc(norm.NFC.String(text), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	name := strings.Join(words, " ")
	if name == "" {
		return "", fault.New(fault.Invalid, emptyKey)
	}
	if utf8.RuneCountInString(name) > MaxName {
		return "", fault.New(fault.Invalid, "error.name_too_long", "Max", MaxName)
	}
	return name, nil
}

// Fold is the form in which logins and e-mail addresses are stored and compared.
func Fold(text string) string { return strings.ToLower(norm.NFC.String(strings.TrimSpace(text))) }

// MaxClientText limits ids and secrets given by other servers, in bytes.
const MaxClientText = 500

// Clip tidies another server's text into one line of at most limit characters.
func Clip(text string, limit int) string {
	runes := []rune(strings.Join(strings.Fields(strings.ReplaceAll(text, "\x00", " ")), " "))
	return string(runes[:min(len(runes), limit)])
}

// Brief is another server's failure, short enough to store and show.
func Brief(err error) string { return Clip(err.Error(), 400) }

// List splits text at commas, semicolons and spaces.
func List(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
}

// MaxComment limits a comment, a reason, a request or a reply, in characters.
const MaxComment = 2000

// Prose tidies text of several lines, and may leave it empty.
func Prose(text string, limit int) (string, error) {
	if !utf8.ValidString(text) {
		return "", fault.New(fault.Invalid, "error.bad_text")
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\v", "\n").Replace(text)
	text = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || r == '\ufeff' {
			return -1
		}
		return r
	}, text))
	if length := utf8.RuneCountInString(text); length > limit {
		return "", fault.New(fault.Invalid, "review.too_long", "Length", length, "Max", limit)
	}
	return text, nil
}

// Comment is cleanProse for text that must be there. emptyKey is the message if it is not.
func Comment(text, emptyKey string) (string, error) {
	text, err := Prose(text, MaxComment)
	if err == nil && text == "" {
		err = fault.New(fault.Invalid, emptyKey)
	}
	return text, err
}

// Optional is Name for text that may be blank.
func Optional(text string) (string, error) {
	if strings.TrimSpace(text) == "" {
		return "", nil
	}
	return Name(text, "error.bad_text")
}
