package keywords_test

import (
	"fmt"
	"log"

	"github.com/dyna2arrow/dyna2arrow/keywords"
)

func ExampleRegistry_Describe() {
	found, err := keywords.Builtin().Describe("lsdyna", "*MAT_024_TITLE")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found[0].Name, found[0].Kind)
	for _, card := range found[0].Cards[:2] {
		fmt.Println(card.Table, card.Rules, card.Fields[0].Name)
	}

	_, err = keywords.Builtin().Describe("lsdyna", "SECTION_SHEL")
	fmt.Println(err)
	// Output:
	// MAT_PIECEWISE_LINEAR_PLASTICITY declared
	// MAT_PIECEWISE_LINEAR_PLASTICITY/title [if opt(TITLE)] TITLE
	// MAT_PIECEWISE_LINEAR_PLASTICITY/card1 [] MID
	// no keyword is called "SECTION_SHEL"; did you mean SECTION_SHELL?
}

func ExampleRegistry_Search() {
	hits, err := keywords.Builtin().Search("lsdyna", "cable tension")
	if err != nil {
		log.Fatal(err)
	}
	for _, hit := range hits {
		fmt.Println(hit.Name, "->", hit.Folder)
	}
	// Output:
	// MAT_071 -> MAT_CABLE_DISCRETE_BEAM
	// MAT_71 -> MAT_CABLE_DISCRETE_BEAM
	// MAT_CABLE_DISCRETE_BEAM -> MAT_CABLE_DISCRETE_BEAM
}

func ExampleRegistry_With() {
	registry, err := keywords.Builtin().With("mine.kw", `
keyword MAT_HOUSE_FOAM
  entries many
  card card1: MID:i!material RO:r E:r
`)
	if err != nil {
		log.Fatal(err)
	}
	found, err := registry.Describe("lsdyna", "MAT_HOUSE_FOAM")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found[0].Tables)
	// Output: [MAT_HOUSE_FOAM/card1]
}
