// Generate writes the benchmark workloads, each into a folder of its name.
//
//	go run ./benchmarks/generate -o DIR [-size MB] [NAME...]
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dyna2arrow/dyna2arrow/internal/workload"
)

func main() {
	dir := flag.String("o", "", "the `folder` to write into")
	size := flag.Float64("size", workload.DefaultSize/1e6, "size of each workload in `MB`")
	flag.Usage = usage
	flag.Parse()
	if *dir == "" {
		usage()
		os.Exit(2)
	}
	if err := generate(*dir, int64(*size*1e6), flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

func usage() {
	fmt.Fprintln(os.Stderr, "Usage: go run ./benchmarks/generate -o DIR [-size MB] [NAME...]")
	flag.PrintDefaults()
	fmt.Fprintln(os.Stderr, "Workloads (all of them if none is named):")
	for _, w := range workload.All() {
		fmt.Fprintf(os.Stderr, "  %-10s %s\n", w.Name, w.About)
	}
}

func generate(dir string, size int64, names []string) error {
	var chosen []workload.Workload
	for _, name := range names {
		w, err := workload.Named(name)
		if err != nil {
			return err
		}
		chosen = append(chosen, w)
	}
	if len(names) == 0 {
		chosen = workload.All()
	}
	for _, w := range chosen {
		deck, err := w.Generate(context.Background(), filepath.Join(dir, w.Name), size)
		if err != nil {
			return err
		}
		fmt.Printf("%s: %.3f MB, %d nodes, %d elements\n", deck.Path, float64(deck.Bytes)/1e6, deck.Sums.NodeIDs.Rows, deck.Sums.ElementIDs.Rows)
	}
	return nil
}
