package variants

import "testing"

func TestSameDataGoesByTheNumbers(t *testing.T) {
	variant := func(cells ...string) Variant {
		return Variant{ID: cells[0], Columns: []string{"h_m", "angle", "point"}[:len(cells)], Rows: [][]string{cells}}
	}
	given := variant("1.204", "64 35 30", "D")
	for _, c := range []struct {
		other Variant
		same  bool
	}{
		{variant("1.2040", "64 35 30.00", "D"), true},
		{variant("01.204", "064 35.5", "D"), true},
		{variant("1.204", "64 35 30"), true},
		{Variant{Columns: []string{"point", "h_m", "angle"}, Rows: [][]string{{"D", "1.204", "64 35 30"}}}, true},
		{variant("1.2041", "64 35 30", "D"), false},
		{variant("-1.204", "64 35 30", "D"), false},
		{variant("1.204", "64 35 30.001", "D"), false},
		{variant("1.204", "64 35 30", "E"), false},
		{variant("", "64 35 30", "D"), false},
		{Variant{Columns: []string{"other"}, Rows: [][]string{{"1.204"}}}, false},
		{Variant{Columns: given.Columns, Rows: [][]string{given.Rows[0], given.Rows[0]}}, false},
	} {
		if given.SameData(c.other) != c.same || c.other.SameData(given) != c.same {
			t.Errorf("%v: the same is not %t", c.other.Rows, c.same)
		}
	}
}
