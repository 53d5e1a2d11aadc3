package decktest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// Manners lists the ways in which Random can write a deck.
var Manners = []string{"fixed", "comma", "long", "mixed", "abaqus"}

type author struct {
	*rand.Rand
	strings.Builder
	manner, eol string
	id          int
}

// Random writes a small well-formed deck with cards of every kind of sequence,
// in many spellings, with comments and blank lines between them.
func Random(r *rand.Rand, manner string) string {
	a := &author{Rand: r, manner: manner, eol: []string{"\n", "\n", "\r\n", "\r"}[r.IntN(4)]}
	if manner == "abaqus" {
		a.abaqus()
	} else {
		a.lsdyna()
	}
	if r.IntN(4) == 0 {
		return strings.TrimSuffix(a.String(), a.eol)
	}
	return a.String()
}

func (a *author) line(text string) {
	if a.WriteString(text + a.eol); a.IntN(12) == 0 {
		marker := "$"
		if a.manner == "abaqus" {
			marker = "**"
		}
		a.WriteString(marker + " remark " + strconv.Itoa(a.Len()) + ", é" + a.eol)
	}
}

func (a *author) next() string {
	a.id++
	return strconv.Itoa(a.id)
}

func (a *author) ids(n int) (cells []string) {
	for range n {
		cells = append(cells, strconv.Itoa(1+a.IntN(int(math.Pow10(1+a.IntN(8)))-1)))
	}
	return cells
}

func (a *author) reals(n int) (cells []string) {
	for range n {
		v := a.NormFloat64() * 50
		cells = append(cells, []string{
			fmt.Sprintf("%.4f", v), fmt.Sprintf("%.4f", v), fmt.Sprintf("%.*f", 1+a.IntN(4), v), fmt.Sprintf("%.2E", v), fmt.Sprintf("%.0f.", v),
			fmt.Sprintf("%.0f", v), "0.0", "2.5-3", ".5", "007.5",
		}[a.IntN(10)])
	}
	return cells
}

// card writes cells in fields of the given widths, the last of which repeats.
func (a *author) card(widths []int, groups ...[]string) {
	var cells []string
	for _, group := range groups {
		cells = append(cells, group...)
	}
	if a.manner == "abaqus" {
		a.line(strings.Join(cells, []string{",", ", ", ",   "}[a.IntN(3)]))
		return
	}
	if text := strings.Join(cells, []string{",", ", "}[a.IntN(2)]) + ","[:1-min(len(cells)-1, a.id/10%2)]; len(text) <= 80 && (a.manner == "comma" || a.manner == "mixed" && a.IntN(3) == 0) {
		a.line(text)
		return
	}
	text := ""
	for i, cell := range cells {
		width := widths[min(i, len(widths)-1)]
		if a.manner == "long" {
			width = 20
		}
		if a.manner == "mixed" && a.IntN(8) == 0 {
			width = -width
		}
		text += fmt.Sprintf("%*s", width, cell)
	}
	a.line(text)
}

func (a *author) some(most int, write func()) {
	for range 1 + a.IntN(most) {
		write()
	}
}

func cells(texts ...string) []string { return texts }

func (a *author) lsdyna() {
	ten, eight := []int{10}, []int{8}
	if a.manner == "long" {
		a.line("*KEYWORD long=y")
	} else {
		a.line("*KEYWORD")
	}
	blocks := []func(){
		func() {
			a.line("*NODE")
			a.some(40, func() {
				if a.card([]int{8, 16, 16, 16, 8}, cells(a.next()), a.reals(3), cells("0", "0")); a.IntN(30) == 0 {
					a.line("")
				}
			})
		},
		func() {
			a.line("*ELEMENT_SHELL")
			a.some(30, func() { a.card(eight, cells(a.next()), a.ids(5)) })
		},
		func() {
			a.line("*element_shell_thickness")
			a.some(5, func() {
				a.card(eight, cells(a.next()), a.ids(5))
				a.card([]int{16}, a.reals(4))
			})
		},
		func() {
			a.line("*ELEMENT_SOLID")
			a.some(20, func() {
				if a.IntN(6) > 0 {
					a.card(eight, cells(a.next()), a.ids(9))
					return
				}
				a.card(eight, cells(a.next()), a.ids(1))
				a.card(eight, a.ids(10))
			})
		},
		func() {
			a.line("*PART")
			a.some(3, func() {
				a.line("door, left " + a.next())
				a.card(ten, cells(a.next()), a.ids(2))
			})
		},
		func() {
			a.line("*SECTION_SHELL_TITLE")
			a.some(3, func() {
				layered := a.IntN(2)
				a.line("sheet " + a.next())
				a.card(ten, cells(a.next(), "16", "0.833", "10", "1.0", "0", strconv.Itoa(layered)))
				a.card(ten, a.reals(4))
				for range 2 * layered {
					a.card(ten, a.reals(5))
				}
			})
		},
		func() {
			a.line("*MAT_024")
			a.card(ten, cells(a.next()), a.reals(5))
			for range a.IntN(4) {
				a.card(ten, a.reals(2))
			}
		},
		func() {
			a.line("*SET_NODE_LIST")
			a.card(ten, cells(a.next()))
			a.some(20, func() { a.card(ten, a.ids(8)) })
			a.line("")
		},
		func() {
			a.line("*DEFINE_CURVE_TITLE")
			a.line("load")
			a.card(ten, cells(a.next(), "0"), a.reals(2))
			a.some(12, func() { a.card([]int{20}, a.reals(2)) })
		},
		func() {
			a.line("*NOT_A_KEYWORD")
			a.line("  kept as it is")
		},
	}
	a.some(10, func() { blocks[a.IntN(len(blocks))]() })
	if a.IntN(4) > 0 {
		a.line("*END")
	}
}

func (a *author) abaqus() {
	a.line("*Heading")
	a.line("a job, at random")
	blocks := []func(){
		func() {
			a.line("*Node, nset=N" + a.next())
			a.some(30, func() { a.card(nil, cells(a.next()), a.reals(3)) })
		},
		func() {
			a.line("*ELEMENT, TYPE=C3D8R")
			a.some(20, func() { a.card(nil, cells(a.next()), a.ids(8)) })
			a.line("")
		},
		func() {
			a.line("*Element," + a.eol + " type=C3D20")
			a.some(8, func() {
				n := 8 + a.IntN(8)
				a.card(nil, cells(a.next()), a.ids(n), cells(""))
				a.card(nil, a.ids(20-n))
			})
		},
		func() {
			a.line("*Nset, nset=S" + a.next())
			a.some(10, func() { a.card(nil, a.ids(1+a.IntN(15)), cells([]string{"", "Other"}[a.IntN(2)])) })
		},
		func() {
			a.line("*Material, name=M" + a.next())
			a.line("*Elastic")
			a.some(3, func() { a.card(nil, a.reals(3)) })
		},
		func() {
			a.line("*Strange Keyword")
			a.some(3, func() { a.card(nil, a.reals(1+a.IntN(6))) })
		},
	}
	a.some(8, func() { blocks[a.IntN(len(blocks))]() })
}
