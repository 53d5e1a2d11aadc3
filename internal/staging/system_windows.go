package staging

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

func tryLock(f *os.File) error {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	switch err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, 1, 0, new(windows.Overlapped)); {
	case err == nil:
		return nil
	case errors.Is(err, windows.ERROR_LOCK_VIOLATION):
		return ErrBusy
	}
	return errNoLocks
}

// removeLock closes first: an open file cannot be removed, which also keeps
// the lock of a run that opens it in between.
func removeLock(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

// patiently retries a rename for two seconds, since virus scanners and indexers
// open new files and nothing that is open can be renamed.
func patiently(rename func() error) error {
	for wait := time.Millisecond; ; wait *= 2 {
		err := rename()
		if wait > 2*time.Second || !errors.Is(err, windows.ERROR_ACCESS_DENIED) && !errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
			return err
		}
		time.Sleep(wait)
	}
}
