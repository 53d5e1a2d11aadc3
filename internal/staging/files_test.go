package staging

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// stageFiles takes names and contents in turn, and leaves the files open.
func stageFiles(t testing.TB, root string, pairs ...string) *Files {
	t.Helper()
	f, err := NewFiles(root)
	must(t, err)
	for ; len(pairs) > 0; pairs = pairs[2:] {
		file, err := f.Create(pairs[0])
		must(t, err)
		_, err = file.WriteString(pairs[1])
		must(t, err)
	}
	return f
}

func TestFilesAppearOnlyOnCommit(t *testing.T) {
	dir := t.TempDir()
	root := filepath.Join(dir, "a", "b")
	stageFiles(t, root, "main.k", "1", "inc/x.k", "2").Abort()
	tree{}.check(t, dir)
	f := stageFiles(t, root, "main.k", "first try", "inc/x.k", "2", "./main.k", "1")
	if content, _ := os.ReadFile(f.StagedPath("main.k")); string(content) != "1" || exists(filepath.Join(root, "main.k")) {
		t.Errorf("the staged file holds %q, or has landed", content)
	}
	must(t, f.Commit(refuse))
	f.Abort()
	tree{"a/b/main.k": "1", "a/b/inc/x.k": "2"}.check(t, dir)
}

func TestFilesRefuseNamesThatAreNotLocal(t *testing.T) {
	f := stageFiles(t, t.TempDir())
	defer f.Abort()
	names := []string{"", ".", "..", "../x", "a/../../x", "a/../x", "/etc/x", "a\x00", turnName + "/lock"}
	if runtime.GOOS == "windows" {
		names = append(names, "C:x", `..\x`, "NUL")
	}
	for _, name := range names {
		if _, err := f.Create(name); err == nil || f.StagedPath(name) != "" {
			t.Errorf("%q was accepted", name)
		}
	}
}

func TestFileNamesNeedNotBeUTF8(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("file names are Unicode here")
	}
	dir := t.TempDir()
	must(t, stageFiles(t, dir, "tr\xe4ger.k", "1").Commit(refuse))
	if !exists(filepath.Join(dir, "tr\xe4ger.k")) {
		t.Error("the file is missing")
	}
}

func TestAllRefusalsComeBeforeAnythingMoves(t *testing.T) {
	dir := t.TempDir()
	before := tree{"a": "old", "b": "old", "same": "same", "folder/": "", "file": "1"}
	before.write(t, dir)
	err := stageFiles(t, dir, "a", "new", "b", "newer", "same", "same", "c", "new", "folder", "1", "file/x", "1").
		Commit(func(rel string) error { return fmt.Errorf("keep %s", rel) })
	wantError(t, err, "keep a", "keep b", "folder: it exists and is not a regular file", filepath.Join("file", "x"))
	if strings.Contains(err.Error(), "same") {
		t.Error(err)
	}
	before.check(t, dir)
}

func TestReplacingKeepsPermissionsAndLeavesEqualFiles(t *testing.T) {
	dir := t.TempDir()
	big := strings.Repeat("x", 600<<10)
	tree{"a": big + "1", "same": big}.write(t, dir)
	must(t, os.Chmod(filepath.Join(dir, "a"), 0o640))
	stat := func(name string) os.FileInfo {
		info, err := os.Stat(filepath.Join(dir, name))
		must(t, err)
		return info
	}
	a, same := stat("a"), stat("same")
	must(t, stageFiles(t, dir, "a", big+"2", "same", big).Commit(allow))
	if stat("a").Mode() != a.Mode() || !os.SameFile(stat("same"), same) {
		t.Errorf("the mode went from %v to %v, or the equal file was replaced", a.Mode(), stat("a").Mode())
	}
	tree{"a": big + "2", "same": big}.check(t, dir)
}

func TestLinksLeadNowhereOutside(t *testing.T) {
	dir := t.TempDir()
	root := filepath.Join(dir, "root")
	tree{"outside/x": "old", "root/real/x": "old"}.write(t, dir)
	symlink(t, "../outside", filepath.Join(root, "out"))
	symlink(t, "../outside/x", filepath.Join(root, "file"))
	symlink(t, "../outside/absent", filepath.Join(root, "dangling"))
	symlink(t, filepath.Join(root, "real"), filepath.Join(root, "in"))
	before := readTree(t, dir)
	for _, name := range []string{"out/x", "out/new/y", "file", "dangling", "dangling/x"} {
		wantError(t, stageFiles(t, root, name, "new").Commit(allow), "symbolic link")
	}
	wantError(t, stageFiles(t, root, "in/x", "1", "real/x", "2").Commit(allow), "the same file")
	before.check(t, dir)
	must(t, stageFiles(t, root, "in/x", "new", "out/x", "old").Commit(allow))
	before["root/real/x"] = "new"
	before.check(t, dir)
}

func TestAFailurePartWayRollsBack(t *testing.T) {
	dir := t.TempDir()
	tree{"inc": "old"}.write(t, dir)
	f := stageFiles(t, dir, "main.k", "new", "deep/er/x", "new", "inc", "new")
	// The main deck's place is taken after it was examined; it lands last.
	err := f.Commit(func(string) error { return os.Mkdir(filepath.Join(dir, "main.k"), 0o777) })
	wantError(t, err, "cannot write "+filepath.Join(dir, "main.k"))
	tree{"inc": "old", "main.k/": ""}.check(t, dir)
}

func TestRunsToOneFolderDoNotMix(t *testing.T) {
	dir := t.TempDir()
	tree{filesPrefix + "0/new/a": "dead", filesPrefix + "70/new/a": "dead", turnName + "/lock": ""}.write(t, dir)
	var runs sync.WaitGroup
	for i := range 12 {
		runs.Go(func() {
			n := fmt.Sprint(i)
			if err := stageFiles(t, dir, "a", n, "b", n, "own"+n, n).Commit(allow); err != nil {
				t.Error(err)
			}
		})
	}
	runs.Wait()
	if got := readTree(t, dir); len(got) != 14 || got["a"] != got["b"] {
		t.Errorf("the folder holds %v", got)
	}
}
