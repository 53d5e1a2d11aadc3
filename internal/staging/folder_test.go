package staging

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// tree maps slash-separated paths to contents. An empty directory ends in a slash.
type tree map[string]string

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (files tree) write(t testing.TB, dir string) {
	t.Helper()
	for name, content := range files {
		parent, base := filepath.Split(name)
		must(t, os.MkdirAll(filepath.Join(dir, parent), 0o777))
		if base != "" {
			must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
		}
	}
}

func readTree(t testing.TB, dir string) tree {
	t.Helper()
	files := tree{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(dir, name)
		switch {
		case err != nil || name == ".":
		case entry.Type() == fs.ModeSymlink:
			files[name] = "link"
		case entry.IsDir():
			if names, _ := list(path, ""); len(names) == 0 {
				files[name+"/"] = ""
			}
		default:
			var content []byte
			content, err = os.ReadFile(path)
			files[name] = string(content)
		}
		return err
	}))
	return files
}

func (files tree) check(t testing.TB, dir string) {
	t.Helper()
	if got := readTree(t, dir); !maps.Equal(got, files) {
		t.Errorf("the folder holds %v, want %v", got, files)
	}
}

func symlink(t *testing.T, target, link string) {
	if err := os.Symlink(target, link); err != nil {
		t.Skip(err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

var errRefused = errors.New("refused")

func allow(string) error  { return nil }
func refuse(string) error { return errRefused }

func stageFolder(t testing.TB, target string, replace func(string) error, files tree) *Folder {
	t.Helper()
	f, err := NewFolder(target, replace)
	must(t, err)
	files.write(t, f.Path())
	return f
}

func TestFolderAppearsOnlyOnCommit(t *testing.T) {
	for _, target := range []string{"a/b/out", "a/b/out/", "a/b/out/.", "a/b/../b/out"} {
		t.Chdir(t.TempDir())
		stageFolder(t, target, refuse, tree{"x": "1"}).Abort()
		tree{}.check(t, ".")
		f := stageFolder(t, target, refuse, tree{"x": "1"})
		if exists("a/b/out") {
			t.Errorf("%s exists before Commit", target)
		}
		must(t, f.Commit())
		f.Abort()
		wantError(t, f.Commit(), "already")
		tree{"a/b/out/x": "1"}.check(t, ".")
	}
}

func TestFolderReplacesOnlyWithConsent(t *testing.T) {
	dir := t.TempDir()
	out := filepath.Join(dir, "out")
	must(t, os.Mkdir(out, 0o777))
	f := stageFolder(t, out, refuse, tree{"new": "2"})
	tree{"mine": "1"}.write(t, out)
	if err := f.Commit(); err != errRefused {
		t.Errorf("Commit gave %v", err)
	}
	if _, err := NewFolder(out, refuse); err != errRefused {
		t.Errorf("NewFolder gave %v", err)
	}
	tree{"out/mine": "1"}.check(t, dir)
	must(t, stageFolder(t, out, allow, tree{"new": "2"}).Commit())
	tree{"out/new": "2"}.check(t, dir)
}

func TestFolderWithoutAtomicExchange(t *testing.T) {
	dir := t.TempDir()
	tree{"out/old": "1"}.write(t, dir)
	f := stageFolder(t, filepath.Join(dir, "out"), allow, tree{"new": "2"})
	f.exchange = func(_, _ string) error { return errors.Join(errors.ErrUnsupported, os.RemoveAll(f.Path())) }
	wantError(t, f.Commit(), "cannot write")
	tree{"out/old": "1"}.check(t, dir)

	f = stageFolder(t, filepath.Join(dir, "out"), allow, tree{"new": "2"})
	f.exchange = func(_, _ string) error { return errors.ErrUnsupported }
	must(t, f.Commit())
	tree{"out/new": "2"}.check(t, dir)
}

func TestCurrentDirectoryStaysTheSameDirectory(t *testing.T) {
	dir := t.TempDir()
	tree{"out/old/x": "1", "out/manifest.json": "1"}.write(t, dir)
	t.Chdir(filepath.Join(dir, "out"))
	must(t, stageFolder(t, ".", allow, tree{"new/x": "2", "manifest.json": "2"}).Commit())
	tree{"new/x": "2", "manifest.json": "2"}.check(t, ".")
	tree{"out/new/x": "2", "out/manifest.json": "2"}.check(t, dir)
}

func TestFolderFollowsALinkedTarget(t *testing.T) {
	dir := t.TempDir()
	tree{"real/old": "1"}.write(t, dir)
	symlink(t, "real", filepath.Join(dir, "out"))
	symlink(t, "nowhere", filepath.Join(dir, "dangling"))
	must(t, stageFolder(t, filepath.Join(dir, "out"), allow, tree{"new": "2"}).Commit())
	_, err := NewFolder(filepath.Join(dir, "dangling"), allow)
	wantError(t, err, "link to nothing")
	tree{"out": "link", "dangling": "link", "real/new": "2"}.check(t, dir)
}

func TestSecondRunToAFolderIsRefused(t *testing.T) {
	dir := t.TempDir()
	first := stageFolder(t, filepath.Join(dir, "out"), allow, tree{"x": "1"})
	if _, err := NewFolder(filepath.Join(dir, "out"), allow); !errors.Is(err, ErrBusy) {
		t.Errorf("got %v", err)
	}
	long := strings.Repeat("n", 250)
	must(t, stageFolder(t, filepath.Join(dir, long), allow, tree{"x": "2"}).Commit())
	must(t, first.Commit())
	tree{"out/x": "1", long + "/x": "2"}.check(t, dir)
}

func TestNextRunMendsAnInterruptedSwap(t *testing.T) {
	const work = hiddenPrefix + "folder-out/"
	old, fresh := tree{"out/a": "old", "out/b": "old"}, tree{"out/a": "new", "out/b": "new"}
	for _, c := range []struct{ left, want tree }{
		{tree{"out/a": "old", "out/b": "old", work + "new/a": "half", work + "lock": ""}, old},
		{tree{work + "away/a": "old", work + "away/b": "old", work + "new/a": "new"}, old},
		{tree{"out/a": "new", "out/b": "new", work + "away/a": "old"}, fresh},
		{tree{"out/a": "old", work + "leaving/b": "old", work + "new/a": "new"}, old},
		{tree{"out/a": "new", work + "left/a": "old", work + "new/b": "new"}, fresh},
	} {
		dir := t.TempDir()
		c.left.write(t, dir)
		f := stageFolder(t, filepath.Join(dir, "out"), allow, nil)
		tree{}.check(t, f.Path())
		f.Abort()
		c.want.check(t, dir)
	}
}

func TestALinkInTheWorkspacesPlaceIsNotFollowed(t *testing.T) {
	dir := t.TempDir()
	tree{"precious/x": "1"}.write(t, dir)
	symlink(t, "precious", filepath.Join(dir, hiddenPrefix+"folder-out"))
	_, err := NewFolder(filepath.Join(dir, "out"), allow)
	wantError(t, err, "in the way")
	tree{"x": "1"}.check(t, filepath.Join(dir, "precious"))
}

func TestUnwritableParent(t *testing.T) {
	dir := t.TempDir()
	tree{"out/old": "1"}.write(t, dir)
	must(t, os.Chmod(dir, 0o555))
	defer func() { must(t, os.Chmod(dir, 0o755)) }()
	if os.Mkdir(filepath.Join(dir, "probe"), 0o777) == nil {
		t.Skip("permissions do not bind this user")
	}
	_, err := NewFolder(filepath.Join(dir, "other"), allow)
	wantError(t, err, "cannot write "+filepath.Join(dir, "other")+": permission denied")
	_, err = NewFiles(dir)
	wantError(t, err, "cannot write "+dir+": permission denied")
	must(t, stageFolder(t, filepath.Join(dir, "out"), allow, tree{"new": "2"}).Commit())
	tree{"out/new": "2"}.check(t, dir)
}
