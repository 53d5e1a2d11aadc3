package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// startOn starts a process confined to that many cores, its garbage collector and system calls included.
func startOn(cores int, cmd *exec.Cmd) error {
	if cores == allCores {
		return cmd.Start()
	}
	started := make(chan error)
	go func() {
		// The child inherits this thread's affinity. Left locked, the thread ends with the goroutine.
		runtime.LockOSThread()
		err := confineThread(cores)
		if err == nil {
			err = cmd.Start()
		}
		started <- err
	}()
	return <-started
}

func confineThread(cores int) error {
	var allowed, chosen unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		return err
	}
	for cpu := 0; chosen.Count() < min(cores, allowed.Count()); cpu++ {
		if allowed.IsSet(cpu) {
			chosen.Set(cpu)
		}
	}
	return unix.SchedSetaffinity(0, &chosen)
}

// peakMemory returns 0 for a process smaller than this one, whose own peak the kernel then reports.
func peakMemory(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	// The kernel's counts are approximate.
	const slackKiB = 1024
	own, _ := strconv.ParseInt(procValue("/proc/self/status", `VmHWM:\s*(\d+)`), 10, 64)
	if int64(usage.Maxrss) <= own+slackKiB {
		return 0
	}
	return int64(usage.Maxrss) * 1024
}

// settle waits for pending writes, so that they do not run beside the next
// measurement, and lowers this process's peak to what it now needs.
func settle() {
	unix.Sync()
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
}

// procValue returns the pattern's first group in a file, or "".
func procValue(path, pattern string) string {
	text, _ := os.ReadFile(path)
	if m := regexp.MustCompile(pattern).FindSubmatch(text); m != nil {
		return string(m[1])
	}
	return ""
}

func hardware() string {
	name := cmp.Or(procValue("/proc/cpuinfo", `model name\s*: (.*)`), "unknown processor")
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return name
	}
	return fmt.Sprintf("%s, %.0f GiB of memory", name, float64(info.Totalram)*float64(info.Unit)/(1<<30))
}
