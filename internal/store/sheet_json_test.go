package store

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/korelat/korelat/grader"
)

func TestSheetJSONDecodesAsTheLibrarysDoes(t *testing.T) {
	sheet := grader.Sheet{
		"N": {{"1,5", "−2"}, {"", `64°35'58"`}}, `a"\`: {{"\x00\n\t", "\xff", "\ufffd", "<\u2028>", "😀"}}, "none": {}, "empty row": {{}},
	}
	library, err := json.Marshal(sheet)
	if err != nil {
		t.Fatal(err)
	}
	var got, want map[string][][]string
	if err := json.Unmarshal(sheetJSON(sheet), &got); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(library, &want); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%q, not %q (%v)", got, want, err)
	}
}
