package write

import (
	"bytes"
	"context"
	"io"

	"github.com/dyna2arrow/dyna2arrow/internal/read"
	"github.com/dyna2arrow/dyna2arrow/internal/store"
)

// Memory is an Output that keeps the files, by their _file.
type Memory map[int]*bytes.Buffer

type memoryFile struct{ *bytes.Buffer }

func (memoryFile) Close() error { return nil }

// Create implements Output.
func (m Memory) Create(file int) (io.WriteCloser, error) {
	m[file] = &bytes.Buffer{}
	return memoryFile{m[file]}, nil
}

// Open implements Output.
func (m Memory) Open(file int) (io.ReadCloser, error) {
	if m[file] == nil {
		return io.NopCloser(&bytes.Buffer{}), nil
	}
	return io.NopCloser(bytes.NewReader(m[file].Bytes())), nil
}

// Reread reads files that were written from a deck with the given outline.
func (m Memory) Reread(ctx context.Context, was *store.Outline, o read.Options) (*store.Deck, error) {
	o.Stored = &read.Stored{Files: was.Files, Open: m.Open}
	o.Dialect, o.Encoding = was.Dialect, was.Encoding
	deck, err := read.Deck(ctx, was.Files[0].Path, o)
	if err != nil {
		return nil, err
	}
	deck.MainDir = was.MainDir
	return deck, nil
}
