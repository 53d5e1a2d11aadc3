package staging

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// The directories of a folder's workspace. Which of them exist tells the next
// run how far a killed one got.
const (
	newDir     = "new"     // the output
	awayDir    = "away"    // the old folder, moved aside whole
	leavingDir = "leaving" // the old folder's entries, while they move out
	leftDir    = "left"    // the same, while the new entries move in
)

// manifestName is the entry that makes a folder look finished.
const manifestName = "manifest.json"

// Folder is a directory that takes the place of its target on Commit.
type Folder struct {
	shown    string // the target as the user named it
	target   string
	replace  func(existing string) error
	exchange func(a, b string) error
	work     *workspace
	made     madeDirs
}

// NewFolder stages a directory for target. If target exists and is not an empty
// directory, replace is asked now and again at Commit, and its error is returned
// as it is. A target that is a symbolic link stands for what it points to.
func NewFolder(target string, replace func(existing string) error) (*Folder, error) {
	real, err := resolve(target)
	if err != nil {
		return nil, cannotWrite(target, err)
	}
	f := &Folder{shown: filepath.Clean(target), target: real, replace: replace, exchange: exchange}
	if err := f.start(); err != nil {
		f.Abort()
		return nil, cannotWrite(target, err)
	}
	if err := f.mayReplace(); err != nil {
		f.Abort()
		return nil, err
	}
	return f, nil
}

func (f *Folder) start() error {
	if err := f.made.makeAll(filepath.Dir(f.target)); err != nil {
		return err
	}
	if err := f.acquire(); err != nil {
		return err
	}
	if err := f.recover(); err != nil {
		return f.keepWorkspace(err)
	}
	if err := f.work.clear(); err != nil {
		return err
	}
	return os.Mkdir(f.Path(), 0o777)
}

// acquire puts the workspace beside the target, or inside it where the parent
// cannot be written or is another file system.
func (f *Folder) acquire() (err error) {
	name := f.workName()
	if !isMountPoint(f.target) {
		f.work, err = acquire(filepath.Join(filepath.Dir(f.target), name))
		readOnly := errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
		if !readOnly || !isDir(f.target) || exists(filepath.Join(filepath.Dir(f.target), name)) {
			return err
		}
	}
	f.work, err = acquire(filepath.Join(f.target, name))
	return err
}

// workName leaves room in a file name's 255 bytes.
func (f *Folder) workName() string {
	name := strings.Trim(filepath.Base(f.target), `/\`)
	if len(name) > 200 {
		hash := fnv.New64a()
		_, _ = hash.Write([]byte(name))
		name = fmt.Sprintf("%x", hash.Sum64())
	}
	return hiddenPrefix + "folder-" + name
}

// isMountPoint renames a file that does not exist: the system compares the
// mounts first, which also finds a bind mount of the same device.
func isMountPoint(dir string) bool {
	const absent = hiddenPrefix + "absent"
	parent := filepath.Dir(dir)
	return parent == dir || errors.Is(os.Rename(filepath.Join(parent, absent), filepath.Join(dir, absent)), syscall.EXDEV)
}

func isDir(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}

// Path returns the directory to write into.
func (f *Folder) Path() string { return f.work.path(newDir) }

func (f *Folder) mayReplace() error {
	if !exists(f.target) {
		return nil
	}
	if isDir(f.target) {
		if names, err := list(f.target, f.workName()); err == nil && len(names) == 0 {
			return nil
		}
	}
	if f.replace == nil {
		return fmt.Errorf("%s already exists", f.shown)
	}
	if real, err := resolve(f.shown); err != nil || real != f.target {
		return f.replace(f.target)
	}
	return f.replace(f.shown)
}

// Commit puts the folder in place. Every file in it must be closed. After an
// error the target is as it was.
func (f *Folder) Commit() error {
	if f.work == nil || f.work.lock == nil {
		return cannotWrite(f.shown, errFinished)
	}
	defer f.Abort()
	if err := f.mayReplace(); err != nil {
		return err
	}
	if err := f.swap(); err != nil {
		if stuck := f.recover(); stuck != nil {
			err = f.keepWorkspace(err)
		}
		return cannotWrite(f.shown, err)
	}
	f.made = nil
	return nil
}

// Abort discards the folder. It does nothing after Commit.
func (f *Folder) Abort() {
	if f.work != nil && f.work.lock != nil {
		f.work.release()
		f.work.lock = nil
	}
	f.made.remove()
	f.made = nil
}

// keepWorkspace gives up the lock but not the old folder that lies in the workspace.
func (f *Folder) keepWorkspace(cause error) error {
	_ = f.work.lock.Close()
	f.work.lock = nil
	return fmt.Errorf("%w; its earlier content is in %s", cause, f.work.dir)
}

func (f *Folder) swap() error {
	old, err := os.Lstat(f.target)
	if err != nil {
		return rename(f.Path(), f.target)
	}
	// Replacing the current directory would strand the user's shell in a deleted one.
	here, err := os.Stat(".")
	if err == nil && os.SameFile(here, old) || filepath.Dir(f.work.dir) == f.target {
		return f.swapEntries()
	}
	if old.IsDir() {
		_ = os.Chmod(f.Path(), old.Mode()|0o700) // not every file system has permissions
	}
	if f.exchange(f.Path(), f.target) == nil {
		return nil
	}
	if err := rename(f.target, f.work.path(awayDir)); err != nil {
		return err
	}
	if err := rename(f.Path(), f.target); err != nil {
		return err
	}
	// Under its other name, a half-deleted old folder is never taken for one to restore.
	_ = rename(f.work.path(awayDir), f.Path())
	return nil
}

// swapEntries keeps the target directory and changes what is in it.
func (f *Folder) swapEntries() error {
	leaving, left := f.work.path(leavingDir), f.work.path(leftDir)
	if err := os.Mkdir(leaving, 0o777); err != nil {
		return err
	}
	if err := f.moveEntries(f.target, leaving); err != nil {
		return err
	}
	if err := rename(leaving, left); err != nil {
		return err
	}
	err := f.moveEntries(f.Path(), f.target)
	if err != nil && f.moveEntries(f.target, f.Path()) == nil {
		_ = rename(left, leaving) // failing that, recover finishes the move
	}
	return err
}

// moveEntries moves the manifest out of the target first and into it last.
func (f *Folder) moveEntries(from, to string) error {
	names, err := list(from, f.workName())
	if err != nil {
		return err
	}
	if i := slices.Index(names, manifestName); i >= 0 {
		names = append(slices.Delete(names, i, i+1), manifestName)
	}
	if from == f.target {
		slices.Reverse(names)
	}
	for _, name := range names {
		if exists(filepath.Join(to, name)) {
			return fmt.Errorf("%s is in the way", filepath.Join(to, name))
		}
		if err := rename(filepath.Join(from, name), filepath.Join(to, name)); err != nil {
			return err
		}
	}
	return nil
}

// recover makes the target whole again after a swap that stopped half-way.
func (f *Folder) recover() error {
	if away := f.work.path(awayDir); exists(away) && !exists(f.target) {
		return rename(away, f.target)
	}
	switch {
	case !isDir(f.target):
		return nil
	case isDir(f.work.path(leavingDir)):
		return f.moveEntries(f.work.path(leavingDir), f.target)
	case isDir(f.work.path(leftDir)) && isDir(f.Path()):
		return f.moveEntries(f.Path(), f.target)
	}
	return nil
}

func rename(from, to string) error {
	return patiently(func() error { return os.Rename(from, to) })
}
