// Package staging makes output appear whole or not at all.
//
// A run writes into a hidden, locked workspace on the file system of its
// output, and renames the result into place when it is complete. The system
// drops the lock when the run dies, which tells the next run that the workspace
// is a left-over to clear away. Folder replaces one directory as a whole; Files
// adds files to a directory that holds others.
package staging

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// ErrBusy reports that another run is writing the same output.
var ErrBusy = errors.New("another run is writing there")

var (
	errNoLocks  = errors.New("the file system has no locks")
	errFinished = errors.New("the output was already committed or abandoned")
)

const (
	hiddenPrefix = ".dyna2arrow-"
	lockName     = "lock"
)

// workspace is a directory that one run has to itself.
type workspace struct {
	dir  string
	lock *os.File
}

// acquire makes or takes over the workspace dir, leaving its content in place.
func acquire(dir string) (*workspace, error) {
	// A run that is finishing can remove the directory between any two steps.
	var err error
	for range 100 {
		var w *workspace
		if w, err = tryAcquire(dir); !errors.Is(err, fs.ErrNotExist) {
			return w, err
		}
	}
	return nil, err
}

func tryAcquire(dir string) (*workspace, error) {
	err := os.Mkdir(dir, 0o777)
	fresh := err == nil
	if !fresh && !errors.Is(err, fs.ErrExist) {
		return nil, err
	}
	lock, err := openLock(dir)
	if err != nil {
		if fresh {
			_ = os.Remove(dir)
		}
		return nil, err
	}
	if err = tryLock(lock); errors.Is(err, errNoLocks) {
		// Without locks, the workspace belongs to the run that made it.
		if err = nil; !fresh {
			err = fmt.Errorf("%w; if none is, delete %s", ErrBusy, dir)
		}
	}
	if err == nil && !isAt(lock, filepath.Join(dir, lockName)) {
		err = fs.ErrNotExist
	}
	if err != nil {
		_ = lock.Close()
		return nil, err
	}
	return &workspace{dir, lock}, nil
}

// openLock follows no link: the folder may have come from someone else.
func openLock(dir string) (*os.File, error) {
	info, err := os.Lstat(dir)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, lockName)
	if lock, err := os.Lstat(path); !info.IsDir() || err == nil && !lock.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is in the way; delete it", dir)
	}
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
}

func isAt(f *os.File, path string) bool {
	open, err := f.Stat()
	if err != nil {
		return false
	}
	named, err := os.Lstat(path)
	return err == nil && os.SameFile(open, named)
}

func (w *workspace) path(name string) string { return filepath.Join(w.dir, name) }

// clear removes everything but the lock.
func (w *workspace) clear() error {
	names, err := list(w.dir, lockName)
	for _, name := range names {
		err = errors.Join(err, os.RemoveAll(w.path(name)))
	}
	return err
}

// release removes the workspace. What cannot be removed waits for the next run.
func (w *workspace) release() {
	_ = w.clear()
	removeLock(w.lock)
	_ = os.Remove(w.dir)
}

// list returns the sorted names in dir, apart from one.
func list(dir, except string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		if entry.Name() != except {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// resolve returns the absolute path without links, of which the end need not exist.
func resolve(path string) (string, error) {
	if path == "" {
		path = "."
	}
	// Links go first: "link/.." is not the same place as ".".
	real, err := filepath.EvalSymlinks(path)
	if err == nil {
		return absolute(real)
	}
	for len(path) > 1 && os.IsPathSeparator(path[len(path)-1]) {
		path = path[:len(path)-1]
	}
	parent, name := filepath.Split(path)
	if !errors.Is(err, fs.ErrNotExist) || name == "" || name == "." && parent == "" {
		return "", err
	}
	if exists(path) {
		return "", fmt.Errorf("%s is a symbolic link to nothing", path)
	}
	parent, err = resolve(parent)
	return filepath.Join(parent, name), err
}

func absolute(path string) (string, error) {
	if !filepath.IsAbs(path) && filepath.VolumeName(path) == "" && !os.IsPathSeparator(path[0]) {
		dir, err := os.Getwd()
		if err == nil {
			dir, err = filepath.EvalSymlinks(dir)
		}
		return filepath.Join(dir, path), err
	}
	return filepath.Abs(path)
}

// madeDirs lists the directories that a run made, outermost first.
type madeDirs []string

func (m *madeDirs) makeAll(dir string) error {
	var missing []string
	for d := dir; !exists(d) && d != filepath.Dir(d); d = filepath.Dir(d) {
		missing = append(missing, d)
	}
	slices.Reverse(missing)
	*m = append(*m, missing...)
	return os.MkdirAll(dir, 0o777)
}

// remove removes those that are empty.
func (m madeDirs) remove() {
	for _, dir := range slices.Backward(m) {
		_ = os.Remove(dir)
	}
}

// cannotWrite names the output in place of the workspace, which means nothing to the user.
func cannotWrite(output string, err error) error {
	switch cause := err.(type) {
	case *fs.PathError:
		err = cause.Err
	case *os.LinkError:
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", output, err)
}
