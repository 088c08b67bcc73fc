"""Puts the pieces of text found on a page in the order in which they are read."""

from collections.abc import Sequence
from dataclasses import dataclass

from kb.media.iiif import Region


@dataclass(frozen=True, slots=True)
class TextFragment:
    text: str
    region: Region
    confidence: float


@dataclass(frozen=True, slots=True)
class PageText:
    """Machine-read text. `lines` are columns from right to left if `vertical`, else rows from the top."""

    lines: tuple[tuple[TextFragment, ...], ...]
    vertical: bool

    @property
    def text(self) -> str:
        gap = "" if self.vertical else " "
        return "\n".join(gap.join(fragment.text for fragment in line) for line in self.lines)


@dataclass(frozen=True, slots=True)
class _PositionedFragment:
    """A fragment with coordinates that both increase in the direction of reading."""

    fragment: TextFragment
    across: range
    along: range


def in_reading_order(fragments: Sequence[TextFragment]) -> PageText:
    """Treat the page as one block of text. In a double-column note (雙行夾注), the right half is first."""
    vertical = sum(fragment.region.height - fragment.region.width for fragment in fragments) > 0
    placed = [_place(fragment, vertical) for fragment in fragments]
    lines: list[list[_PositionedFragment]] = []
    # The main text is the widest, so it defines the lines. Notes are then added to those lines.
    for piece in sorted(placed, key=lambda piece: -len(piece.across)):
        own_line = next((line for line in lines if _middle(piece.across) in line[0].across), None)
        if own_line is None:
            lines.append([piece])
        else:
            own_line.append(piece)
    lines.sort(key=lambda line: _middle(line[0].across))
    return PageText(tuple(_sort_within_line(line) for line in lines), vertical)


def _place(fragment: TextFragment, vertical: bool) -> _PositionedFragment:
    box = fragment.region
    down = range(box.y, box.y + box.height)
    if vertical:
        return _PositionedFragment(fragment, range(-box.x - box.width, -box.x), down)
    return _PositionedFragment(fragment, down, range(box.x, box.x + box.width))


def _sort_within_line(line: list[_PositionedFragment]) -> tuple[TextFragment, ...]:
    side_by_side: list[list[_PositionedFragment]] = []
    for piece in sorted(line, key=lambda piece: piece.along.start):
        if side_by_side and piece.along.start < _middle(side_by_side[-1][0].along):
            side_by_side[-1].append(piece)
        else:
            side_by_side.append([piece])
    return tuple(
        piece.fragment
        for group in side_by_side
        for piece in sorted(group, key=lambda each: _middle(each.across))
    )


def _middle(span: range) -> int:
    return (span.start + span.stop) // 2
