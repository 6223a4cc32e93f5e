package roster

import (
	"cmp"
	"slices"
	"strings"
)

// New marks a student in Match's result who is not among the known ones.
const New = -1

// Match returns, for each listed student, the index of the same person among the known ones, or New.
//
// A record book or an e-mail decides first, so a changed surname is an update. Then the name does, unless
// the record books or e-mails differ: those are namesakes. Namesakes with nothing else to tell them apart
// pair off in the list's order. Last, a name matches its shorter form (no patronymic, or initials) if only one fits.
func Match(known, listed []Student) []int {
	m := matchIdentifiers(known, listed)
	sameName := func(a, b keys) bool { return a.name == b.name && !a.contradicts(b) }
	m.pair(sameName, true)
	m.pairEqualRuns(sameName)
	m.pair(func(a, b keys) bool { return sameName(a, b) && a.number == b.number }, true)
	m.pair(sameName, false)
	m.pair(func(a, b keys) bool { return abbreviates(a.words, b.words) && !a.contradicts(b) }, true)
	return m.result
}

// MatchIdentifiers is Match by record books and e-mails alone.
func MatchIdentifiers(known, listed []Student) []int { return matchIdentifiers(known, listed).result }

func matchIdentifiers(known, listed []Student) *matcher {
	m := &matcher{
		known: keysOf(known), listed: keysOf(listed),
		taken: make([]bool, len(known)), result: slices.Repeat([]int{New}, len(listed)),
	}
	m.pair(func(a, b keys) bool { return a.book != "" && a.book == b.book && a.sharesAName(b) }, true)
	m.pair(func(a, b keys) bool { return a.email != "" && a.email == b.email }, true)
	return m
}

// Fuller returns the listed student, but keeps what the list only leaves out or shortens:
// a patronymic, an e-mail, a record book or its leading zeros.
func Fuller(known, listed Student) Student {
	was, is := Key(known.Name), Key(listed.Name)
	if len(is) < len(was) && abbreviates(strings.Fields(was), strings.Fields(is)) {
		listed.Name = known.Name
	}
	if listed.RecordBook == "" || BookKey(listed.RecordBook) == BookKey(known.RecordBook) && len(listed.RecordBook) < len(known.RecordBook) {
		listed.RecordBook = known.RecordBook
	}
	listed.Email = cmp.Or(listed.Email, known.Email)
	return listed
}

type keys struct {
	name, book, email string
	words             []string
	number            int
}

func keysOf(students []Student) []keys {
	all := make([]keys, len(students))
	for i, s := range students {
		name := Key(s.Name)
		all[i] = keys{name: name, words: strings.Fields(name), book: BookKey(s.RecordBook), email: strings.ToLower(s.Email), number: s.Number}
	}
	return all
}

func (a keys) contradicts(b keys) bool {
	return a.book != "" && b.book != "" && a.book != b.book || a.email != "" && b.email != "" && a.email != b.email
}

// sharesAName keeps a mistyped record book from handing one student's work to another.
func (a keys) sharesAName(b keys) bool {
	return a.name == b.name || slices.ContainsFunc(a.words, func(word string) bool {
		return len([]rune(word)) > 1 && !patronymic.MatchString(word) && slices.Contains(b.words, word)
	})
}

// abbreviates says whether one name is the other with initials or without its last words.
func abbreviates(a, b []string) bool {
	shared := min(len(a), len(b))
	if shared < 2 || a[0] != b[0] {
		return false
	}
	isInitial := func(letter, word string) bool {
		return len([]rune(letter)) == 1 && isNameWord(letter) && strings.HasPrefix(word, letter)
	}
	for i := 1; i < shared; i++ {
		if a[i] != b[i] && !isInitial(a[i], b[i]) && !isInitial(b[i], a[i]) {
			return false
		}
	}
	return true
}

type matcher struct {
	known, listed []keys
	taken         []bool
	result        []int
}

// candidates returns the free known students who fit listed student i, and how many free listed ones fit the first of them.
func (m *matcher) candidates(i int, fits func(a, b keys) bool) (found []int, rivals int) {
	if m.result[i] != New {
		return nil, 0
	}
	for j := range m.known {
		if !m.taken[j] && fits(m.listed[i], m.known[j]) {
			found = append(found, j)
		}
	}
	for k := 0; k < len(m.listed) && len(found) > 0; k++ {
		if m.result[k] == New && fits(m.listed[k], m.known[found[0]]) {
			rivals++
		}
	}
	return found, rivals
}

func (m *matcher) pair(fits func(a, b keys) bool, onlyIfUnique bool) {
	for i := range m.listed {
		if found, rivals := m.candidates(i, fits); len(found) > 0 && (!onlyIfUnique || len(found) == 1 && rivals == 1) {
			m.result[i], m.taken[found[0]] = found[0], true
		}
	}
}

// pairEqualRuns pairs namesakes in order where both lists have as many, since their numbers may have shifted.
func (m *matcher) pairEqualRuns(fits func(a, b keys) bool) {
	for i := range m.listed {
		if found, rivals := m.candidates(i, fits); len(found) > 0 && len(found) == rivals {
			m.result[i], m.taken[found[0]] = found[0], true
		}
	}
}
