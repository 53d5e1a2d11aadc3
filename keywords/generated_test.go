package keywords_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dyna2arrow/dyna2arrow/internal/decl"
	"github.com/dyna2arrow/dyna2arrow/internal/store"
	"github.com/dyna2arrow/dyna2arrow/internal/table"
	"github.com/dyna2arrow/dyna2arrow/keywords"
)

// steering holds the values tried in fields that conditions and counts depend on.
var steering = []int{0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 6, 7, 9, 11, 12, 13, 14, 17, 101, -1, -14}

// line is a card with a value for each of its named fields.
type line struct {
	card   *decl.Card
	values []string
}

type block struct {
	name  string
	lines []line
}

type generator struct {
	random  *rand.Rand
	reached map[*decl.Card]bool
}

// entry walks a plan with random values. It reports false if they lead to cards
// that are not declared, or to a great many.
func (g *generator) entry(plan *decl.Plan) (lines []line, ok bool) {
	walker, prefix, turns := plan.Walk(), "", 0
	for len(lines) < 60 {
		step, err := walker.Advance()
		switch {
		case err != nil:
			return nil, false
		case step.Op == decl.OpEnd:
			return lines, true
		case step.Op == decl.OpCard:
			lines, prefix = append(lines, g.line(step, &walker, prefix)), ""
			walker.Take()
		case step.Op == decl.OpList:
			turns++
			walker.Branch(turns <= 2)
		default:
			enter := g.random.IntN(2) == 0
			if walker.Branch(enter); enter {
				prefix = strings.TrimRight(step.Peek.Prefix, " ,")
			}
		}
	}
	return nil, false
}

func (g *generator) line(step *decl.Step, walker *decl.Walker, prefix string) line {
	l := line{step.Card, make([]string, step.Card.Named)}
	for i, f := range step.Card.Fields[:step.Card.Named] {
		number := strconv.Itoa(1 + g.random.IntN(999))
		switch {
		case f.Unused:
		case i == 0 && prefix != "":
			l.values[i] = prefix
		case f.Width > 0 && f.Width < 5:
			l.values[i] = number[:1]
		case f.Type == table.Text:
			l.values[i] = "w" + number
		case f.Type == table.Real:
			l.values[i] = number + ".5"
		default:
			l.values[i] = number
		}
	}
	chosen := map[int]bool{}
	for _, s := range step.Steers {
		if step.Card.Fields[s.Field].Type == table.Text {
			if !chosen[s.Field] {
				l.values[s.Field] = []string{"MATRIX", "BOX", "SPHERE", "CYLINDER", "VEC3"}[g.random.IntN(5)]
			}
			chosen[s.Field] = true
			walker.Set(s.Slot, s.OfText(l.values[s.Field]))
			continue
		}
		v := steering[g.random.IntN(len(steering))]
		l.values[s.Field] = strconv.Itoa(v)
		walker.Set(s.Slot, float64(v))
	}
	return l
}

// blocks returns blocks for a name that each reach a card not reached before.
func (g *generator) blocks(name string, plan *decl.Plan) (blocks []block) {
	tries := 1
	if plan.Steered {
		tries = 400
	}
	unreached := func(c *decl.Card) bool { return !g.reached[c] }
	for ; tries > 0 && (blocks == nil || slices.ContainsFunc(plan.Keyword.Cards, unreached)); tries-- {
		lines, ok := g.entry(plan)
		fresh := len(blocks) == 0
		for _, l := range lines {
			fresh, g.reached[l.card] = fresh || !g.reached[l.card], true
		}
		if ok && fresh {
			if plan.Keyword.Many {
				lines = append(lines, lines...)
			}
			blocks = append(blocks, block{name, lines})
		}
	}
	return blocks
}

func (l line) fixed(format decl.Format) string {
	var text strings.Builder
	edges := l.card.Edges(format)
	for i, v := range l.values {
		width := edges[i+1] - edges[i]
		if l.card.Fields[i].Type == table.Text {
			width = -width
		}
		fmt.Fprintf(&text, "%*s", width, v)
	}
	return text.String()
}

