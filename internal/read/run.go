package read

import (
	"encoding/binary"
	"math"

	"github.com/dyna2arrow/dyna2arrow/internal/decl"
	"github.com/dyna2arrow/dyna2arrow/internal/layout"
	"github.com/dyna2arrow/dyna2arrow/internal/spell"
	"github.com/dyna2arrow/dyna2arrow/internal/table"
)

// A run is read in strips that grow while all goes well, up to a size that stays in the first cache.
const (
	firstStrip = 4
	maxStrip   = 256
)

// runReader is the fast path for meshes. After a fixed line that stands on its
// own, it assumes that the next lines have the same card and length, and reads
// them a column at a time. Every byte is checked on the way: the run ends before
// the first line with anything but blanks and plain numbers in its fields.
type runReader struct {
	plan *decl.Plan
	// A plan such as *ELEMENT_SOLID's takes lone as a whole entry whenever field guard is not zero.
	lone  *decl.Step
	guard int
}

// read reads the run after line l, and returns the offset at which it ends.
func (rr *runReader) read(p *parser, r *rows, at place, l line) int {
	c := &p.cursor
	if rr.plan == nil {
		rr.plan = c.plan
		rr.lone, rr.guard = loneCard(c.plan)
	}
	if p.plain || at.step != rr.lone && !at.step.Listed || at.first > 0 || c.wrapping != nil {
		return l.next
	}
	shape, guard := r.shape, 0
	if shape.NewEntry = c.plan.Records || at.step == rr.lone; at.step == rr.lone {
		guard = rr.guard
	}
	card, length, stride := at.step.Card, l.to-l.from, l.next-l.from
	if shape.Comma || shape.Tail != "" || card.Prose() >= 0 || l.eol == layout.None || card.Edges(c.format)[guard+1] > length {
		return l.next
	}
	from := l.next
	for size := firstStrip; ; size = min(2*size, maxStrip) {
		tried := p.window.alike(from, p.piece.to, length, stride, size)
		lines := p.readStrip(r, card, from, length, stride, tried)
		// A blank first field may mean a blank line, which holds no card's place.
		first, guarding := &r.columns[card.Fields[0].Index], &r.columns[card.Fields[guard].Index]
		for i := range lines {
			if row := r.count + i; row >= len(first.valid) || first.valid[row] == 0 || at.step == rr.lone && (row >= len(guarding.numbers) || guarding.numbers[row]<<1 == 0) {
				lines = i
				break
			}
		}
		p.addRows(r, &shape, lines)
		if from += lines * stride; lines < size {
			r.discard(r.count, r.count+tried-lines)
			return from
		}
	}
}

// loneCard finds the card that is a whole entry if one of its fields is filled.
func loneCard(plan *decl.Plan) (step *decl.Step, guard int) {
	w := plan.Walk()
	peek, err := w.Advance()
	if err != nil || !plan.Keyword.Many || peek.Op != decl.OpPeek || peek.Peek.Not || peek.Peek.Prefix != "" || peek.Peek.Field >= peek.Card.Named {
		return nil, 0
	}
	w.Branch(true)
	step, _ = w.Advance() // the body of a peek begins with a card
	w.Take()
	if end, err := w.Advance(); err != nil || end.Op != decl.OpEnd || len(step.Steers) > 0 {
		return nil, 0
	}
	return step, peek.Peek.Field
}

// alike counts the lines from an offset on, up to most, that end as the line before them does.
func (w *window) alike(from, limit, length, stride, most int) int {
	most = min(most, (limit-from)/stride)
	shift := uint(64 - 8*(stride-length))
	want := w.word(from) >> shift
	for i := range most {
		// A CR ends a line on its own only if no LF follows.
		if end := from + (i+1)*stride; w.word(end)>>shift != want || w.lines[end-1] != '\n' {
			return i
		}
	}
	return most
}

// addRows counts rows whose cells are already in the columns.
func (p *parser) addRows(r *rows, shape *layout.Shape, n int) {
	if n == 0 {
		return
	}
	from := r.count
	r.count += n
	r.blocks, r.lines, r.entries = grow(r.blocks, n), grow(r.lines, n), grow(r.entries, n)
	blocks, lines, entries := r.blocks[from:][:n], r.lines[from:][:n], r.entries[from:][:n]
	block, line, entry, step := int64(p.piece.block.ID), int64(p.line), r.folder.count, int64(0)
	if shape.NewEntry {
		step = 1
	}
	for i := range blocks {
		entry += step
		blocks[i], lines[i], entries[i] = block, line+int64(i), entry
	}
	r.folder.count = entry
	p.addLines(r, shape, n)
}

