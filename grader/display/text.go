// Package display holds what a page shows of a lab: phrases in both languages, tables of data, and drawings.
// Package grader gives these, under the same names. It imports nothing of this module.
package display

// Text is a phrase in both of the product's languages.
type Text struct {
	UK string `json:"uk"`
	EN string `json:"en"`
}

// In returns the phrase in the language "uk" or "en". Any other language gets English.
func (t Text) In(language string) string {
	if language == "uk" {
		return t.UK
	}
	return t.EN
}