func (l line) commas() string {
	if len(l.values) == 1 && l.card.Prose() < 0 {
		return l.values[0] + ","
	}
	return strings.Join(l.values, ",")
}

// fullOptions returns the largest sets of options, with the first and with the last of each group.
func fullOptions(k *decl.Keyword) []decl.Options {
	var first, last decl.Options
	for i := range k.Options {
		if k.Options[i].Name != "#" && k.Allows(first|1<<i) {
			first |= 1 << i
		}
		if j := len(k.Options) - 1 - i; k.Options[j].Name != "#" && k.Allows(last|1<<j) {
			last |= 1 << j
		}
	}
	if first&(first-1) == 0 {
		return nil
	}
	return slices.Compact([]decl.Options{first, last})
}

// everyBlock generates blocks for every keyword: without options, with each, and with all.
func everyBlock(t *testing.T) (blocks []block) {
	registry := (*decl.Registry)(keywords.Builtin())
	g := generator{rand.New(rand.NewPCG(4, 4)), map[*decl.Card]bool{}}
	for _, name := range registry.Names(decl.LSDyna) {
		plain, _ := registry.Resolve(name)
		k := plain.Plan.Keyword
		if k.Kind == decl.FreeText {
			continue
		}
		blocks = append(blocks, g.blocks(name, plain.Plan)...)
		for i, o := range k.Options {
			if o.Name == "#" {
				continue
			}
			blocks = append(blocks, g.blocks(plain.Rename(1<<i), k.Plan(1<<i))...)
		}
		for _, all := range fullOptions(k) {
			blocks = append(blocks, g.blocks(plain.Rename(all), k.Plan(all))...)
		}
		for _, c := range k.Cards {
			// A continued file name has a test of its own.
			if !g.reached[c] && c.Table.Name != "name2" && c.Table.Name != "name3" {
				t.Errorf("no block reaches card %d of %s, in table %s", c.Index+1, name, c.Table.Name)
			}
		}
	}
	return blocks
}

func TestGeneratedBlocksReadBack(t *testing.T) {
	blocks := everyBlock(t)
	t.Logf("%d blocks", len(blocks))
	for _, format := range []struct {
		name, sign string
		spell      func(line) string
	}{
		{"fixed", "", func(l line) string { return l.fixed(decl.Standard) }},
		{"comma", "", line.commas},
		{"long", " +", func(l line) string { return l.fixed(decl.Long) }},
		{"I10", " %", func(l line) string { return l.fixed(decl.I10) }},
	} {
		t.Run(format.name, func(t *testing.T) {
			var text strings.Builder
			for _, b := range blocks {
				text.WriteString("*" + b.name + format.sign + "\n")
				for _, l := range b.lines {
					text.WriteString(format.spell(l) + "\n")
				}
			}
			compare(t, blocks, readText(t, text.String()))
		})
	}
}

func compare(t *testing.T, blocks []block, deck *store.Deck) {
	if len(deck.Blocks) != len(blocks) {
		t.Fatalf("wrote %d blocks, read %d", len(blocks), len(deck.Blocks))
	}
	for _, d := range deck.Diagnostics {
		if d.Code == store.Misfit || d.Code == store.ShortEntry || d.Code == store.UnknownKeyword || d.Code == store.ExtraField {
			t.Error(d)
		}
	}
	rows := rowsByLine(deck)
	for i, b := range blocks {
		if err := b.compare(rows, deck.Blocks[i].Line); err != nil {
			t.Errorf("*%s: %v", b.name, err)
		}
	}
}

func (b block) compare(rows map[int]row, head int) error {
	var r row
	for n, l := range b.lines {
		if !l.card.More {
			r = rows[head+1+n]
		}
		if r.path != l.card.Table.Path {
			return fmt.Errorf("line %d is in table %q, want %s", n+1, r.path, l.card.Table.Path)
		}
		for i, want := range l.values {
			if name := l.card.Fields[i].Name; r.cell(name) != want {
				return fmt.Errorf("%s.%s is %q, want %q", r.path, name, r.cell(name), want)
			}
		}
	}
	return nil
}
