// Package keywords says what cards a keyword has.
//
// The built-in registry knows the keywords of LS-DYNA and Abaqus. A program adds
// or corrects one with a declaration (see docs/declarations.md):
//
//	registry, err := keywords.Builtin().With("mine.kw", `
//	keyword MAT_HOUSE_FOAM
//	  entries many
//	  card card1: MID:i!material RO:r E:r
//	`)
//
// Reading with that registry gives a table MAT_HOUSE_FOAM/card1.
package keywords

import (
	"embed"
	"io/fs"
	"strings"
	"sync"

	"github.com/dyna2arrow/dyna2arrow/internal/decl"
)

// Registry is a set of keyword declarations. It never changes, so goroutines may share it.
type Registry decl.Registry

//go:embed lsdyna/*.kw abaqus/*.kw
var declared embed.FS

//go:embed catalogue.kw
var catalogue string

var builtin = sync.OnceValue(func() *Registry { return (*Registry)(decl.NewRegistry(builtinSources()...)) })

// builtinSources returns the declarations and then the catalogue that they override.
func builtinSources() []*decl.Source {
	var text strings.Builder
	names, _ := fs.Glob(declared, "*/*.kw") // the pattern is well formed
	for _, name := range names {
		data, _ := declared.ReadFile(name) // embedded, and listed just now
		dialect, _, _ := strings.Cut(name, "/")
		text.WriteString("\ndialect " + dialect + "\n")
		text.Write(data)
	}
	return []*decl.Source{decl.NewSource("built-in declarations", text.String()), decl.NewSource("catalogue.kw", catalogue)}
}

// Builtin returns the keywords that dyna2arrow ships with.
func Builtin() *Registry { return builtin() }

// With returns a registry in which the given declarations add to or override
// those of r. An error gives its place as source:line.
func (r *Registry) With(source, declarations string) (*Registry, error) {
	s := decl.NewSource(source, declarations)
	if _, err := s.All(); err != nil {
		return nil, err
	}
	return (*Registry)((*decl.Registry)(r).With(s)), nil
}
