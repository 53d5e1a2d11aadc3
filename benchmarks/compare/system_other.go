//go:build !linux

package main

import (
	"os"
	"os/exec"
)

// startOn starts a process. Only GOMAXPROCS limits its cores here.
func startOn(_ int, cmd *exec.Cmd) error { return cmd.Start() }

// peakMemory is measured on Linux only.
func peakMemory(*os.ProcessState) int64 { return 0 }

func settle() {}

func hardware() string { return "unknown processor" }
