package model

import (
	"math"
	"testing"
)

func TestEveryTransformationOption(t *testing.T) {
	const points = "POINT,1,0,0,0\nPOINT,2,1,0,0\nPOINT,3,0,1,0\nPOINT,4,10,0,0\nPOINT,5,10,3,0\nPOINT,6,10,1,7\n"
	root3 := math.Sqrt(3)
	for _, c := range []struct{ name, steps, want string }{ // of the point (1, 2, 3)
		{"translate", "TRANSL,10,20,30", "11 22 33"},
		{"scale", "SCALE,2,0,-1", "2 2 -3"},
		{"rotate", "ROTATE,0,0,5,1,0,0,90", "-1 0 3"},
		{"rotate about a diagonal", "ROTATE,1,1,1,0,0,0,120", "3 1 2"},
		{"rotate by 30", "rotate,1,0,0,0,0,0,30", shown(1.0, root3-1.5, 1+1.5*root3)},
		{"rotate by nothing", "ROTATE,0,0,1,0,0,0,0", "1 2 3"},
		{"rotate about points", points + "ROTATE,1,2,90", "1 -3 2"},
		{"earlier steps move points", "TRANSL,0,5,0\n" + points + "ROTATE,1,2,90", "1 2 2"},
		{"mirror", "MIRROR,0,0,1,0,0,4", "1 2 -1"},
		{"mirror in a diagonal", "MIRROR,0,0,0,1,-1,0", "2 1 3"},
		{"six points", points + "POS6P,1,2,3,4,5,6", "13 1 2"},
		{"six nodes", "POS6N,1,2,3,4,5,6", "13 1 2"},
		{"three nodes", "ROTATE3NA,1,2,3,90", "1 -2 1"},
		{"two nodes", "TRANSL2ND,4,5", "1 5 3"},
		{"two nodes and a distance", "TRANSL2ND,4,5,0.5", "1 2.5 3"},
		{"a node of the include", "TRANSL2ND,101,4", "10 0 0"},
		{"matrix", "MATRIX\n0,1,0,0,-2,0,0,0\n0,0,1,0,5,6,7,1", "1 7 10"},
		{"order", "SCALE,2,2,2\nTRANSL,1,0,0\nROTATE,0,0,1,0,0,0,180", "-3 -4 6"},
		{"unknown option", "TWIST,1", "- - -"},
		{"undefined point", points + "ROTATE,1,9,90", "- - -"},
		{"undefined parameter", "TRANSL,&dx", "- - -"},
		{"points in a line", "POS6N,1,2,4,4,5,6", "- - -"},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := assemble(t, "*KEYWORD\n*DEFINE_TRANSFORMATION\n7\n"+c.steps+"\n*INCLUDE_TRANSFORM\na.k\n100\n\n\n7\n"+
				"*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,10,0,0\n5,10,3,0\n6,10,1,7\n-- a.k --\n*NODE\n1,1,2,3\n")
			a.want("nodes", "X Y Z", c.want+"; 0 0 0; 1 0 0; 0 1 0; 10 0 0; 10 3 0; 10 1 7")
			if c.want == "- - -" {
				a.warns(UnknownPosition, "cannot be worked out")
			}
		})
	}
}

func TestNestedAndRepeatedIncludes(t *testing.T) {
	a := assemble(t, `*KEYWORD
*DEFINE_TRANSFORMATION
1
TRANSL,0,0,5
*INCLUDE_TRANSFORM
outer.k
100,200,300,400,500,600,700
800,,left
2,1,10
1
*INCLUDE
outer.k
-- outer.k --
*DEFINE_TRANSFORMATION
2
TRANSL,1,0,0
*INCLUDE_TRANSFORM
inner.k
10,20,30,40,50
80
1,1,2
2
-- inner.k --
*NODE
1,0,0,0
2,1,0,0
3,0,1,0
*ELEMENT_SHELL
1,1,1,2,3
*PART
plate
1,1,1
*SECTION_SHELL
1
0.5
*MAT_ELASTIC
1,8.
*SET_NODE_LIST_GENERATE
1
2,9
`)
	a.want("nodes", "NID X Y Z use", "111 10 0 5 3; 112 30 0 5 3; 113 10 20 5 3; 11 1 0 0 5; 12 3 0 0 5; 13 1 2 0 5")
	a.want("elements", "EID PID part N1 N3", "221 331 1 111 113; 21 31 2 11 13")
	a.want("parts", "PID name SECID MID area thickness mass", "331 left.plate 881 441 200 10 4; 31 plate 81 41 2 1 2")
	a.want("set_members", "SID member", "551 112; 551 113; 51 12; 51 13")
}

