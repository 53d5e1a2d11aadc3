package dyna2arrow_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/dyna2arrow/dyna2arrow"
	"github.com/dyna2arrow/dyna2arrow/writer"
)

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	tables := filepath.Join(dir, "bracket")

	report, err := dyna2arrow.Export(ctx, "testdata/bracket/main.k", tables, dyna2arrow.ExportOptions{Verify: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Dialect, "deck of", report.Blocks, "blocks in", report.Files, "files")

	options := dyna2arrow.ImportOptions{Write: writer.Options{Set: map[string]string{"stroke": "9.5"}}}
	summary, err := dyna2arrow.Import(ctx, tables, filepath.Join(dir, "longer.k"), options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("changed:", filepath.Base(summary.Changed[0]))
	// Output:
	// lsdyna deck of 24 blocks in 2 files
	// changed: longer.k
}
