package site

import (
	"fmt"
	"slices"
	"sync"

	"github.com/BurntSushi/toml"
	"github.com/labstack/echo/v4"
	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"

	"github.com/korelat/korelat/grader"
)

// languages are the product's, the default first.
var languages = []string{"uk", "en"}

type translator struct {
	localizers map[string]*i18n.Localizer
	// plain caches the messages that take no values, which a large table repeats in every cell.
	plain sync.Map
}

type messageKey struct{ language, key string }

// loadTranslations reads every area's words into one set, as the rules name messages without knowing who shows them.
func loadTranslations(areas []Area) (*translator, error) {
	bundle := i18n.NewBundle(language.Ukrainian)
	bundle.RegisterUnmarshalFunc("toml", toml.Unmarshal)
	t := &translator{localizers: map[string]*i18n.Localizer{}}
	for _, code := range languages {
		for _, a := range areas {
			if _, err := bundle.LoadMessageFileFS(a.Files, "locales/"+code+".toml"); err != nil {
				return nil, fmt.Errorf("the words of %s: %w", a.Name, err)
			}
		}
		t.localizers[code] = i18n.NewLocalizer(bundle, code)
	}
	return t, nil
}

// Words are the site's messages in one language.
type Words struct {
	Language   string
	translator *translator
}

// Say fills a message with args, given as name, value, name, value. The one named Count picks the plural form.
func (w Words) Say(key string, args ...any) (string, error) {
	return w.translator.translate(w.Language, key, args...)
}

func (t *translator) translate(language, key string, args ...any) (string, error) {
	if message, ok := t.plain.Load(messageKey{language, key}); ok && len(args) == 0 {
		return message.(string), nil
	}
	data, err := dict(args...)
	if err != nil {
		return key, err
	}
	for name, value := range data {
		if text, ok := value.(grader.Text); ok {
			data[name] = text.In(language)
		}
	}
	message, err := t.localizers[language].Localize(&i18n.LocalizeConfig{MessageID: key, TemplateData: data, PluralCount: data["Count"]})
	if err != nil {
		return key, err
	}
	if len(args) == 0 {
		t.plain.Store(messageKey{language, key}, message)
	}
	return message, nil
}

// T translates for a request.
func (c *Context) T(key string, args ...any) string {
	message, err := c.Site.translator.translate(c.Language(), key, args...)
	if err != nil {
		c.Site.Logger.Error("translating", "key", key, "error", err)
	}
	return message
}

// Language returns the language chosen, or else English for a browser that puts it first and lists no Ukrainian.
func (c *Context) Language() string {
	if chosen := c.CookieValue(languageCookie); slices.Contains(languages, chosen) {
		return chosen
	}
	tags, _, _ := language.ParseAcceptLanguage(c.Request().Header.Get("Accept-Language")) // a bad header lists none
	best := "uk"
	for i, tag := range tags {
		switch base, _ := tag.Base(); {
		case base.String() == "uk":
			return "uk"
		case base.String() == "en" && i == 0:
			best = "en"
		}
	}
	return best
}

func switchLanguage(c *Context) error {
	if !slices.Contains(languages, c.Param("code")) {
		return echo.ErrNotFound
	}
	c.KeepCookie(languageCookie, c.Param("code"), year)
	return c.GoTo(LocalPath(c.QueryParam("next")))
}
