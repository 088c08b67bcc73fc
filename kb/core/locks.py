"""File locks between processes and threads. The system frees the lock of a process that dies."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kb.core.progress import WAITING, Progress, no_progress


@contextmanager
def locked(path: Path, progress: Progress = no_progress, *, wait: bool = True) -> Iterator[int]:
    """Hold the lock on a file, and yield its descriptor. Without `wait`, raise `BlockingIOError` if taken."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if not wait:
                raise
            progress(WAITING, 0, 1)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            progress(WAITING, 1, 1)
        yield descriptor
    finally:
        os.close(descriptor)


def is_locked(path: Path) -> bool:
    """This shares the lock for a moment, so do not use it on a file that is locked without `wait`."""
    try:
        with path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except FileNotFoundError:
        pass
    return False
