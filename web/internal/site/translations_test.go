package site_test

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/nicksnyder/go-i18n/v2/i18n"

	"github.com/korelat/korelat/internal/webtest"
	"github.com/korelat/korelat/web/internal/site"
)

func readMessages(t *testing.T, language string) map[string]*i18n.Message {
	t.Helper()
	names, _ := filepath.Glob("../*/locales/" + language + ".toml")
	messages := map[string]*i18n.Message{}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		file, err := i18n.ParseMessageFileBytes(text, name, map[string]i18n.UnmarshalFunc{"toml": toml.Unmarshal})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, message := range file.Messages {
			if messages[message.ID] != nil {
				t.Errorf("%s defines %s a second time", name, message.ID)
			}
			messages[message.ID] = message
		}
	}
	return messages
}

func TestBothLanguagesSayEverything(t *testing.T) {
	uk, en := readMessages(t, "uk"), readMessages(t, "en")
	placeholders := func(m *i18n.Message) []string {
		return slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`{{ *\.\w+`).FindAllString(m.Other, -1))))
	}
	keys := maps.Clone(uk)
	maps.Copy(keys, en)
	for key := range keys {
		switch u, e := uk[key], en[key]; {
		case u == nil || e == nil || u.Other == "" || e.Other == "":
			t.Errorf("%s is missing in one language", key)
		case !slices.Equal(placeholders(u), placeholders(e)):
			t.Errorf("%s has other values in each language", key)
		case (u.One+u.Few+u.Many+e.One != "") && slices.Contains([]string{u.One, u.Few, u.Many, e.One}, ""):
			t.Errorf("%s lacks a plural form", key)
		}
	}
}

// A key may be written whole, or as a prefix that the program completes, such as "verdict.".
func TestEveryMessageIsDefinedAndUsed(t *testing.T) {
	messages, sections := readMessages(t, "uk"), map[string]bool{}
	for key := range messages {
		sections[strings.Split(key, ".")[0]] = true
	}
	unused := maps.Clone(messages)
	literal := regexp.MustCompile(`(\bt |static |print )?"([a-z_]+)(\.[\w.-]*)"`)
	for path, source := range pageSources(t) {
		for _, match := range literal.FindAllStringSubmatch(source, -1) {
			key, defined := match[2]+match[3], false
			isPrefix := strings.ContainsAny(key[len(key)-1:], "._-")
			for id := range messages {
				if id == key || isPrefix && strings.HasPrefix(id, key) {
					defined = true
					delete(unused, id)
				}
			}
			isFile := slices.Contains([]string{".css", ".js", ".html", ".json", ".csv", ".xlsx", ".xml", ".svg"}, filepath.Ext(key))
			if !defined && (match[1] == "t " || sections[match[2]] && !isFile) {
				t.Errorf("%s uses %s, which has no translation", path, key)
			}
		}
	}
	for key := range unused {
		t.Errorf("%s is never used", key)
	}
}

func pageSources(t *testing.T) map[string]string {
	t.Helper()
	sources := map[string]string{}
	for _, root := range []string{"..", "../../../internal"} {
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || strings.HasSuffix(path, "_test.go") || !slices.Contains([]string{".go", ".html"}, filepath.Ext(path)) {
				return err
			}
			text, err := os.ReadFile(path)
			sources[path] = string(text)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return sources
}

func TestTemplatesParseAndObeyThePolicy(t *testing.T) {
	t.Parallel()
	if err := site.ParseAllPages(webtest.New(t).Handler); err != nil {
		t.Error(err)
	}
	inline := regexp.MustCompile(`<style|\sstyle=|\son[a-z]+="|<script>`)
	for path, source := range pageSources(t) {
		if found := inline.FindString(source); found != "" && filepath.Ext(path) == ".html" {
			t.Errorf("%s has %q, which the content security policy blocks", path, found)
		}
	}
}
