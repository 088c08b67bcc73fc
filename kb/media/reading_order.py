"""Puts the pieces of text found on a page in the order in which they are read."""

from collections.abc import Sequence
from dataclasses import dataclass

from kb.media.iiif import Region


@dataclass(frozen=True, slots=True)
class Fragment:
    text: str
    region: Region
    confidence: float


@dataclass(frozen=True, slots=True)
class PageText:
    """Machine-read text. `lines` are columns from right to left if `vertical`, else rows from the top."""

    lines: tuple[tuple[Fragment, ...], ...]
    vertical: bool

    @property
    def text(self) -> str:
        gap = "" if self.vertical else " "
        return "\n".join(gap.join(fragment.text for fragment in line) for line in self.lines)


@dataclass(frozen=True, slots=True)
class _Placed:
    """A fragment in reading coordinates: both grow in the order of reading."""

    fragment: Fragment
    across: range
    along: range


def in_reading_order(fragments: Sequence[Fragment]) -> PageText:
    """Takes the page as one block of text. Of a double-column note (雙行夾注), the right half comes first."""
    vertical = sum(fragment.region.height - fragment.region.width for fragment in fragments) > 0
    placed = [_place(fragment, vertical) for fragment in fragments]
    lines: list[list[_Placed]] = []
    # The main text is the broadest, so it defines the lines, and notes fall into them.
    for piece in sorted(placed, key=lambda piece: -len(piece.across)):
        home = next((line for line in lines if _middle(piece.across) in line[0].across), None)
        if home is None:
            lines.append([piece])
        else:
            home.append(piece)
    lines.sort(key=lambda line: _middle(line[0].across))
    return PageText(tuple(_along(line) for line in lines), vertical)


def _place(fragment: Fragment, vertical: bool) -> _Placed:
    box = fragment.region
    down = range(box.y, box.y + box.height)
    if vertical:
        return _Placed(fragment, range(-box.x - box.width, -box.x), down)
    return _Placed(fragment, down, range(box.x, box.x + box.width))


def _along(line: list[_Placed]) -> tuple[Fragment, ...]:
    abreast: list[list[_Placed]] = []
    for piece in sorted(line, key=lambda piece: piece.along.start):
        if abreast and piece.along.start < _middle(abreast[-1][0].along):
            abreast[-1].append(piece)
        else:
            abreast.append([piece])
    return tuple(
        piece.fragment for group in abreast for piece in sorted(group, key=lambda each: _middle(each.across))
    )


def _middle(span: range) -> int:
    return (span.start + span.stop) // 2
