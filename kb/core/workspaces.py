"""Temporary folders for long work. One that a killed process left is removed by the next such work."""

import fcntl
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

_LOCK = "lock"


@contextmanager
def workspace(parent: Path, prefix: str) -> Iterator[Path]:
    """Yield a new private folder in `parent`."""
    for lock in parent.glob(f"{prefix}*/{_LOCK}"):
        _remove_if_abandoned(lock)
    with TemporaryDirectory(prefix=prefix, dir=parent) as name, Path(name, _LOCK).open("wb", 0) as held:
        # The file stays empty until it is locked, and on a file system that has no locks.
        with suppress(OSError):
            fcntl.flock(held, fcntl.LOCK_EX)
            held.write(b"Locked while the work runs.\n")
        yield Path(name)


def _remove_if_abandoned(lock: Path) -> None:
    with suppress(OSError):  # Its work is running, or it is another user's.
        with lock.open("r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            was_locked = bool(file.read(1))
        if was_locked:
            shutil.rmtree(lock.parent)
