package dyna2arrow_test

import (
	"maps"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dyna2arrow/dyna2arrow"
	"github.com/dyna2arrow/dyna2arrow/internal/decktest"
	"github.com/dyna2arrow/dyna2arrow/writer"
)

func TestOutputDoesNotDependOnWorkers(t *testing.T) {
	for _, manner := range []string{"mixed", "abaqus"} {
		r := rand.New(rand.NewPCG(1, 1))
		var text strings.Builder
		for text.Len() < 3<<19 {
			text.WriteString(strings.ReplaceAll(decktest.Random(r, manner), "*END", "") + "\n")
		}
		if manner == "mixed" { // a _text column that appears late, in a block of several chunks
			text.WriteString("*NODE\n" + strings.Repeat("       1             1.0             2.0\n", 30_000) + "2,&late\n")
		}
		path := filepath.Join(decktest.Tree(t, "deck", text.String()), "deck")
		for _, format := range []string{"parquet", "feather"} {
			one, eight := exportWith(t, path, format, 1), exportWith(t, path, format, 8)
			if !maps.Equal(treeOf(one), treeOf(eight)) {
				t.Errorf("%s as %s differs between 1 and 8 workers", manner, format)
			}
			for _, workers := range []int{1, 8} {
				var out strings.Builder
				must(dyna2arrow.ImportTo(t.Context(), one, &out, dyna2arrow.ImportOptions{Write: writer.Options{Workers: workers}}))
				if out.String() != text.String() {
					t.Errorf("%s as %s does not come back with %d workers", manner, format, workers)
				}
			}
		}
	}
}
