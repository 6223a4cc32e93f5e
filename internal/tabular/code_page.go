package tabular

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// codePage picks Windows-1251 unless another page gives clearly likelier words, and says whether they are words at all.
func codePage(data []byte) (page *charmap.Charmap, plausible bool) {
	first := bytes.IndexFunc(data, func(r rune) bool { return r >= utf8.RuneSelf })
	sample := data[max(0, first-2):]
	sample = sample[:min(len(sample), 1<<16)]
	best := charmap.Windows1251
	const margin = 3
	bestScore := likelihood(convert(best, sample)) + margin
	latin := charmap.Windows1252
	fit := func(text string) int { return likelihood(text) - 2*strangeness(text) }
	if fit(convert(charmap.Windows1250, sample)) > fit(convert(latin, sample)) {
		latin = charmap.Windows1250
	}
	for _, page := range []*charmap.Charmap{latin, charmap.CodePage866, charmap.KOI8U, charmap.MacintoshCyrillic} {
		if score := likelihood(convert(page, sample)); score > bestScore {
			best, bestScore = page, score
		}
	}
	return best, bestScore >= 0
}

// likelihood scores text by how much its non-ASCII characters look like words.
func likelihood(text string) int {
	score, previous, earlier := 0, ' ', ' '
	for _, r := range text {
		lower := unicode.ToLower(r)
		cyrillic, afterCyrillic := unicode.Is(unicode.Cyrillic, r), unicode.Is(unicode.Cyrillic, previous)
		inWord := unicode.IsLetter(r) && unicode.IsLetter(previous)
		switch {
		case r < utf8.RuneSelf && previous < utf8.RuneSelf:
		case inWord && unicode.IsUpper(r) && unicode.IsLower(previous):
			score -= 4
		case inWord && cyrillic != afterCyrillic:
			// A Latin i stands in for the Ukrainian one in many old files.
			if lower != 'i' && (unicode.ToLower(previous) != 'i' || unicode.Is(unicode.Latin, earlier)) {
				score -= 4
			}
		case inWord && !cyrillic && min(r, previous, earlier) >= utf8.RuneSelf:
			score -= 2
		case inWord && !cyrillic && min(r, previous) < utf8.RuneSelf:
			score++
		case strings.ContainsRune("аеиіонрвлкст", lower):
			score += 2
		case r < utf8.RuneSelf, strings.ContainsRune("бгґдєжзїймпуфхцчшщьюяыэёъ°№’«»–—±µ\u00a0", lower):
		case cyrillic || !unicode.IsLetter(r):
			score -= 3
		}
		previous, earlier = r, previous
	}
	return score
}

// alphabets has the letters beyond ASCII of the languages that Windows-1252 and Windows-1250 serve.
var alphabets = []string{
	"äöüßé", "àâçèéêëîïôùûüœ", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "äåæéöø", "áæéíðóöúýþ",
	"ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž",
}

// unwestern matches what Central European letters turn into in Windows-1252, and no Western word has.
var unwestern = regexp.MustCompile(`è[aeiouk]|ñ[^aeiouáéíóú]|õ[^e]|iæ|œ[^iu]|[iz]ê|ê[bdgk]`)

// strangeness counts what keeps Latin text from being in one language. The two Latin pages differ in little else.
func strangeness(text string) int {
	text = strings.ToLower(text)
	letters := map[rune]bool{}
	for _, r := range text {
		if r >= utf8.RuneSelf && unicode.Is(unicode.Latin, r) {
			letters[r] = true
		}
	}
	fewest := len(letters)
	for _, alphabet := range alphabets {
		foreign := len(letters)
		for _, r := range alphabet {
			if letters[r] {
				foreign--
			}
		}
		fewest = min(fewest, foreign)
	}
	return fewest + len(unwestern.FindAllStringIndex(text, -1))
}
