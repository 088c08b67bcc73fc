"""Copy image masters into and out of a folder of incremental backups. A master's name is its SHA-256."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from kb.core.durability import move_into_place
from kb.core.progress import Progress, with_progress

_CHUNK = 2**20


def copy_masters(
    names: list[str], source: Path, target: Path, workspace: Path, progress: Progress
) -> list[Path]:
    """Copy these masters between two folders. Return those that are damaged or missing, and not copied."""
    damaged, draft = [], workspace / "master"
    for name in with_progress(names, "Copying images", progress):
        digest = hashlib.sha256()
        with draft.open("wb") as copy:
            for chunk in _readable_chunks(source / name):
                digest.update(chunk)
                copy.write(chunk)
        if digest.hexdigest() == Path(name).name:
            move_into_place(draft, target / name)
        else:
            damaged.append(source / name)
            draft.unlink()
    return damaged


def size_of(master: Path) -> int:
    """0 if it is missing."""
    try:
        return master.stat().st_size
    except FileNotFoundError:
        return 0


def _readable_chunks(path: Path) -> Iterator[bytes]:
    """Stop at a read error. The checksum then differs, so one bad sector costs only one image."""
    try:
        with path.open("rb") as file:
            while chunk := file.read(_CHUNK):
                yield chunk
    except OSError:
        return
