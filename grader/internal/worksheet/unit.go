package worksheet

import (
	"math"
	"strconv"
	"strings"

	"github.com/korelat/korelat/internal/reading"
)

// A Kind is what a cell holds, if not a plain number.
type Kind string

// The kinds.
const (
	Angle Kind = "angle"
	YesNo Kind = "yes-no"
)

// A Unit is what a step's cells are counted in. The zero value is a number with no unit.
type Unit struct {
	Name Text
	Kind Kind
	// Reads are the units that a cell may be typed with, tried in order.
	Reads []reading.Unit
	// InMinutes prints an Angle without seconds.
	InMinutes bool
}

// The units.
var (
	Millimetres = Unit{Name: Say("мм", "mm"), Reads: []reading.Unit{reading.Millimetre}}
	Centimetres = Unit{Name: Say("см", "cm"), Reads: []reading.Unit{reading.Centimetre}}
	Metres      = Unit{Name: Say("м", "m"), Reads: []reading.Unit{reading.Metre}}
	Kilometres  = Unit{Name: Say("км", "km"), Reads: []reading.Unit{reading.Kilometre}}
	Seconds     = Unit{Name: Plain("″"), Reads: []reading.Unit{reading.ArcSecond}}
	Minutes     = Unit{Name: Plain("′"), Reads: []reading.Unit{reading.ArcMinute}}
	// SecondsOrMillimetres is for angles and distances in one vector.
	SecondsOrMillimetres = Unit{Name: Say("″; мм", "″; mm"), Reads: []reading.Unit{reading.ArcSecond, reading.Millimetre}}
	Degrees              = Unit{Name: Plain("° ′ ″"), Kind: Angle}
	DegreesAndMinutes    = Unit{Name: Plain("° ′"), Kind: Angle, InMinutes: true}
	YesOrNo              = Unit{Kind: YesNo}
)

// Squared returns the unit of a sum of squares.
func (u Unit) Squared() Unit {
	pattern := "%s²"
	if u.Reads[0].Squared() == reading.None {
		pattern = "(%s)²"
	}
	return Unit{Name: Say(pattern, pattern, u.Name), Reads: []reading.Unit{u.Reads[0].Squared()}}
}

// Unnamed returns a unit that may be typed and is not shown, as it depends on the student's weights.
func (u Unit) Unnamed() Unit { return Unit{Reads: u.Reads} }

// IsArc reports whether the unit is the second or the minute of arc.
func (u Unit) IsArc() bool { return u.Name == Seconds.Name || u.Name == Minutes.Name }

// Read reads a cell as typed.
func (u Unit) Read(text string) (value reading.Value, err error) {
	switch {
	case u.Kind == Angle:
		return reading.Angle(text)
	case u.Kind == YesNo:
		yes, err := reading.YesNo(text)
		if yes {
			value.X = 1
		}
		return value, err
	case u.Reads == nil:
		return reading.Number(text, reading.None)
	}
	for _, candidate := range u.Reads {
		if value, err = reading.Number(text, candidate); err == nil {
			break
		}
	}
	return value, err
}

// Format writes x with its last digit in the given place.
func (u Unit) Format(x, place float64) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return "—"
	case u.Kind == YesNo:
		return strconv.FormatBool(x > 0.5)
	case u.InMinutes && place >= 0.06:
		return reading.FormatMinutes(x, DecimalsOf(place/60))
	case u.Kind == Angle:
		return reading.FormatAngle(x, min(DecimalsOf(place), 8))
	case math.Abs(x) >= 1e15 || x != 0 && place < 1e-20:
		return strconv.FormatFloat(x, 'g', 11, 64)
	}
	return Fixed(x, DecimalsOf(place))
}

// Fixed writes x to so many decimals, and never as -0.
func Fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// FixedAll is Fixed for each value.
func FixedAll(values []float64, decimals int) []string {
	return Mapped(values, func(x float64) string { return Fixed(x, decimals) })
}

// FormatExact writes x for a key.
func (u Unit) FormatExact(x float64) string {
	if u.Kind != "" {
		return u.Format(x, 1e-5)
	}
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'g', 12, 64)
}

// FormatAsTyped writes a value in standard form, with the digits that were typed.
func (u Unit) FormatAsTyped(value reading.Value) string {
	switch {
	case value.Place == 0:
		return u.FormatExact(value.X)
	case u.Kind == Angle && value.Place > 1 && math.Mod(value.X, 1) == 0:
		return reading.FormatAngle(value.X, 0)
	case u.Kind == Angle:
		return reading.FormatAngle(value.X, min(DecimalsOf(value.Place)+sexagesimalDigits(value.Place), 8))
	}
	return u.Format(value.X, value.Place)
}

// sexagesimalDigits is 0 for seconds, and 1 for decimal degrees or minutes, whose last digit is no power of ten.
func sexagesimalDigits(place float64) int {
	if math.Abs(place*math.Pow10(DecimalsOf(place))-1) < 1e-9 {
		return 0
	}
	return 1
}

// Heading is a symbol with its unit: "H, м".
func (u Unit) Heading(symbol string) Text {
	if u.Name == (Text{}) || u.Kind != "" {
		return Plain(symbol)
	}
	return Say("%s, %s", "%s, %s", Plain(symbol), u.Name)
}

// Amount is a number, already written, with its unit.
func (u Unit) Amount(number string) Text {
	pattern := "%s %s"
	if u.Reads != nil && (u.Reads[0] == reading.ArcSecond || u.Reads[0] == reading.ArcMinute) {
		pattern = "%s%s"
	}
	return Say(pattern, pattern, Say(strings.Replace(number, ".", ",", 1), number), u.Name)
}

// Signed is an amount with its sign, plus or minus.
func (u Unit) Signed(x float64, decimals int) Text {
	amount := Fixed(x, decimals)
	if rest, negative := strings.CutPrefix(amount, "-"); negative {
		return u.Amount("−" + rest)
	}
	return u.Amount("+" + amount)
}
