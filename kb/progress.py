"""Long work: how it tells its caller how far it has come, and how it is spared the garbage collector."""

import gc
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[str, int, int], None]
"""Called with the stage's name, the number of things done, and their total."""

WAITING = "Waiting for another writer"

_EVERY = 200


def silent(stage: str, done: int, total: int) -> None:
    """The progress of a caller that does not care."""


def counted(things: Collection[T], stage: str, progress: Progress) -> Iterator[T]:
    for done, thing in enumerate(things):
        if done % _EVERY == 0:
            progress(stage, done, len(things))
        yield thing
    progress(stage, len(things), len(things))


@contextmanager
def in_bulk() -> Iterator[None]:
    """Records are trees of many small objects and no cycles. Looking for cycles took a third of a load."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
