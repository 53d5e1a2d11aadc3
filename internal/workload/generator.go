package workload

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	flushSize = 1 << 20
	blanks    = "                    "
)

// generator writes the lines of a deck. After the first error it writes nothing more.
type generator struct {
	ctx    context.Context
	dir    string
	eol    string
	random *rand.Rand
	deck   Deck

	file    *os.File
	buffer  []byte
	scratch []byte
	err     error
}

// open ends the current file and starts another.
func (g *generator) open(name string) {
	g.close()
	if g.err == nil {
		g.file, g.err = os.Create(filepath.Join(g.dir, name))
		g.deck.Files = append(g.deck.Files, name)
	}
}

func (g *generator) close() {
	g.flush()
	if g.file != nil {
		g.err = cmp.Or(g.err, g.file.Close())
		g.file = nil
	}
}

func (g *generator) flush() {
	g.err = cmp.Or(g.err, g.ctx.Err())
	if g.err == nil && len(g.buffer) > 0 {
		_, g.err = g.file.Write(g.buffer)
		g.deck.Bytes += int64(len(g.buffer))
	}
	g.buffer = g.buffer[:0]
}

// lines writes whole lines, given with "\n" between them.
func (g *generator) lines(format string, args ...any) {
	for line := range strings.SplitSeq(fmt.Sprintf(format, args...), "\n") {
		g.text(line)
		g.endLine()
	}
}

func (g *generator) text(s string) { g.buffer = append(g.buffer, s...) }

func (g *generator) endLine() {
	g.text(g.eol)
	if len(g.buffer) >= flushSize {
		g.flush()
	}
}

// field writes the scratch buffer, right-aligned.
func (g *generator) field(width int) {
	g.text(blanks[:max(0, width-len(g.scratch))])
	g.buffer = append(g.buffer, g.scratch...)
}

func (g *generator) integer(v int64, width int) {
	g.scratch = strconv.AppendInt(g.scratch[:0], v, 10)
	g.field(width)
}

// real writes a number and returns the value of the text written.
func (g *generator) real(v float64, width int, spell spelling) float64 {
	g.scratch = spell(g.scratch[:0], v)
	g.field(width)
	written, err := strconv.ParseFloat(string(g.scratch), 64)
	g.err = cmp.Or(g.err, err)
	return written
}

// between returns a random number from low up to high.
func (g *generator) between(low, high float64) float64 {
	return low + (high-low)*g.random.Float64()
}

// spelling appends the text of a real.
type spelling func(text []byte, v float64) []byte

func decimals(n int) spelling {
	return func(text []byte, v float64) []byte { return strconv.AppendFloat(text, v, 'f', n, 64) }
}

func exponent(n int) spelling {
	return func(text []byte, v float64) []byte { return strconv.AppendFloat(text, v, 'E', n, 64) }
}

// single spells a value as pre-processors that hold single precision do: with the digits that it needs.
func single(text []byte, v float64) []byte {
	if -1e-3 < v && v < 1e-3 {
		return strconv.AppendFloat(text, v, 'e', 6, 32)
	}
	text = strconv.AppendFloat(text, v, 'f', -1, 32)
	if bytes.IndexByte(text, '.') < 0 {
		text = append(text, ".0"...)
	}
	return text
}

// nineDigits spells a value as Abaqus/CAE does: single precision, up to nine digits, and always a point.
func nineDigits(text []byte, v float64) []byte {
	text = strconv.AppendFloat(text, float64(float32(v)), 'g', 9, 64)
	if !bytes.ContainsAny(text, ".e") {
		text = append(text, '.')
	}
	return text
}
