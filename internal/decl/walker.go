package decl

import (
	"fmt"
	"math"
)

const (
	maxSlots = 24
	maxLoops = 4
	// MaxCount bounds a count of cards, such as one that follows from NIP.
	MaxCount = 10_000_000
)

// Walker steps through the cards of one entry. It is a plain value: a copy
// resumes where the original stood, which lets a block be cut between any two rows.
type Walker struct {
	plan    *Plan
	pc      int
	taken   int // cards of this entry so far
	depth   int
	loops   [maxLoops]struct{ left, takenBefore int }
	listed  int // 1 + taken when the walker last entered an open list
	slots   [maxSlots]float64
	unknown bool
}

// Walk returns a walker at the start of an entry.
func (p *Plan) Walk() Walker { return Walker{plan: p} }

// Restart begins the next entry.
func (w *Walker) Restart() {
	w.pc, w.taken, w.depth, w.listed = 0, 0, 0, 0
	clear(w.slots[:w.plan.slots])
}

// Fresh reports whether the entry has no card yet.
func (w *Walker) Fresh() bool { return w.taken == 0 }

// Advance runs conditions and counts up to the next step that needs the caller:
// Take answers an OpCard, Branch an OpPeek, OpWhile or OpList, and Restart an OpEnd.
func (w *Walker) Advance() (*Step, error) {
	for {
		s := &w.plan.steps[w.pc]
		switch s.Op {
		case OpList:
			if w.listed != w.taken+1 {
				return s, nil
			}
			w.pc = s.jump // a whole turn took no card, and so would every other
		case opJump:
			w.pc = s.jump
		case opAgain:
			loop := &w.loops[w.depth-1]
			if loop.left--; loop.left > 0 && loop.takenBefore != w.taken {
				w.pc, loop.takenBefore = s.jump, w.taken
			} else {
				w.pc++
				w.depth--
			}
		case opRaw:
			return nil, fmt.Errorf("the next cards are not declared: %s", s.text)
		case opIf, opRepeat:
			if err := w.decide(s); err != nil {
				return nil, err
			}
		default:
			return s, nil
		}
	}
}

func (w *Walker) decide(s *Step) error {
	w.unknown = false
	v := s.eval(w)
	switch {
	case w.unknown || math.IsNaN(v):
		return fmt.Errorf("the next card depends on %s, which has no known value", s.text)
	case s.Op == opIf && v != 0:
		w.pc++
	case s.Op == opIf || v < 1:
		w.pc = s.jump
	case v > MaxCount:
		return fmt.Errorf("%s asks for %g cards; the limit is %d", s.text, v, MaxCount)
	default:
		w.loops[w.depth].left, w.loops[w.depth].takenBefore = int(v), w.taken
		w.depth++
		w.pc++
	}
	return nil
}

// Set gives a steering field its value: 0 for a blank, NaN if it is unknown.
func (w *Walker) Set(slot int, v float64) { w.slots[slot] = v }

// Take moves past an OpCard.
func (w *Walker) Take() {
	w.pc++
	w.taken++
}

// Branch enters or skips the body of an OpPeek, OpWhile or OpList.
func (w *Walker) Branch(enter bool) {
	s := &w.plan.steps[w.pc]
	if !enter {
		w.pc = s.jump
		return
	}
	if s.Op == OpList {
		w.listed = w.taken + 1
	}
	w.pc++
}

// Pending returns the card that would come next if the entry ended here, or nil
// if it is complete. The walker does not move.
func (w Walker) Pending() *Step {
	for {
		s, err := w.Advance()
		switch {
		case err != nil || s.Op == OpEnd:
			return nil
		case s.Op == OpCard:
			return s
		}
		w.Branch(false)
	}
}

// Compulsory reports whether an entry that ends before this card is incomplete.
// Other cards may be left off the tail, which selects their defaults.
func (s *Step) Compulsory() bool {
	return s != nil && (s.Reason != "" || s.Card.More || s.Card.Table == s.Card.Table.Keyword.Key && !s.Card.Optional)
}
