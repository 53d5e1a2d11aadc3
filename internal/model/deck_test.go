package model

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/dyna2arrow/dyna2arrow/internal/decl"
	"github.com/dyna2arrow/dyna2arrow/internal/read"
	"github.com/dyna2arrow/dyna2arrow/internal/store"
)

// deckOf reads a deck from text, in which "-- name --" lines begin the included files.
func deckOf(t *testing.T, text string) *store.Deck {
	t.Helper()
	dir, archive := t.TempDir(), txtar.Parse([]byte(text))
	for _, f := range append(archive.Files, txtar.File{Name: "main", Data: archive.Comment}) {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	options := read.Options{Dialect: decl.Abaqus}
	if strings.HasPrefix(text, "*KEYWORD") {
		options.Dialect = decl.LSDyna
	}
	d, err := read.Deck(t.Context(), filepath.Join(dir, "main"), options)
	if err != nil {
		t.Fatal(err)
	}
	return d
}