func TestRestatedCoordinatesAreUnknown(t *testing.T) {
	a := assemble(t, "*KEYWORD\n*PARAMETER_MUTABLE\nRx,1\n*INCLUDE\na.k\n*PARAMETER\nRx,2\n*INCLUDE_TRANSFORM\na.k\n10\n-- a.k --\n*NODE\n1,&x,0,0\n2,4,0,0\n")
	a.want("nodes", "NID X", "1 1; 2 4; 11 -; 12 4")
	a.warns(UnknownPosition, "included again")
}

func TestKeywordsThatMoveNodes(t *testing.T) {
	assemble(t, `*KEYWORD
*NODE
1,0,0,0
2,1,0,0
3,2,0,0
*ELEMENT_BEAM
1,5,2,3
*SET_NODE_LIST
1
1,2
*DEFINE_TRANSFORMATION
1
TRANSL,0,1,0
*NODE_TRANSFORM
1,1
*PART_MOVE
5,0,0,4
`).want("nodes", "X Y Z", "0 1 0; 1 1 4; 2 0 4")
}

func TestInstances(t *testing.T) {
	a := assemble(t, `*Part, name=Rod
*Include, input=mesh.inp
*Solid Section, elset=all, material=Steel
2.
*End Part
*Part, name=Thin
*Include, input=mesh.inp
*Solid Section, elset=all, material=Steel
0.5
*End Part
*Assembly, name=A
*Instance, name=R-1, part=Rod
*End Instance
*Instance, name=R-2, part=rod
1., 0., 0.
0., 0., 0., 0., 0., 1., 90.
*End Instance
*Instance, name=T, part=Thin
0., 0., 9.
*End Instance
*Element, type=CONN3D2
1, R-1.2, R-2.1
*Nset, nset=ends, instance=R-2
2
*Nset, nset=ends
A.R-1.1, T.tip
*End Assembly
*Material, name=STEEL
*Density
10.
-- mesh.inp --
*Node
1, 0, 0, 0
*Node, nset=tip
2, 3, 0, 0
*Element, type=T3D2, elset=all
1, 1, 2
`)
	a.want("nodes", "instance NID X Y Z", "R-1 1 0 0 0; R-1 2 3 0 0; R-2 1 0 1 0; R-2 2 0 4 0; T 1 0 0 9; T 2 3 0 9")
	a.want("parts", "instance name material mass cog_x cog_y", "R-1 all Steel 60 1.5 0; R-2 all Steel 60 0 2.5; T all Steel 15 1.5 0; - (no section) - 0 - -")
	a.want("elements", "part N1 N2 node_instances", "1 1 2 -; 2 1 2 -; 3 1 2 -; 4 2 1 R-1,R-2")
	a.want("set_members", "instance name member_instance member", "R-1 tip R-1 2; R-1 all R-1 1; R-2 tip R-2 2; R-2 all R-2 1; T tip T 2; T all T 1; "+
		"- ends R-1 1; - ends R-2 2; - ends T 2")
}

func TestAbaqusCoordinateSystems(t *testing.T) {
	assemble(t, `*NODE, SYSTEM=C
1, 2, 90, 5
*NODE, SYSTEM=S
2, 2, 180, 30
*SYSTEM
1, 1, 1
*NODE
3, 1, 2, 3
*SYSTEM
1, 0, 0, 1, 5, 0
1, 0, 9
*NODE, SYSTEM=C
4, 2, 90, 1
*SYSTEM
0, 0, 0, 0, 2, 7
*NODE
5, 1, 2, 3
*SYSTEM
*NODE
6, 9, 9, 9
6, 1, 2, 3
`).want("nodes", "X Y Z", "0 2 5; "+shown(-math.Sqrt(3), 0.0, 1.0)+"; 2 3 4; 2 0 2; -2 1 3; 1 2 3")
}
