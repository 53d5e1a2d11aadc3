package dyna2arrow_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/dyna2arrow/dyna2arrow"
	"github.com/dyna2arrow/dyna2arrow/arrowconv"
	"github.com/dyna2arrow/dyna2arrow/reader"
)

// BenchmarkDeck is for profiling. It times the deck that DYNA2ARROW_BENCH names, or else the sample.
func BenchmarkDeck(b *testing.B) {
	path := os.Getenv("DYNA2ARROW_BENCH")
	if path == "" {
		path = "testdata/bracket/main.k"
	}
	tables := os.Getenv("DYNA2ARROW_BENCH_TABLES") // tables to import, such as edited ones
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			must(reader.ReadFile(b.Context(), path, reader.Options{}))
		}
	})
	export := func(dir string) {
		must(dyna2arrow.Export(b.Context(), path, dir, dyna2arrow.ExportOptions{Tables: arrowconv.Options{Force: true}}))
	}
	b.Run("export", func(b *testing.B) {
		for dir := b.TempDir(); b.Loop(); {
			export(dir)
		}
	})
	b.Run("model", func(b *testing.B) {
		for dir := b.TempDir(); b.Loop(); {
			must(dyna2arrow.Export(b.Context(), path, dir, dyna2arrow.ExportOptions{Model: true, Tables: arrowconv.Options{Force: true}}))
		}
	})
	b.Run("import", func(b *testing.B) {
		if tables == "" {
			tables = b.TempDir()
			export(tables)
		}
		for out := filepath.Join(b.TempDir(), "out") + "/"; b.Loop(); {
			must(dyna2arrow.Import(b.Context(), tables, out, dyna2arrow.ImportOptions{}))
			b.StopTimer()
			if err := os.RemoveAll(out); err != nil {
				b.Fatal(err)
			}
			b.StartTimer()
		}
	})
}
