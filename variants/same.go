package variants

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/korelat/korelat/internal/reading"
)

// SameData reports whether two variants give a student the same numbers, however those
// are written: 1.2040 is 1.204, and the angle "64 35" is "64 35 00". Their ids do not matter.
func (v Variant) SameData(other Variant) bool {
	if len(v.Rows) != len(other.Rows) {
		return false
	}
	shared := false
	for i, name := range v.Columns {
		// A column that one of them lacks is one that the layout has gained since it was stored.
		j := slices.Index(other.Columns, name)
		if j < 0 {
			continue
		}
		shared = true
		for row := range v.Rows {
			if !sameCell(cellAt(v.Rows[row], i), cellAt(other.Rows[row], j)) {
				return false
			}
		}
	}
	return shared
}

func sameCell(a, b string) bool {
	if a == b {
		return true
	}
	x, isValue := cellValue(a)
	y, bothAre := cellValue(b)
	// An angle's sum of degrees, minutes and seconds may differ in its last bit.
	return isValue && bothAre && math.Abs(x-y) <= 1e-14*math.Abs(x)
}

// cellValue reads a cell as a variant stores it: an angle has spaces, and a number has none.
func cellValue(text string) (float64, bool) {
	if strings.Contains(text, " ") {
		angle, err := reading.Angle(text)
		return angle.X, err == nil
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil
}
