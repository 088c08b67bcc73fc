"""Whether views are being built, and how far that is. Any process can ask."""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from kb.core.locks import is_locked, locked
from kb.core.progress import Progress

_FILE_NAME = "building"
_SIZE, _SECONDS_BETWEEN_WRITES = 200, 0.3


@dataclass(frozen=True, slots=True)
class BuildStatus:
    stage: str = ""
    done: int = 0
    total: int = 0

    @property
    def percent(self) -> int:
        return 100 * self.done // self.total if self.total else 0


def build_status(folder: Path) -> BuildStatus | None:
    """None if no build is running in this catalogue."""
    if not is_locked(folder / _FILE_NAME):
        return None
    try:
        return BuildStatus(*json.loads((folder / _FILE_NAME).read_bytes()))
    except (OSError, ValueError, TypeError):
        return BuildStatus()


@contextmanager
def reporting_status(folder: Path, progress: Progress) -> Iterator[Progress]:
    """Yield a callback that also tells `build_status`. The caller holds the builder's lock."""
    next_write = 0.0

    def report(stage: str, done: int, total: int) -> None:
        nonlocal next_write
        progress(stage, done, total)
        if done == total or time.monotonic() > next_write:
            next_write = time.monotonic() + _SECONDS_BETWEEN_WRITES
            with suppress(OSError):
                os.pwrite(file, json.dumps([stage, done, total]).ljust(_SIZE).encode(), 0)

    with locked(folder / _FILE_NAME) as file:
        os.ftruncate(file, 0)
        yield report
