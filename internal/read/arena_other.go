//go:build !linux

package read

func adviseHugePages([]byte) {}
