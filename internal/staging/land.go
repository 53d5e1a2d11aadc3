package staging

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// move is one staged file on its way. Its paths are relative to the root.
type move struct {
	name   string
	to     string      // name, with links resolved
	old    fs.FileInfo // the file that it replaces, if any
	backup string      // where that is kept until all have landed
	landed bool
}

// plan lists the files to move, in order, or everything that stands in the way.
func (f *Files) plan(mayReplace func(rel string) error) ([]*move, error) {
	var moves []*move
	var refusals []error
	claimed := map[string]string{}
	for _, name := range f.order {
		m, err := f.examine(name, claimed)
		switch {
		case err != nil:
			refusals = append(refusals, cannotWrite(f.show(name), err))
			continue
		case m == nil:
			continue
		case m.old != nil && mayReplace == nil:
			refusals = append(refusals, fmt.Errorf("%s already exists with other content", f.show(name)))
		case m.old != nil:
			refusals = append(refusals, mayReplace(filepath.ToSlash(name)))
		}
		moves = append(moves, m)
	}
	slices.Reverse(moves)
	return moves, errors.Join(refusals...)
}

// examine returns nil if the target already has, or will get, the staged content.
// claimed holds the name that each target seen so far belongs to.
func (f *Files) examine(name string, claimed map[string]string) (*move, error) {
	target, err := resolve(filepath.Join(f.root, name))
	if err != nil {
		return nil, err
	}
	if other, ok := claimed[target]; ok {
		same, err := sameContent(f.staged(name), f.staged(other))
		if err == nil && !same {
			err = fmt.Errorf("a symbolic link makes it the same file as %s", f.show(other))
		}
		return nil, err
	}
	claimed[target] = name
	m := &move{name: name}
	if old, err := os.Lstat(target); err == nil {
		if !old.Mode().IsRegular() {
			return nil, errors.New("it exists and is not a regular file")
		}
		if same, err := sameContent(f.staged(name), target); same || err != nil {
			return nil, err
		}
		m.old = old
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if m.to, err = filepath.Rel(f.root, target); err != nil || !filepath.IsLocal(m.to) {
		return nil, fmt.Errorf("a symbolic link leads out of the output folder, to %s", target)
	}
	return m, nil
}

func sameContent(pathA, pathB string) (bool, error) {
	var files [2]*os.File
	var sizes [2]int64
	for i, path := range []string{pathA, pathB} {
		file, err := os.Open(path)
		if err != nil {
			return false, err
		}
		defer func() { _ = file.Close() }()
		if sizes[i], err = file.Seek(0, io.SeekEnd); err != nil {
			return false, err
		}
		files[i] = file
	}
	if sizes[0] != sizes[1] {
		return false, nil
	}
	step := min(sizes[0], 256<<10)
	a, b := make([]byte, step), make([]byte, step)
	for at := int64(0); at < sizes[0]; at += step {
		n := min(step, sizes[0]-at)
		_, errA := files[0].ReadAt(a[:n], at)
		_, errB := files[1].ReadAt(b[:n], at)
		if err := errors.Join(errA, errB); err != nil || !bytes.Equal(a[:n], b[:n]) {
			return false, err
		}
	}
	return true, nil
}

// land works through an os.Root, so that a link made since plan ran leads nowhere outside.
func (f *Files) land(moves []*move) error {
	root, err := os.OpenRoot(f.root)
	if err != nil {
		return cannotWrite(f.shown, err)
	}
	defer func() { _ = root.Close() }()
	work := filepath.Base(f.work.dir)
	for i, m := range moves {
		if m.old == nil {
			continue
		}
		m.backup = filepath.Join(work, "old"+strconv.Itoa(i))
		if err := f.prepareReplacement(root, m); err != nil {
			return cannotWrite(f.show(m.name), err)
		}
	}
	for _, m := range moves {
		if err := f.landOne(root, filepath.Join(work, newDir, m.name), m); err != nil {
			return errors.Join(cannotWrite(f.show(m.name), err), f.rollBack(root, moves))
		}
	}
	return nil
}

// prepareReplacement gets the new content onto the disk, so that a power cut
// cannot leave an empty file in the old one's place, and keeps the old one
// under a second name, so that the target is never absent.
func (f *Files) prepareReplacement(root *os.Root, m *move) error {
	file, err := os.OpenFile(f.staged(m.name), os.O_RDWR, 0)
	if err != nil {
		return err
	}
	_ = file.Chmod(m.old.Mode().Perm()) // not every file system has permissions
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	if root.Link(m.to, m.backup) == nil {
		return nil
	}
	return copyFile(root, m.to, m.backup, m.old.Mode().Perm())
}

func copyFile(root *os.Root, from, to string, mode fs.FileMode) error {
	source, err := root.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	copied, err := root.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, source)
	return errors.Join(err, copied.Close())
}

func (f *Files) landOne(root *os.Root, from string, m *move) error {
	if err := f.makeParents(root, filepath.Dir(m.to)); err != nil {
		return err
	}
	err := patiently(func() error { return root.Rename(from, m.to) })
	m.landed = err == nil
	return err
}

func (f *Files) makeParents(root *os.Root, dir string) error {
	if _, err := root.Stat(dir); dir == "." || !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := f.makeParents(root, filepath.Dir(dir)); err != nil {
		return err
	}
	f.made = append(f.made, filepath.Join(f.root, dir))
	return root.Mkdir(dir, 0o777)
}

func (f *Files) rollBack(root *os.Root, moves []*move) error {
	var failures []error
	for _, m := range slices.Backward(moves) {
		var err error
		switch {
		case !m.landed:
		case m.old == nil:
			err = root.Remove(m.to)
		default:
			err = patiently(func() error { return root.Rename(m.backup, m.to) })
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s was written and could not be put back: %w", f.show(m.name), err))
		}
	}
	return errors.Join(failures...)
}
