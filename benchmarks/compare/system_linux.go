package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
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

func peakMemory(state *os.ProcessState) int64 {
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok {
		return int64(usage.Maxrss) * 1024
	}
	return 0
}

// settle waits for pending writes, so that they do not run beside the next measurement.
func settle() { unix.Sync() }

func hardware() string {
	name := "unknown processor"
	text, _ := os.ReadFile("/proc/cpuinfo")
	if m := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(text); m != nil {
		name = string(m[1])
	}
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return name
	}
	return fmt.Sprintf("%s, %.0f GiB of memory", name, float64(info.Totalram)*float64(info.Unit)/(1<<30))
}
