package deck_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/dyna2arrow/dyna2arrow/deck"
	"github.com/dyna2arrow/dyna2arrow/reader"
	"github.com/dyna2arrow/dyna2arrow/writer"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleDeck_SetTable() {
	ctx := context.Background()
	text := "*NODE\n$ in mm\n       1          10.000\n       2          25.000\n"
	d := must(reader.Read(ctx, strings.NewReader(text), "bar.k", reader.Options{}))

	nodes := must(d.Records("NODE/card1"))[0]
	defer nodes.Release()
	metres := array.NewFloat64Builder(memory.DefaultAllocator)
	defer metres.Release()
	for _, x := range nodes.Column(1).(*array.Float64).Float64Values() {
		metres.Append(x / 1000)
	}
	column := metres.NewArray()
	defer column.Release()
	scaled := must(nodes.SetColumn(1, column))
	defer scaled.Release()

	if err := d.SetTable("NODE/card1", scaled); err != nil {
		log.Fatal(err)
	}
	must(writer.Write(ctx, d, os.Stdout, writer.Options{}))
	// Output:
	// *NODE
	// $ in mm
	//        1           0.010
	//        2           0.025
}

func ExampleDeck_Insert() {
	ctx := context.Background()
	d := must(deck.New(deck.Abaqus, nil))
	steel := must(d.Insert(ctx, deck.Place{}, deck.FromKeyword("Material", deck.Parameter{Name: "name", Value: "Steel"})))[0]

	schema := arrow.NewSchema([]arrow.Field{{Name: "E", Type: arrow.PrimitiveTypes.Float64}, {Name: "NU", Type: arrow.PrimitiveTypes.Float64}}, nil)
	moduli, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[{"E": 210000, "NU": 0.3}]`))
	if err != nil {
		log.Fatal(err)
	}
	defer moduli.Release()
	added := must(d.Insert(ctx, deck.Under(steel),
		deck.FromKeywordLine("*Elastic", map[string]arrow.Record{"card1": moduli}),
		deck.FromText("*Density\n7.85e-9,")))

	fmt.Println(added[1].Path())
	must(writer.Write(ctx, d, os.Stdout, writer.Options{}))
	// Output:
	// MATERIAL[Steel]/DENSITY
	// *MATERIAL, NAME=Steel
	// *ELASTIC
	// 210000.0, 0.3
	// *Density
	// 7.85e-9,
}
