package sketch

// Overlaps counts the pairs of labels and symbols that cover each other.
func Overlaps(figure Network) (count int) {
	c := newCanvas("uk")
	drawNetwork(c, figure)
	for i, a := range c.taken {
		for _, b := range c.taken[:i] {
			if a.overlaps(b) {
				count++
			}
		}
	}
	return count
}
