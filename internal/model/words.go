package model

import (
	"math"
	"strconv"
)

// Count writes a count with commas between its thousands, as the reports do.
func Count(n int) string {
	text := strconv.Itoa(n)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Counted writes a count and a noun with a regular plural.
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Number writes a real in the fewest digits that tell it from every other.
func Number(v float64) string {
	if size := math.Abs(v); v == 0 || 1e-4 <= size && size < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Rounded writes a computed real to six digits.
func Rounded(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 6, 64), 64)
	return Number(rounded)
}
