package labfile

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/labtoml"
)

// Cyrillic letters that look like Latin ones get typed for them.
var lookAlikes = strings.NewReplacer(
	"а", "a", "в", "b", "с", "c", "е", "e", "і", "i", "к", "k", "м", "m",
	"н", "h", "о", "o", "р", "p", "т", "t", "х", "x", "у", "y",
)

var constantNames = map[string]string{"π": "pi", "ρ": "rho"}

// whyUnknown says more than the parser can of a name that a formula cannot read, or returns nothing.
func (b *builder) whyUnknown(name, key string, isCalled bool) ws.Text {
	if first, _ := utf8.DecodeRuneInString(name); !isID(name, "") || unicode.IsDigit(first) {
		return ws.Text{}
	}
	switch at, known := b.ids[name]; {
	case isCalled && !known:
		return ws.Say("немає функції «%.40s»; є такі: %s", "there is no function “%.40s”; the functions are: %s",
			ws.Plain(name), ws.Plain(strings.Join(formula.Functions(), ", ")))
	case !known && slices.Contains(formula.Functions(), name):
		return ws.Say("аргумент функції пишуть у дужках: %s(…)", "a function's argument goes in brackets: %s(…)", ws.Plain(name))
	case !known && constantNames[name] != "":
		return ws.Say("цю сталу пишуть як %s", "this constant is written %s", ws.Plain(constantNames[name]))
	case known && key == "simulate":
		return ws.Say("simulate читає лише приховані значення і дані вище, а «%s» — не з них",
			"simulate reads only the hidden values and the data above it, and “%s” is not one", ws.Plain(name))
	case known && at.Part == labtoml.HiddenPart:
		return ws.Say("«%s» — приховане значення, його читає лише simulate", "“%s” is hidden, and only simulate reads it", ws.Plain(name))
	case known:
		return ws.Say("формула читає лише кроки вище, а «%s» — не з них", "a formula reads only the steps above it, and “%s” is not one", ws.Plain(name))
	}
	for _, id := range slices.Sorted(maps.Keys(b.ids)) {
		if lookAlikes.Replace(strings.ToLower(id)) == lookAlikes.Replace(strings.ToLower(name)) {
			return ws.Say("«%s» немає, а є «%s»: перевірте великі літери й розкладку клавіатури",
				"there is no “%s”, but there is “%s”: check the capitals and the keyboard's language", ws.Plain(name), ws.Plain(id))
		}
	}
	return ws.Text{}
}
