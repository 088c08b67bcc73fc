"""The times that harvesters see. They never go back, even if the machine's clock does.

A harvester asks for what changed since its last `responseDate`. So no change may get an earlier datestamp
than a `responseDate` that was given out before the change could be seen. A file keeps the latest of both.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kb.core.locks import locked
from kb.ledger.database import now

_FILE_NAME = "clock"
_EPOCH = "1970-01-01T00:00:00Z"


@contextmanager
def datestamp(folder: Path, not_before: str) -> Iterator[str]:
    """Yield the time for changes that become visible within the block. The clock stands still meanwhile."""
    with locked(folder / _FILE_NAME) as file:
        yield _advance(file, max(now(), not_before))


def response_date(folder: Path) -> str:
    """Call it before reading the view that the response is made from. It never waits."""
    with suppress(BlockingIOError), locked(folder / _FILE_NAME, wait=False) as file:
        return _advance(file, now())
    with (folder / _FILE_NAME).open("rb") as busy:
        return _read(busy.fileno())


def _advance(file: int, time: str) -> str:
    latest = _read(file)
    if time > latest:
        os.pwrite(file, time.encode(), 0)
    return max(time, latest)


def _read(file: int) -> str:
    text = os.pread(file, len(_EPOCH), 0).decode("ascii", "replace")
    return text if text.endswith("Z") and text[:4].isdecimal() else _EPOCH
