package staging

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

var kills = flag.Int("kills", 15, "how many runs to kill in each way of staging")

func generation(n string) tree { return tree{"a": n, "b/c": n, manifestName: n} }

func writeGeneration(t *testing.T, way, out, n string) {
	if way == "files" {
		must(t, stageFiles(t, out, manifestName, n, "a", n, "b/c", n).Commit(allow))
		return
	}
	f := stageFolder(t, out, allow, generation(n))
	if way == "away" {
		f.exchange = func(_, _ string) error { return errors.ErrUnsupported }
	}
	must(t, f.Commit())
}

// rewriteForever is the child process of TestKilledAtAnyMoment.
func rewriteForever(t *testing.T, way, out string) {
	if way == "entries" {
		t.Chdir(out)
	}
	fmt.Println()
	for n, start := 1, time.Now(); time.Since(start) < time.Minute; n++ {
		writeGeneration(t, way, out, fmt.Sprint(n))
	}
}

func TestKilledAtAnyMoment(t *testing.T) {
	if way := os.Getenv("STAGING_WAY"); way != "" {
		rewriteForever(t, way, os.Getenv("STAGING_OUT"))
		return
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for _, way := range []string{"exchange", "away", "entries", "files"} {
		dir := t.TempDir()
		out := filepath.Join(dir, "out")
		for range *kills {
			writeGeneration(t, way, out, "0")
			tree{"out/a": "0", "out/b/c": "0", "out/" + manifestName: "0"}.check(t, dir)
			kill(t, way, out, time.Duration(rng.IntN(8000))*time.Microsecond)
			if way == "files" {
				if got := readTree(t, out); got["a"] == "" || got["b/c"] == "" || got[manifestName] == "" {
					t.Errorf("a file is missing or empty: %v", got)
				}
				continue
			}
			if exists(filepath.Join(out, manifestName)) {
				checkWhole(t, way, out)
			}
			stageFolder(t, out, allow, nil).Abort()
			checkWhole(t, way, out)
		}
	}
}

func checkWhole(t *testing.T, way, out string) {
	t.Helper()
	if got := readTree(t, out); !maps.Equal(got, generation(got["a"])) {
		t.Errorf("%s: the folder is mixed: %v", way, got)
	}
}

func kill(t *testing.T, way, out string, after time.Duration) {
	self, err := os.Executable()
	must(t, err)
	child := exec.Command(self, "-test.run=^TestKilledAtAnyMoment$")
	child.Env = append(os.Environ(), "STAGING_WAY="+way, "STAGING_OUT="+out)
	ready, err := child.StdoutPipe()
	must(t, err)
	must(t, child.Start())
	_, err = ready.Read(make([]byte, 1))
	must(t, err)
	time.Sleep(after)
	must(t, child.Process.Kill())
	_ = child.Wait()
}
