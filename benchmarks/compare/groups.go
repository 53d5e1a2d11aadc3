package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/dyna2arrow/dyna2arrow/internal/workload"
)

const (
	// smallShare scales the shells down for the peers written in Python.
	smallShare = 50
	// A real deck under largeDeck bytes shows start-up, not reading speed.
	largeDeck = 1_000_000
	// Work that takes milliseconds needs more runs for a steady median.
	briefRuns = 8
)

// group is one deck and the works that take turns on it.
type group struct {
	name, about string
	load        func() (*workload.Deck, error)
	trials      []*trial
	// real marks a deck that is not generated: it has no checksums, and its includes are not followed.
	real bool

	deck *workload.Deck
	// layoutBytes is the size of _layout/ in the exported folder.
	layoutBytes int64
}

// groups lays out the whole comparison.
func (b *bench) groups() ([]*group, error) {
	var all []*group
	for _, w := range workload.All() {
		all = append(all, &group{name: w.Name, about: w.About, trials: trialsOf(w.Name),
			load: func() (*workload.Deck, error) { return b.generated(w, w.Name, b.size) }})
	}
	shells, err := workload.Named("shells")
	if err != nil {
		return nil, err
	}
	all = append(all, &group{name: "small", about: "the shells at a fiftieth of the size", trials: trialsOf("small"),
		load: func() (*workload.Deck, error) { return b.generated(shells, "small", b.size/smallShare) }})
	real, err := realDecks(os.Getenv("DYNA2ARROW_DECKS"))
	return append(all, real...), err
}

func trialsOf(name string) []*trial {
	all := []*trial{reading(allCores), exporting(allCores), importing(allCores)}
	switch name {
	case "tiny":
		return []*trial{exporting(allCores), empty()}
	case "shells10x":
		return append(all[1:], copying())
	case "abaqus":
		return append(all, peer("meshioplusplus"), peer("meshio"), copying())
	case "small":
		return append(all[:1], peer("dynars"), peer("dynakw"), peer("ansys-dyna-core"))
	}
	all = append(all, peer("dynars"), peer("dynars-lean"), peer("lsdyna-mesh-reader"), peer("meshioplusplus"), copying())
	if name != "shells" {
		return all
	}
	all = append(all, peer("dynars-parquet"), peer("dynars-write"), peer("python"),
		importingScaled("1.1"), importingScaled("0.001"), checking(), modelling(), reading(1), exporting(1), importing(1))
	if runtime.NumCPU() > 2 {
		all = append(all, reading(2), exporting(2), importing(2))
	}
	return all
}

// realDecks makes a group of each large file under dir/decks.
func realDecks(dir string) (all []*group, err error) {
	if dir == "" {
		return nil, nil
	}
	dir = filepath.Join(dir, "decks")
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !slices.Contains([]string{".k", ".key", ".dyn", ".inp", ".inc"}, strings.ToLower(filepath.Ext(name))) {
			return err
		}
		info, err := entry.Info()
		if err != nil || info.Size() < largeDeck {
			return err
		}
		deck := &workload.Deck{Path: filepath.Join(dir, name), Files: []string{entry.Name()}, Bytes: info.Size()}
		all = append(all, &group{name: "real", about: name, real: true,
			trials: []*trial{reading(allCores), exporting(allCores), importing(allCores)},
			load: func() (*workload.Deck, error) {
				_, err := readThrough(deck)
				return deck, err
			}})
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("DYNA2ARROW_DECKS: %s: %w", dir, err)
	}
	return all, nil
}

// choose keeps the workloads and the works that only names. Naming none of a kind keeps all of that kind.
func choose(groups []*group, only string) ([]*group, error) {
	var names, keys []string
	for _, g := range groups {
		names = append(names, g.name)
		for _, t := range g.trials {
			keys = append(keys, t.key)
		}
	}
	var wantedNames, wantedKeys []string
	for _, word := range strings.FieldsFunc(only, func(r rune) bool { return r == ',' || r == ' ' }) {
		matches := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !strings.HasPrefix(key+"-", word+"-") })
		switch {
		case slices.Contains(names, word):
			wantedNames = append(wantedNames, word)
		case len(matches) > 0:
			wantedKeys = append(wantedKeys, matches...)
		default:
			slices.Sort(keys)
			return nil, fmt.Errorf("-only: %q is neither a workload (%s) nor a work (%s)",
				word, strings.Join(slices.Compact(names), ", "), strings.Join(slices.Compact(keys), ", "))
		}
	}
	var chosen []*group
	for _, g := range groups {
		g.trials = slices.DeleteFunc(g.trials, func(t *trial) bool { return wantedKeys != nil && !slices.Contains(wantedKeys, t.key) })
		if len(g.trials) > 0 && (wantedNames == nil || slices.Contains(wantedNames, g.name)) {
			chosen = append(chosen, g)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("-only: %s leaves nothing to run", only)
	}
	return chosen, nil
}
