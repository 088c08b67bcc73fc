"""Progress callbacks."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[str, int, int], None]
"""Called with the stage's name, the number of things done, and their total."""

WAITING = "Waiting for another writer"

_EVERY = 200


def no_progress(stage: str, done: int, total: int) -> None:
    """A progress callback that does nothing."""


def with_progress(things: Collection[T], stage: str, progress: Progress) -> Iterator[T]:
    for done, thing in enumerate(things):
        if done % _EVERY == 0:
            progress(stage, done, len(things))
        yield thing
    progress(stage, len(things), len(things))
