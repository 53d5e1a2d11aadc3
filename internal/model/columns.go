package model

import (
	"strings"

	"github.com/dyna2arrow/dyna2arrow/internal/table"
)

// column fills one column of a batch in row order. It allocates at the first value, so that null columns cost nothing.
type column struct {
	table.Column
	rows int
}

// sheet is a batch that is being filled.
type sheet struct {
	columns []column
	row     int
}

// newSheet starts a batch of at most that many rows. Fields are written as NAME:i, NAME:r or NAME:t.
func newSheet(fields string, rows int) *sheet {
	s := &sheet{}
	for field := range strings.FieldsSeq(fields) {
		name, letter, _ := strings.Cut(field, ":")
		typ := table.Type(strings.Index("irt", letter))
		s.columns = append(s.columns, column{table.Column{Name: name, Type: typ, Order: len(s.columns)}, rows})
	}
	return s
}

func (s *sheet) whole(i int, v int64) {
	c := &s.columns[i]
	if c.Valid == nil {
		c.Valid, c.Ints = make([]byte, c.rows), make([]int64, c.rows)
	}
	c.Valid[s.row], c.Ints[s.row] = 1, v
}

func (s *sheet) id(i int, id int64) {
	if numbered(id) {
		s.whole(i, id)
	}
}

func (s *sheet) reals(i int, values ...float64) {
	for n, v := range values {
		if c := &s.columns[i+n]; finite(v) {
			if c.Valid == nil {
				c.Valid, c.Reals = make([]byte, c.rows), make([]float64, c.rows)
			}
			c.Valid[s.row], c.Reals[s.row] = 1, v+0 // adding 0 turns -0 into 0
		}
	}
}

// maxText keeps a chunk's text within 32-bit offsets.
const maxText = 1 << 14

func (s *sheet) text(i int, v string) {
	if v == "" {
		return
	}
	if len(v) > maxText {
		v = strings.ToValidUTF8(v[:maxText], "")
	}
	c := &s.columns[i]
	if c.Valid == nil {
		c.Valid, c.Offsets, c.Bytes = make([]byte, c.rows), make([]int32, c.rows+1), make([]byte, 0, min(len(v), 16)*c.rows)
	}
	c.Bytes = append(c.Bytes, v...)
	c.Valid[s.row], c.Offsets[s.row+1] = 1, int32(len(c.Bytes))
}

// sourceFields end every table.
const sourceFields = " instance:t cases:t use:i _block:i _line:i"

// end fills in where the row comes from, and moves on to the next.
func (s *sheet) end(v *Visit, line int) {
	i := len(s.columns) - 5
	s.text(i, v.Scope.Name)
	s.text(i+1, v.Cases)
	s.whole(i+2, int64(v.Use))
	s.whole(i+3, int64(v.Block.ID))
	s.whole(i+4, int64(line))
	s.row++
}

func (s *sheet) batch() *table.Batch {
	b := &table.Batch{Rows: s.row, Columns: make([]table.Column, len(s.columns))}
	for i := range s.columns {
		c := &b.Columns[i]
		if *c = s.columns[i].Column; c.Valid == nil {
			c.Nulls = s.row
			continue
		}
		switch c.SetValid(c.Valid[:s.row]); c.Type {
		case table.Int:
			c.Ints = c.Ints[:s.row]
		case table.Real:
			c.Reals = c.Reals[:s.row]
		default:
			c.Offsets = c.Offsets[:s.row+1]
			for row := range s.row {
				c.Offsets[row+1] = max(c.Offsets[row+1], c.Offsets[row])
			}
		}
	}
	return b
}

// batches fills a table of up to n rows in chunks. An empty table has one empty batch.
func batches(fields string, n int, fill func(s *sheet, from, to int)) []*table.Batch {
	if n == 0 {
		return []*table.Batch{newSheet(fields+sourceFields, 0).batch()}
	}
	return inChunks(n, func(from, to int) *table.Batch {
		s := newSheet(fields+sourceFields, to-from)
		fill(s, from, to)
		return s.batch()
	})
}
