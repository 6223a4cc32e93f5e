// Package workbook writes a variant as an xlsx file to work in, and reads the answers back.
//
// The answers sheet has a hidden first column that names each row of answers, and a
// hidden first row that numbers the columns. Cells are found by these marks and not
// by address, so rows and columns may be inserted, and sheets added, renamed or copied.
// Named ranges would do as much, but break when a student cuts and pastes onto them.
// It imports grader and the readers of text, and no rules.
package workbook

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/tabular"
	"github.com/korelat/korelat/variants"
)

// MaxBytes is the largest workbook that Read takes.
const MaxBytes = 4 << 20

// A Task is the part of a grader.Worksheet that a student may see. It keeps the key out of this package's reach.
type Task interface {
	Variant() variants.Variant
	Steps() []grader.Step
	Data() []grader.DataTable
}

// An Error says why a workbook was not read, and what to do about it.
type Error struct{ Message grader.Text }

func (e *Error) Error() string { return e.Message.EN }

func refusal(uk, en string, values ...any) error {
	return &Error{grader.Text{UK: fmt.Sprintf(uk, values...), EN: fmt.Sprintf(en, values...)}}
}

// Is says whether data looks like a spreadsheet file of any age.
func Is(data []byte) bool { return tabular.IsZip(data) || isOLE(data) }

// isOLE recognises xls files, and xlsx files with a password.
func isOLE(data []byte) bool { return bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")) }

const stampPrefix = "korelat/1/"

// A stamp says whose workbook it is. Variants generated from different seeds share ids, so it has a digest of the data.
type stamp struct{ lab, digest, variant string }

func stampOf(v variants.Variant) stamp {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q%q", v.Columns, v.Rows))
	return stamp{v.Lab, fmt.Sprintf("%x", sum[:8]), v.ID}
}

func (s stamp) String() string { return stampPrefix + s.digest + "|" + s.lab + "|" + s.variant }

func parseStamp(text string) (stamp, bool) {
	rest, found := strings.CutPrefix(text, stampPrefix)
	parts := strings.SplitN(rest, "|", 3)
	if !found || len(parts) != 3 {
		return stamp{}, false
	}
	return stamp{digest: parts[0], lab: parts[1], variant: parts[2]}, true
}

func (s stamp) mustBe(want stamp) error {
	switch {
	case s.lab != want.lab:
		return refusal("Це книга іншої роботи (%.60s). Завантажте книгу цієї роботи (%s).",
			"This workbook is for another lab (%.60s). Download the one for this lab (%s).", s.lab, want.lab)
	case s.digest == want.digest:
		return nil
	case s.variant != want.variant:
		return refusal("Це книга варіанта %.40s, а ваш варіант — %s. Завантажте свою книгу.",
			"This workbook is for variant %.40s, and yours is %s. Download your own.", s.variant, want.variant)
	}
	return refusal("Це книга іншого варіанта з тим самим номером %s: у ній інші вихідні дані. Завантажте свою книгу.",
		"This workbook is for another variant that is also numbered %s: its data differ. Download your own.", want.variant)
}

func rowMark(step string, row int) string { return fmt.Sprintf("%s#%d", step, row+1) }
func columnMark(column int) string        { return fmt.Sprintf("column#%d", column+1) }
