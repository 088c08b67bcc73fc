"""Find which entries of an edited list are which entries of the original.

An entry is identified by what it says and where it stands among the others. That needs no stored id, so it
works alike for an edit from a form, a spreadsheet or the API.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

from rapidfuzz.distance import Levenshtein

T = TypeVar("T", bound=Hashable)

MIN_SIMILARITY = 0.5
# With more edited entries than this allows, they are matched by position alone.
_MAX_COMPARISONS = 100_000


@dataclass(frozen=True, slots=True)
class Alignment:
    positions: dict[int, int]
    """The new position of each original entry that is still there, in the new order. Both count from 0."""
    guessed: frozenset[int]
    """The original entries that were rewritten beyond recognition, and so matched by position alone."""


def align(before: Sequence[T], after: Sequence[T], similarity: Callable[[T, T], float]) -> Alignment:
    """Match the entries that stayed, then those that moved, then the similar ones, and last by position."""
    stayed = _unchanged_in_order(before, after)
    origins = {new: old for old, new in stayed.items()}
    old_gaps = _gaps(len(before), {old: old for old in stayed})
    new_gaps = _gaps(len(after), origins)

    def match(old: int, new: int) -> None:
        origins[new] = old
        del old_gaps[old], new_gaps[new]

    def match_in_order(old_key: Callable[[int], Hashable], new_key: Callable[[int], Hashable]) -> None:
        waiting = defaultdict(list)
        for old in reversed(old_gaps):
            waiting[old_key(old)].append(old)
        for new in list(new_gaps):
            if candidates := waiting[new_key(new)]:
                match(candidates.pop(), new)

    match_in_order(before.__getitem__, after.__getitem__)
    if len(old_gaps) * len(new_gaps) <= _MAX_COMPARISONS:
        ranked = sorted(
            (-score, old_gaps[old] != new_gaps[new], old, new)
            for old, new in product(old_gaps, new_gaps)
            if (score := similarity(before[old], after[new])) >= MIN_SIMILARITY
        )
        for *_, old, new in ranked:
            if old in old_gaps and new in new_gaps:
                match(old, new)
    unrecognised = frozenset(old_gaps)
    match_in_order(old_gaps.__getitem__, new_gaps.__getitem__)
    return Alignment({origins[new]: new for new in sorted(origins)}, unrecognised - old_gaps.keys())


def _unchanged_in_order(before: Sequence[T], after: Sequence[T]) -> dict[int, int]:
    numbers = {item: number for number, item in enumerate((*before, *after))}
    edits = Levenshtein.editops([numbers[item] for item in before], [numbers[item] for item in after])
    return {run.a + step: run.b + step for run in edits.as_matching_blocks() for step in range(run.size)}


def _gaps(length: int, origins: dict[int, int]) -> dict[int, int]:
    """For each position that has no origin yet, the origin of the last one before it that has."""
    gaps, last = {}, -1
    for position in range(length):
        if position in origins:
            last = origins[position]
        else:
            gaps[position] = last
    return gaps