// grow returns s with n more elements, of any value.
func grow(s []int64, n int) []int64 {
	if len(s)+n <= cap(s) {
		return s[:len(s)+n]
	}
	return resize(s, len(s)+n)
}

// readStrip reads the fields of lines of one length, and returns how many lines it could read.
func (p *parser) readStrip(r *rows, card *decl.Card, from, length, stride, lines int) int {
	edges := card.Edges(p.cursor.format)
	for i := 0; i < len(card.Fields) && edges[i] < length && lines > 0; i++ {
		f, c := &card.Fields[i], &r.columns[card.Fields[i].Index]
		start, end := from+edges[i], from+min(edges[i+1], length)
		width := edges[i+1] - edges[i]
		whole := end-start == width && i < card.Named
		for n := p.window.blankCells(start, end, stride, lines); n < lines; n++ {
			c.reserve(r.count + lines)
			switch row, text := r.count+n, p.window.data[end+n*stride-16:]; {
			case !whole:
			case f.Type == table.Int && width == 8:
				n += scanInts(text[8:], stride, c.numbers[row:r.count+lines], c.valid[row:])
			case f.Type == table.Real && width == 16:
				n += scanReals(&p.scanner, text, stride, c.numbers[row:r.count+lines], c.valid[row:], c.styles[row:])
			}
			for whole && n < lines && p.quickFixed(c, r.count+n, f.Type, end+n*stride, width) {
				n++
			}
			if n < lines && !p.plainNumber(&cell{column: c, row: r.count + n, field: f, table: card.Table, width: width, raw: p.window.data[start+n*stride : end+n*stride], spare: i >= card.Named}) {
				lines = n
			}
		}
	}
	return lines
}

// plainNumber reads a cell the slow way, if it is blank or a number that calls for no warning.
func (p *parser) plainNumber(c *cell) bool {
	text, lead := p.cursor.trim(c.raw)
	if len(text) == 0 {
		return true
	}
	number, style, ok := parseNumber(text, c.field.Type)
	style |= c.placement(len(text), lead)
	if !ok || c.field.Type == table.Text || style&spell.Literal != 0 || p.isNewExtra(c, number != 0) {
		return false
	}
	c.column.put(c.row, number, style)
	return true
}

// blankCells counts the lines, up to most, whose columns [start, end) are blank.
func (w *window) blankCells(start, end, stride, most int) int {
	for n := range most {
		for at := end + n*stride; at > start+n*stride; at -= 8 {
			if spell.Tail(w.word(at), min(at-start-n*stride, 8)) != spell.Blanks {
				return n
			}
		}
	}
	return most
}

// scanInts reads a column of 8-wide integers until one is neither plain nor blank.
func scanInts(text []byte, stride int, numbers []uint64, valid []byte) int {
	valid = valid[:len(numbers)]
	for i := range numbers {
		word := binary.LittleEndian.Uint64(text[i*stride:])
		if v, ok := spell.ScanInt(word); ok {
			numbers[i], valid[i] = uint64(v), 1
		} else if word != spell.Blanks {
			return i
		}
	}
	return len(numbers)
}

// scanReals reads a column of 16-wide reals until the scanner declines one.
func scanReals(sc *spell.Scanner, text []byte, stride int, numbers []uint64, valid []byte, styles []spell.Style) int {
	valid, styles = valid[:len(numbers)], styles[:len(numbers)]
	for i := range numbers {
		cell := text[i*stride:][:16]
		got := sc.Real(binary.LittleEndian.Uint64(cell), binary.LittleEndian.Uint64(cell[8:]))
		if !got.OK {
			return i
		}
		if got.Trail > 0 {
			got.Style |= spell.Fixed(int(got.Lead), int(got.Trail))
		}
		numbers[i], valid[i], styles[i] = math.Float64bits(got.Value), 1, got.Style
	}
	return len(numbers)
}
