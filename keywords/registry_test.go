package keywords

import (
	"testing"

	"github.com/dyna2arrow/dyna2arrow/internal/decl"
)

func TestEveryDeclarationParses(t *testing.T) {
	for _, s := range builtinSources() {
		if _, err := s.All(); err != nil {
			t.Error(err)
		}
	}
	_ = decl.LSDyna
}
