package reader_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dyna2arrow/dyna2arrow/internal/decktest"
	"github.com/dyna2arrow/dyna2arrow/reader"
)

func TestStreamOwnsUpToRowsThatProveWrong(t *testing.T) {
	path := filepath.Join(decktest.Tree(t, "m.k", "*PART\n"+strings.Repeat("a part\n1,1,1\n", 200_000)+"last\n1.5,\n"), "m.k")
	s := reader.NewStream(t.Context(), path, reader.Options{})
	defer s.Release()
	for s.Next() {
		continue
	}
	if !errors.Is(s.Err(), reader.ErrRevised) {
		t.Errorf("the stream ends with %v", s.Err())
	}
	d, err := reader.ReadFile(t.Context(), path, reader.Options{})
	if err != nil || d.Blocks()[0].Status() != "raw" || len(d.Blocks()[0].Raw()) != 400_002 {
		t.Errorf("reading it whole gives %v, %v", d.Tables(), err)
	}
}

func TestStreamCanBeLeftEarly(t *testing.T) {
	s := reader.NewStream(t.Context(), "../testdata/bracket/main.k", reader.Options{})
	if !s.Next() {
		t.Fatal(s.Err())
	}
	record := s.Record()
	record.Retain()
	if s.Release(); s.Next() || record.NumRows() == 0 {
		t.Error("the stream goes on after Release, or a retained record does not")
	}
	record.Release()
}
