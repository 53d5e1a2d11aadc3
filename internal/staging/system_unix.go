//go:build unix

package staging

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func tryLock(f *os.File) error {
	for {
		switch err := unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB); {
		case err == nil:
			return nil
		case errors.Is(err, unix.EWOULDBLOCK):
			return ErrBusy
		case !errors.Is(err, unix.EINTR):
			return errNoLocks
		}
	}
}

// removeLock unlinks first, so that whoever locks the file next sees it is gone.
func removeLock(f *os.File) {
	_ = os.Remove(f.Name())
	_ = f.Close()
}

func patiently(rename func() error) error { return rename() }
