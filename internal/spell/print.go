package spell

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// The fast paths of writing fill eight characters at a time. Each either gives
// what AppendInt or AppendReal gives, right-aligned, or declines.

// quads holds the four digit values of each number below 10,000.
var quads = func() (t [10000]uint32) {
	for n := range t {
		t[n] = uint32(n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24)
	}
	return t
}()

// spread returns the eight digit values of a number below 10^8.
func spread(n uint32) uint64 {
	high := n / 10000
	return uint64(quads[high]) | uint64(quads[n-high*10000])<<32
}

// PrintInt returns a number below 10^8 as eight characters, and how many of them are blanks.
func PrintInt(n uint32) (word uint64, blanks int) {
	x := spread(n)
	lead := bits.TrailingZeros64(x|1<<56) & 56
	return x | Blanks | 0x10*ones<<uint(lead), lead >> 3
}

// from holds masks of the characters from position i on, of 16.
var from = func() (t [32][2]uint64) {
	for i := range 17 {
		t[i] = [2]uint64{^uint64(0) << (8 * i), ^uint64(0) << (8 * max(i-8, 0))}
	}
	return t
}()

// PrintReal returns v in style s as 16 characters, and the length of the number,
// which is 0 if it declines.
func PrintReal(v float64, s Style) (lo, hi uint64, length int) {
	if s&(spelled|point|plus|noZero|Literal) != spelled|point {
		if n := uint32(v); s&^placement == spelled && v < 1e8 && math.Float64bits(float64(n)) == math.Float64bits(v) {
			hi, blanks := PrintInt(n)
			return Blanks, hi, 8 - blanks
		}
		return 0, 0, 0
	}
	size, decimals := math.Abs(v), s.decimals()
	if s.letter() != 0 {
		return printExponent(v, s)
	}
	scaled := size*powers[decimals] + 0.5
	if decimals > 14 || !(scaled < 1e15) {
		return 0, 0, 0
	}
	m := int64(scaled)
	if float64(m)/powers[decimals] != size {
		return 0, 0, 0
	}
	return printFixed(uint64(m), decimals, math.Float64bits(v)>>63)
}

// printFixed lays out m, below 10^15, with a point before its last decimals digits.
func printFixed(m uint64, decimals int, negative uint64) (lo, hi uint64, length int) {
	top := m / 1e8
	lo, hi = spread(uint32(top)), spread(uint32(m-top*1e8))
	behind, mark := &from[(16-decimals)&31], &from[(15-decimals)&31]
	wholeLo, wholeHi := lo&^behind[0], hi&^behind[1]
	lo = wholeLo>>8 | wholeHi<<56 | lo&behind[0]
	hi = wholeHi>>8 | hi&behind[1]
	length = max(countDigits(m), decimals+1) + 1
	number, signed := &from[(16-length)&31], &from[(16-length-int(negative))&31]
	const digit, toPoint, toMinus = ('0' ^ ' ') * ones, ('0' ^ '.') * ones, ('-' ^ ' ') * ones
	lo = (lo | Blanks | digit&number[0]) ^ toPoint&(mark[0]^behind[0]) ^ toMinus&(signed[0]^number[0])
	hi = (hi | Blanks | digit&number[1]) ^ toPoint&(mark[1]^behind[1]) ^ toMinus&(signed[1]^number[1])
	if length += int(negative); length > 16 {
		return 0, 0, 0
	}
	return lo, hi, length
}

// printExponent handles the usual exponent form, 1.234E+05.
func printExponent(v float64, s Style) (lo, hi uint64, length int) {
	size, decimals := math.Abs(v), s.decimals()
	if s.lead() != 1 || s.powerDigits() != 2 || s&powerPlus == 0 || s.letter() >= bareLetter || decimals > 10 {
		return 0, 0, 0
	}
	magnitude := 0
	if size != 0 {
		magnitude = magnitudeOf(size)
	}
	shift := decimals - magnitude
	if shift < 0 || shift > maxPower {
		return 0, 0, 0
	}
	m := int64(size*powers[shift] + 0.5)
	if float64(m)/powers[shift] != size || size != 0 && (uint64(m) < tens[decimals] || uint64(m) >= tens[decimals+1]) {
		return 0, 0, 0
	}
	lo, hi, length = printFixed(uint64(m), decimals, math.Float64bits(v)>>63)
	sign := uint64('+')
	if magnitude < 0 {
		sign, magnitude = '-', -magnitude
	}
	power := uint64(letters[s.letter()]) | sign<<8 | uint64(quads[magnitude]|0x30300000)
	if length += 4; length > 16 {
		return 0, 0, 0
	}
	return lo>>32 | hi<<32, hi>>32 | power<<32, length
}

// PrintInts writes numbers as PrintInt does, stride bytes apart, up to the first
// that is out of its range, and returns how many.
func PrintInts(text []byte, stride int, values []int64) int {
	last, word := int64(-1), uint64(0)
	for i, v := range values {
		if v != last || v < 0 {
			if uint64(v) >= 1e8 {
				return i
			}
			word, _ = PrintInt(uint32(v))
			last = v
		}
		binary.LittleEndian.PutUint64(text[i*stride:], word)
	}
	return len(values)
}
