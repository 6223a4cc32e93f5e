package site

import (
	"math/rand/v2"
	"net/url"
	"reflect"
	"testing"
)

func TestFormsDecodeAsTheLibraryDecodesThem(t *testing.T) {
	pieces := []string{"a", "N.0.1", "=", "=", "&", "&", "+", "%2C", "%d0%af", "%26", "%3D", "%25", "%00", "%", "%4", "%zz", "%G0", "%@1", "%9F", "я"}
	random, decoded := rand.New(rand.NewPCG(1, 1)), 0
	for range 5000 {
		body := ""
		for range random.IntN(10) {
			body += pieces[random.IntN(len(pieces))]
		}
		want, err := url.ParseQuery(body)
		delete(want, "")
		got, ok := decodeForm([]byte(body), 2)
		if ok != (err == nil) || ok && !reflect.DeepEqual(got, want) {
			t.Fatalf("%q gives %q, %t, not %q, %v", body, got, ok, want, err)
		}
		if ok {
			decoded++
		}
	}
	if decoded < 1000 {
		t.Errorf("only %d forms were valid", decoded)
	}
}
