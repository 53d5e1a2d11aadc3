package deck_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/dyna2arrow/dyna2arrow/arrowconv"
	"github.com/dyna2arrow/dyna2arrow/deck"
	"github.com/dyna2arrow/dyna2arrow/internal/decktest"
	"github.com/dyna2arrow/dyna2arrow/reader"
	"github.com/dyna2arrow/dyna2arrow/writer"
)

func load(t *testing.T, text string) *deck.Deck {
	return must(reader.Read(t.Context(), strings.NewReader(text), "main", reader.Options{}))
}

func expect(t *testing.T, d *deck.Deck, want string) {
	t.Helper()
	var out strings.Builder
	if _, err := writer.Write(t.Context(), d, &out, writer.Options{}); err != nil || out.String() != want {
		t.Fatalf("got %v\n%s\nwant\n%s", err, out.String(), want)
	}
}

func refuse(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("want an error with %q, got %v", want, err)
	}
}

// record makes a record of one row. The test fails if anything keeps a reference to it.
func record(t *testing.T, row string, fields ...arrow.Field) arrow.Record {
	checked := memory.NewCheckedAllocator(memory.DefaultAllocator)
	r, _, err := array.RecordFromJSON(checked, arrow.NewSchema(fields, nil), strings.NewReader("["+row+"]"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		r.Release()
		checked.AssertSize(t, 0)
	})
	return r
}

var (
	mid   = arrow.Field{Name: "MID", Type: arrow.PrimitiveTypes.Int32}
	e     = arrow.Field{Name: "E", Type: arrow.PrimitiveTypes.Float64}
	title = arrow.Field{Name: "TITLE", Type: arrow.BinaryTypes.LargeString}
)

func TestLSDynaBlocks(t *testing.T) {
	ctx := t.Context()
	d := load(t, "*KEYWORD\r\n*MAT_001_TITLE\r\nsteel\r\n$ own\r\n1,2.\r\n$ next\r\n*NODE\r\n1,\r\n*END")
	steel, nodes := d.Find("mat_elastic")[0], d.Find("*NODE")[0]
	if len(d.Find("MAT_ELASTIC_TITLE")) != 1 || len(d.Find("MAT_RIGID")) != 0 || !slices.Equal(steel.Comments(), []string{"$ own", "$ next"}) {
		t.Errorf("found %v with comments %q", d.Find("MAT_ELASTIC_TITLE"), steel.Comments())
	}
	must(d.Insert(ctx, deck.Place{}, deck.FromRecords(map[string]arrow.Record{
		"MAT_ELASTIC/card1": record(t, `{"MID": 2, "E": 70000}`, mid, e), "MAT_ELASTIC/title": record(t, `{"TITLE": "aluminium"}`, title),
	})))
	must(d.Replace(ctx, steel, deck.FromText("*MAT_RIGID\n1,2.")))
	if _, line := nodes.Position(); line != 5 || nodes.ID() != 3 {
		t.Errorf("*NODE is now block %d at line %d", nodes.ID(), line)
	}
	refuse(t, d.Delete(ctx, steel), "no longer")
	_, err := d.Insert(ctx, deck.Before(nodes), deck.FromText("*PART\nx\n1.5,"))
	refuse(t, err, "does not fit")
	_, err = d.Insert(ctx, deck.After(nodes), deck.FromText("2,"))
	refuse(t, err, "begins with a keyword line")
	if err := d.Delete(ctx, nodes); err != nil {
		t.Fatal(err)
	}
	expect(t, d, "*KEYWORD\r\n*MAT_RIGID\r\n1,2.\r\n$ next\r\n*MAT_ELASTIC_TITLE\r\naluminium\r\n         2             70000.0\r\n*END")
}

func TestRecordsIntoALongDeck(t *testing.T) {
	d := load(t, "*KEYWORD long=y\n")
	must(d.Insert(t.Context(), deck.Place{}, deck.FromKeywordLine("*MAT_001", map[string]arrow.Record{"card1": record(t, `{"MID": 2}`, mid)})))
	expect(t, d, "*KEYWORD long=y\n*MAT_001 -\n         2\n")
}

