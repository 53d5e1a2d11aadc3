package model

import (
	"strings"
)

// naming is a parameter of an Abaqus keyword line that defines a name.
type naming struct{ param, kind string }

var (
	makesNodeSet    = []naming{{"NSET", "node_set"}}
	makesElementSet = []naming{{"ELSET", "element_set"}}
)

var namings = map[string][]naming{
	"NODE": makesNodeSet, "NSET": makesNodeSet, "NGEN": makesNodeSet, "NFILL": makesNodeSet,
	"ELEMENT": makesElementSet, "ELSET": makesElementSet, "ELGEN": makesElementSet,
	"NCOPY":               {{"NEW SET", "node_set"}},
	"ELCOPY":              {{"NEW SET", "element_set"}},
	"FASTENER":            {{"ELSET", "element_set"}},
	"MATERIAL":            {{"NAME", "material"}},
	"AMPLITUDE":           {{"NAME", "amplitude"}},
	"PART":                {{"NAME", "part"}},
	"INSTANCE":            {{"NAME", "instance"}},
	"ORIENTATION":         {{"NAME", "orientation"}},
	"SURFACE":             {{"NAME", "surface"}},
	"RIGID_SURFACE":       {{"NAME", "surface"}},
	"SURFACE_INTERACTION": {{"NAME", "interaction"}},
	"CONNECTOR_BEHAVIOR":  {{"NAME", "behavior"}},
	"GASKET_BEHAVIOR":     {{"NAME", "behavior"}},
}

// Defines reports whether a parameter of an Abaqus keyword line gives a name, as opposed to using one.
func (v *Visit) Defines(param string) bool {
	all := namings[v.Name()]
	return len(all) > 0 && all[0].param == param
}

func nameIn(s *Scope, kind, text string) name {
	if !strings.HasSuffix(kind, "_set") && kind != "surface" && kind != "orientation" {
		s = nil
	}
	return name{kind, s, text}
}

func (m *Model) defineNames(v *Visit) {
	if v.Block != v.Head {
		return
	}
	for _, n := range namings[v.Name()] {
		switch text := m.Param(v, n.param); {
		case strings.Contains(text, "<"):
			m.hide(v, nil, "the name "+text+" has no known value", n.kind)
		case text != "":
			k := nameIn(v.Scope, n.kind, fold(text))
			m.names[k] = append(m.names[k], v)
		}
	}
}

// HasName reports whether an Abaqus name, which may be qualified, is defined as seen from a
// scope. It also returns the scope that it was looked for in.
func (m *Model) HasName(in *Scope, kind, text string) (*Scope, bool) {
	s, rest := m.Qualified(in, text)
	whole := fold(m.Filled(text))
	return s, m.names[nameIn(s, kind, rest)] != nil || m.names[nameIn(in, kind, whole)] != nil ||
		kind == "orientation" && m.names[nameIn(m.root, kind, whole)] != nil
}

// repeatedNames yields the names that cannot be extended by naming them again.
func (m *Model) repeatedNames(yield func(Repeat) bool) {
	for _, v := range m.Visits {
		switch kind := strings.ToLower(v.Name()); kind {
		case "material", "part", "instance":
			text := m.Param(v, "NAME")
			if all := m.names[nameIn(nil, kind, fold(text))]; len(all) > 1 && all[0] == v && v.Scope == m.root {
				r := Repeat{Kind: kind, Name: text}
				for _, other := range all {
					r.Rows = append(r.Rows, Row{Visit: other})
				}
				if !yield(r) {
					return
				}
			}
		}
	}
}
