package workload

import (
	"fmt"
	"math"
)

const (
	vehicleIncludes = 200
	// A component has eight blocks, so the default size gives 200,000.
	componentBytes = DefaultSize / 25_000
	componentNodes = 53
)

// writeVehicle writes a main file and its includes, each holding many small components.
func writeVehicle(g *generator, size int64) {
	parts := max(1, size/componentBytes)
	panels := g.panels(panel{triangles: true}, parts, parts*componentNodes)
	names := make([]string, min(vehicleIncludes, len(panels)))
	g.start(nil)
	for i := range names {
		names[i] = fmt.Sprintf("assembly_%03d.k", i+1)
		g.lines("*INCLUDE\n%s", names[i])
	}
	g.lines("*END")
	for i, name := range names {
		g.open(name)
		g.lines("$ Assembly %d of %d\n*KEYWORD", i+1, len(names))
		for _, p := range panels[i*len(panels)/len(names) : (i+1)*len(panels)/len(names)] {
			g.component(p)
		}
		g.lines("*END")
	}
}

func (g *generator) component(p panel) {
	g.lines(`*PART
$#                                                                         title
Bracket %d
$#     pid     secid       mid     eosid      hgid      grav    adpopt      tmid
%10[1]d%10[1]d%10[1]d         0         0         0         0         0
*SECTION_SHELL_TITLE
Sheet %.2[2]f mm
$#   secid    elform      shrf       nip     propt   qr/irid     icomp     setyp
%10[1]d        16     0.833         5       1.0         0         0         1
$#      t1        t2        t3        t4      nloc     marea      idof    edgset
%10.2[2]f%10.2[2]f%10.2[2]f%10.2[2]f       0.0       0.0       0.0         0`, p.part, g.between(0.7, 2.5))
	g.steel(p.part)
	g.lines("*NODE\n" + nodeHeader)
	g.nodes(prePostStyle(), p)
	g.lines("*ELEMENT_SHELL\n" + shellHeader)
	g.elements(prePostStyle(), p)
	g.rigidEdge(p)
}

// steel writes a material and its hardening curve.
func (g *generator) steel(id int64) {
	yield := g.between(180, 900)
	g.lines(`*MAT_PIECEWISE_LINEAR_PLASTICITY
$#     mid        ro         e        pr      sigy      etan      fail      tdel
%10d7.85000E-9  210000.0       0.3%10.1f       0.01.00000E21       0.0
$#       c         p      lcss      lcsr        vp
      40.0       5.0%10[1]d         0       1.0
$#    eps1      eps2      eps3      eps4      eps5      eps6      eps7      eps8
       0.0       0.0       0.0       0.0       0.0       0.0       0.0       0.0
$#     es1       es2       es3       es4       es5       es6       es7       es8
       0.0       0.0       0.0       0.0       0.0       0.0       0.0       0.0
*DEFINE_CURVE
$#    lcid      sidr       sfa       sfo      offa      offo    dattyp     lcint
%10[1]d         0       1.0       1.0       0.0       0.0         0         0
$#                a1                  o1`, id, yield)
	for _, strain := range [...]float64{0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1} {
		g.real(strain, 20, decimals(3))
		g.real(yield*math.Pow(1+strain/0.02, 0.16), 20, single)
		g.endLine()
	}
}

// rigidEdge ties the first row of a panel's nodes together.
func (g *generator) rigidEdge(p panel) {
	// The rigid body's ID must differ from every part's.
	const firstRigidBody = 1_000_000
	g.lines(`*SET_NODE_LIST
$#     sid       da1       da2       da3       da4    solver
%10d       0.0       0.0       0.0       0.0MECH
$#    nid1      nid2      nid3      nid4      nid5      nid6      nid7      nid8`, p.part)
	for i := range p.columns + 1 {
		g.integer(p.firstNode+i, 10)
		if i%8 == 7 || i == p.columns {
			g.endLine()
		}
	}
	g.lines(`*CONSTRAINED_NODAL_RIGID_BODY
$#     pid       cid      nsid     pnode      iprt    drflag    rrflag
%10d         0%10d         0         0         0         0`, firstRigidBody+p.part, p.part)
}
