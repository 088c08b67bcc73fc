"""Sync files and folders, so that what was written survives a loss of power."""

import errno
import fcntl
import os
from contextlib import suppress
from pathlib import Path

#: Run on every SQLite connection that writes. `fullfsync` has an effect only on macOS.
SQLITE_SYNC = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON"


def sync_descriptor(descriptor: int) -> None:
    # On macOS, fsync leaves the data in the drive's cache.
    if full_sync := getattr(fcntl, "F_FULLFSYNC", None):
        with suppress(OSError):  # Network file systems do not support it.
            fcntl.fcntl(descriptor, full_sync)
            return
    os.fsync(descriptor)


def sync(path: Path) -> None:
    """Sync a file, or a folder's list of names.

    Never pass an open SQLite file: closing it here would drop the locks that SQLite holds.
    """
    descriptor = os.open(path, os.O_RDONLY)
    try:
        sync_descriptor(descriptor)
    except OSError as error:
        # Some file systems cannot sync a folder.
        if not (path.is_dir() and error.errno in (errno.EINVAL, errno.ENOTSUP)):
            raise
    finally:
        os.close(descriptor)


def make_folder(folder: Path, mode: int = 0o777) -> None:
    """Make a folder and its missing parents, and sync their names."""
    missing = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(mode, parents=True, exist_ok=True)
    for each in missing:
        sync(each.parent)


def move_into_place(finished: Path, target: Path) -> None:
    """Rename a file. After a crash, `target` is either as it was or complete."""
    sync(finished)
    make_folder(target.parent)
    finished.replace(target)
    sync(target.parent)
