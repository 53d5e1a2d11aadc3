package staging

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Runs that write different files to one directory work side by side, each in a
// numbered workspace, and take turns to commit.
const (
	filesPrefix = hiddenPrefix + "files-"
	turnName    = filesPrefix + "turn"
	maxRuns     = 4096
	maxWait     = 10 * time.Minute
)

// Files is a set of files that land under one directory on Commit. It is safe
// for concurrent use.
type Files struct {
	shown string // the directory as the user named it
	root  string
	work  *workspace

	mu       sync.Mutex
	made     madeDirs
	order    []string
	handles  map[string]*os.File
	finished bool
}

// NewFiles stages files for the directory root, which is made if need be.
func NewFiles(root string) (*Files, error) {
	real, err := resolve(root)
	if err != nil {
		return nil, cannotWrite(root, err)
	}
	f := &Files{shown: root, root: real, handles: map[string]*os.File{}}
	if err := f.start(); err != nil {
		f.Abort()
		return nil, cannotWrite(root, err)
	}
	return f, nil
}

func (f *Files) start() (err error) {
	for i := range maxRuns {
		if err = f.made.makeAll(f.root); err != nil {
			return err
		}
		dir := filepath.Join(f.root, filesPrefix+strconv.Itoa(i))
		if f.work, err = acquire(dir); err == nil {
			f.sweep()
			return f.work.clear()
		}
		// A workspace that exists is another run's, or another user's.
		if !errors.Is(err, ErrBusy) && !errors.Is(err, fs.ErrNotExist) && !exists(dir) {
			break
		}
	}
	return err
}

// sweep removes the workspaces of runs that died.
func (f *Files) sweep() {
	names, _ := list(f.root, filepath.Base(f.work.dir))
	for _, name := range names {
		if !strings.HasPrefix(name, filesPrefix) {
			continue
		}
		if stale, err := acquire(filepath.Join(f.root, name)); err == nil {
			stale.release()
		}
	}
}

// localName checks a slash-separated path and returns it in the system's form.
func localName(rel string) (string, error) {
	// filepath.Localize would also refuse names that are not UTF-8, which old decks have.
	name := filepath.Clean(filepath.FromSlash(rel))
	if !filepath.IsLocal(name) || name == "." || strings.Contains("/"+filepath.ToSlash(rel)+"/", "/../") || strings.Contains(rel, "\x00") {
		return "", fmt.Errorf("cannot write %q: it is not a file name inside the output folder", rel)
	}
	if strings.Contains(strings.ToLower("/"+filepath.ToSlash(name)), "/"+hiddenPrefix) {
		return "", fmt.Errorf("cannot write %q: names that start with %s are reserved", rel, hiddenPrefix)
	}
	return name, nil
}

// StagedPath returns where the file rel lies until Commit, or "" if Create
// would refuse the name.
func (f *Files) StagedPath(rel string) string {
	name, err := localName(rel)
	if err != nil {
		return ""
	}
	return f.staged(name)
}

func (f *Files) staged(name string) string { return filepath.Join(f.work.dir, newDir, name) }

func (f *Files) show(name string) string { return filepath.Join(f.shown, name) }

// Create opens the staged file for the slash-separated path rel, emptying it if
// it was created before. Commit and Abort close it if the caller has not.
func (f *Files) Create(rel string) (*os.File, error) {
	name, err := localName(rel)
	if err != nil {
		return nil, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.finished {
		return nil, cannotWrite(f.show(name), errFinished)
	}
	// O_EXCL catches two names that are one file where case is ignored.
	flag := os.O_EXCL
	earlier, again := f.handles[name]
	if again {
		_ = earlier.Close()
		flag = os.O_TRUNC
	}
	if err := os.MkdirAll(filepath.Dir(f.staged(name)), 0o777); err != nil {
		return nil, cannotWrite(f.show(name), err)
	}
	file, err := os.OpenFile(f.staged(name), os.O_RDWR|os.O_CREATE|flag, 0o666)
	if errors.Is(err, fs.ErrExist) {
		err = errors.New("another file or folder of the output has that name")
	}
	if err != nil {
		return nil, cannotWrite(f.show(name), err)
	}
	if f.handles[name] = file; !again {
		f.order = append(f.order, name)
	}
	return file, nil
}

// Commit puts the files in place, the one created first last of all. A target
// with the same content is left alone; one with other content is replaced if
// mayReplace allows. Nothing moves unless everything may, and after an error
// the directory is as it was.
func (f *Files) Commit(mayReplace func(rel string) error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.finished {
		return cannotWrite(f.shown, errFinished)
	}
	defer f.finish()
	if err := f.closeAll(); err != nil {
		return err
	}
	turn, err := f.awaitTurn()
	if err != nil {
		return cannotWrite(f.shown, err)
	}
	defer turn.release()
	moves, err := f.plan(mayReplace)
	if err == nil {
		err = f.land(moves)
	}
	if err == nil {
		f.made = nil
	}
	return err
}

func (f *Files) awaitTurn() (*workspace, error) {
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		turn, err := acquire(filepath.Join(f.root, turnName))
		if !errors.Is(err, ErrBusy) || time.Since(start) > maxWait {
			return turn, err
		}
	}
}

func (f *Files) closeAll() (first error) {
	for _, name := range f.order {
		if err := f.handles[name].Close(); first == nil && err != nil && !errors.Is(err, os.ErrClosed) {
			first = cannotWrite(f.show(name), err)
		}
	}
	return first
}

// Abort discards the files. It does nothing after Commit.
func (f *Files) Abort() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.finish()
}

func (f *Files) finish() {
	if f.finished {
		return
	}
	f.finished = true
	_ = f.closeAll()
	if f.work != nil {
		f.work.release()
	}
	f.made.remove()
}
