package workload

import "math"

const (
	elementSize = 5.0 // mm
	jitter      = 0.15 * elementSize
	// One cell in triangleEvery is split in two, as in a quad-dominant mesh.
	triangleEvery = 37
)

// panel is one part: a curved sheet of cells, with shells on it or layers of solids through it.
type panel struct {
	part                    int64
	firstNode, firstElement int64
	columns, rows, layers   int64
	triangles               bool
	origin                  [3]float64
	// normal is the global axis that lies across the sheet.
	normal int
}

func (p panel) nodeCount() int64 { return (p.columns + 1) * (p.rows + 1) * (p.layers + 1) }

func (p panel) elementCount() int64 {
	cells := p.columns * p.rows * max(p.layers, 1)
	if p.triangles {
		return cells + cells/triangleEvery
	}
	return cells
}

// panels shares about that many nodes among parts of the given kind, numbered in one run.
func (g *generator) panels(kind panel, parts, nodes int64) []panel {
	perLayer := float64(nodes) / float64(parts*(kind.layers+1))
	all := make([]panel, parts)
	p := kind
	p.firstNode, p.firstElement = 1, 1
	for i := range all {
		p.part = int64(i + 1)
		p.columns = max(2, int64(math.Sqrt(perLayer)*g.between(0.7, 1.4)))
		p.rows = max(2, int64(math.Round(perLayer/float64(p.columns+1)))-1)
		p.origin = [3]float64{g.between(-1200, 3200), g.between(-1400, 400), g.between(-300, 900)}
		p.normal = g.random.IntN(3)
		all[i] = p
		p.firstNode += p.nodeCount()
		p.firstElement += p.elementCount()
	}
	return all
}

// eachNode visits the nodes of a panel in order of ID.
func (g *generator) eachNode(p panel, visit func(id int64, position [3]float64)) {
	id := p.firstNode
	for k := range p.layers + 1 {
		for j := int64(0); j <= p.rows && g.err == nil; j++ {
			for i := range p.columns + 1 {
				u := float64(i)*elementSize + g.between(-jitter, jitter)
				v := float64(j)*elementSize + g.between(-jitter, jitter)
				w := float64(k)*elementSize + 60*math.Sin(u/310+float64(p.part))*math.Cos(v/270)
				position := p.origin
				// A cyclic shift of the axes keeps solids right-handed.
				position[(p.normal+1)%3] += u
				position[(p.normal+2)%3] += v
				position[p.normal] += w
				visit(id, position)
				id++
			}
		}
	}
}

// eachElement visits the elements of a panel in order of ID. The slice is reused.
func (g *generator) eachElement(p panel, visit func(id int64, nodes []int64)) {
	row, layer := p.columns+1, (p.columns+1)*(p.rows+1)
	id, nodes := p.firstElement, make([]int64, 0, 8)
	emit := func(corners ...int64) {
		visit(id, append(nodes, corners...))
		id++
	}
	for cell := int64(0); cell < p.columns*p.rows*max(p.layers, 1) && g.err == nil; cell++ {
		a := p.firstNode + cell%p.columns + cell/p.columns%p.rows*row + cell/(p.columns*p.rows)*layer
		b, c, d := a+1, a+row+1, a+row
		switch {
		case p.layers > 0:
			emit(a, b, c, d, a+layer, b+layer, c+layer, d+layer)
		case p.triangles && (cell+1)%triangleEvery == 0:
			emit(a, b, c, c)
			emit(a, c, d, d)
		default:
			emit(a, b, c, d)
		}
	}
}

// style is how a pre-processor writes node and element lines.
type style struct {
	idWidth, realWidth int
	separator          string
	spell              spelling
	// nodeTail and elementTail end each line.
	nodeTail, elementTail string
	// omitPart leaves the part ID out of element lines.
	omitPart bool
}

func (g *generator) nodes(s style, panels ...panel) {
	for _, p := range panels {
		g.eachNode(p, func(id int64, position [3]float64) {
			g.integer(id, s.idWidth)
			for axis, v := range position {
				g.text(s.separator)
				position[axis] = g.real(v, s.realWidth, s.spell)
			}
			g.text(s.nodeTail)
			g.endLine()
			g.deck.Sums.NodeIDs.AddInts(id)
			g.deck.Sums.Coordinates.AddReals(position[:]...)
		})
	}
}

func (g *generator) elements(s style, panels ...panel) {
	for _, p := range panels {
		g.eachElement(p, func(id int64, nodes []int64) { g.element(s, id, p.part, nodes) })
	}
}

func (g *generator) element(s style, id, part int64, nodes []int64) {
	g.integer(id, s.idWidth)
	if !s.omitPart {
		g.text(s.separator)
		g.integer(part, s.idWidth)
	}
	for _, node := range nodes {
		g.text(s.separator)
		g.integer(node, s.idWidth)
	}
	g.text(s.elementTail)
	g.endLine()
	g.deck.Sums.ElementIDs.AddInts(id)
	g.deck.Sums.Connectivity.AddInts(nodes...)
}
