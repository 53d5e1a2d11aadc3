package reader_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/dyna2arrow/dyna2arrow/keywords"
	"github.com/dyna2arrow/dyna2arrow/reader"
)

func ExampleReadFile() {
	d, err := reader.ReadFile(context.Background(), "../testdata/bracket/main.k", reader.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, block := range d.Find("MAT_024") {
		card, err := block.Record("card1")
		if err != nil {
			log.Fatal(err)
		}
		yield := card.Column(card.Schema().FieldIndices("SIGY")[0]).(*array.Float64)
		file, line := block.Position()
		fmt.Println(file, line, block.Cards(), yield.Value(0))
		card.Release()
	}
	// Output: main.k 37 [title card1 card2 card3 card4] 250
}

func ExampleStream() {
	stream := reader.NewStream(context.Background(), "../testdata/bracket/main.k", reader.Options{})
	defer stream.Release()
	var nodes int64
	for stream.Next() {
		if stream.Table() == "NODE/card1" {
			nodes += stream.Record().NumRows()
		}
	}
	fmt.Println(nodes, stream.Err())
	// Output: 44 <nil>
}

func ExampleRead_ownKeyword() {
	registry, err := keywords.Builtin().With("house.kw", `
keyword MAT_HOUSE_FOAM
  card card1: MID:i!material N:i
  repeat N
    card points: STRAIN:r STRESS:r
  end`)
	if err != nil {
		log.Fatal(err)
	}
	text := "*MAT_HOUSE_FOAM\n7,2\n0.1,1.5\n0.8,9.0\n"
	d, err := reader.Read(context.Background(), strings.NewReader(text), "foam.k", reader.Options{Keywords: registry})
	if err != nil {
		log.Fatal(err)
	}
	records, err := d.Records("MAT_HOUSE_FOAM/points")
	if err != nil {
		log.Fatal(err)
	}
	defer records[0].Release()
	fmt.Println(records[0].ColumnName(1), records[0].Column(1))
	// Output: STRESS [1.5 9]
}
