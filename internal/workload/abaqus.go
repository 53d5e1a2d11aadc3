package workload

import "strconv"

// writeAbaqus writes one part with a section for each panel, and one instance of it.
func writeAbaqus(g *generator, size int64) {
	panels := g.panels(panel{}, meshParts, size/93)
	last := panels[len(panels)-1]
	g.lines(`*Heading
** Job name: Benchmark Model name: Model-1
*Preprint, echo=NO, model=NO, history=NO, contact=NO
**
** PARTS
**
*Part, name=Body
*Node`)
	g.nodes(style{idWidth: 7, realWidth: 12, separator: ", ", spell: nineDigits}, panels...)
	g.lines("*Element, type=S4R")
	// Abaqus/CAE pads the numbers of elements to the width of the largest.
	width := len(strconv.FormatInt(last.firstNode+last.nodeCount()-1, 10))
	g.elements(style{idWidth: width, separator: ", ", omitPart: true}, panels...)
	for _, p := range panels {
		g.lines("*Elset, elset=Panel-%d, generate\n%8d,%8d,       1", p.part, p.firstElement, p.firstElement+p.elementCount()-1)
		g.lines("** Section: Sheet-%d\n*Shell Section, elset=Panel-%[1]d, material=Steel\n%.2f, 5", p.part, g.between(0.7, 2.5))
	}
	g.lines(`*End Part
**
** ASSEMBLY
**
*Assembly, name=Assembly
*Instance, name=Body-1, part=Body
*End Instance
*End Assembly
**
** MATERIALS
**
*Material, name=Steel
*Density
 7.85e-09,
*Elastic
210000., 0.3
*Step, name=Impact, nlgeom=YES
*Dynamic, Explicit
, 0.12
*End Step`)
}
