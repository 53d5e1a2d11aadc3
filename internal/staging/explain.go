package staging

import (
	"path/filepath"
	"strings"
)

// Explain rewords an error about a staged file so that it names the file that was to appear.
func (f *Folder) Explain(err error) error { return renamed(err, f.Path(), f.shown) }

// Explain rewords an error about a staged file so that it names the file that was to appear.
func (f *Files) Explain(err error) error { return renamed(err, f.staged(""), f.shown) }

func renamed(err error, staged, shown string) error {
	if err == nil || !strings.Contains(err.Error(), staged) {
		return err
	}
	return reworded{strings.ReplaceAll(err.Error(), staged, filepath.Clean(shown)), err}
}

type reworded struct {
	text  string
	cause error
}

func (r reworded) Error() string { return r.text }
func (r reworded) Unwrap() error { return r.cause }