func TestAbaqusTree(t *testing.T) {
	ctx := t.Context()
	d := load(t, "*Part, name=P\n*Node\n1, 0.\n*End Part\n*Material, name=Al\n*Elastic\n1., 0.3\n*Plastic\n2., 0.\n** steps\n*Step\n*Static\n*End Step\n")
	al, elastic := d.Find("material", deck.Parameter{Name: "NAME", Value: "al"})[0], d.FindPath("material[al]/elastic")[0]
	if elastic.Parent() != al || len(al.Children()) != 2 {
		t.Fatalf("the children are %v", al.Children())
	}
	renamed := must(d.Replace(ctx, al, deck.FromText("*Material, name=Steel")))[0]
	if elastic.Path() != "MATERIAL[Steel]/ELASTIC" || elastic.Parent() != renamed {
		t.Errorf("the path is now %s", elastic.Path())
	}
	part := d.Find("PART")[0]
	must(d.Insert(ctx, deck.Under(part), deck.FromText("*Nset, nset=A\n1")))
	_, err := d.Insert(ctx, deck.After(part), deck.FromText("*Density\n1."))
	refuse(t, err, "needs a parent")
	_, err = d.Insert(ctx, deck.Under(renamed), deck.FromText("*Node\n2, 0."))
	refuse(t, err, "cannot belong to *MATERIAL")
	if err := d.Delete(ctx, renamed); err != nil {
		t.Fatal(err)
	}
	expect(t, d, "*Part, name=P\n*Node\n1, 0.\n*Nset, nset=A\n1\n*End Part\n** steps\n*Step\n*Static\n*End Step\n")
}

func TestTablesAndBlocksTogether(t *testing.T) {
	ctx := t.Context()
	d := load(t, "*KEYWORD\n*NODE\n1,\n*END\n")
	nodes, stale := d.Find("NODE")[0], must(d.Records("NODE/card1"))
	if err := d.SetTable("MAT_ELASTIC/card1", record(t, `{"MID": 1, "E": 0.3333333333333333}`, mid, e)); err != nil {
		t.Fatal(err)
	}
	must(d.Insert(ctx, deck.Before(nodes), deck.FromText("*TITLE\nx")))
	refuse(t, d.SetTable("NODE/card1", stale...), "out of date")
	_, err := writer.Write(ctx, d, &strings.Builder{}, writer.Options{Exact: true})
	refuse(t, err, "values were rounded")
	if err := d.SetTable("NODE/card1"); err != nil {
		t.Fatal(err)
	}
	if summary := must(writer.Write(ctx, d, &strings.Builder{}, writer.Options{})); summary.ValuesRounded != 1 || summary.RowsRemoved != 1 {
		t.Errorf("the summary is %+v", summary)
	}
	dir := filepath.Join(t.TempDir(), "tables")
	if err := arrowconv.WriteFolder(ctx, d, dir, arrowconv.Options{Format: "feather"}); err != nil {
		t.Fatal(err)
	}
	expect(t, must(arrowconv.ReadFolder(ctx, dir, reader.Options{})), "*KEYWORD\n*TITLE\nx\n*MAT_ELASTIC\n         1          .333333333\n*END\n")

	if err := d.SetTable("MAT_ELASTIC/card1", record(t, `{"MID": 1}`, mid)); err != nil {
		t.Fatal(err)
	}
	_, err = writer.Write(ctx, d, &strings.Builder{}, writer.Options{})
	refuse(t, err, "column RO: the column is missing")
}

func TestAnEditGoesToItsFile(t *testing.T) {
	ctx := t.Context()
	dir := decktest.Tree(t, "m.k", "*INCLUDE\nparts/a.k\n", "parts/a.k", "\ufeff*NODE\n1,\n")
	d := must(reader.ReadFile(ctx, filepath.Join(dir, "m.k"), reader.Options{}))
	must(d.Insert(ctx, deck.After(d.Find("NODE")[0]), deck.FromText("*TITLE\nTür")))
	summary := must(writer.WriteFile(ctx, d, t.TempDir(), writer.Options{}))
	if len(summary.Changed) != 1 || filepath.Base(summary.Changed[0]) != "a.k" {
		t.Fatalf("the summary is %+v", summary)
	}
	expect(t, must(reader.ReadFile(ctx, summary.Changed[0], reader.Options{})), "\ufeff*NODE\n1,\n*TITLE\nTür\n")
}
